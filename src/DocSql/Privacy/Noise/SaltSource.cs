using System.Text;
using DocSql.Catalog;

namespace DocSql.Privacy.Noise;

/// <summary>Reads the salt from where the connection says that it is. No message repeats any of it.</summary>
internal static class SaltSource
{
    public const string Variable = "DOCSQL_SALT";

    private const int LeastBytes = 16;
    private const int MostBytes = 64 * 1024;

    private const string Remedy = "Make one with `openssl rand -hex 32 > salt.txt`, keep it secret and never change it. "
        + $"Give it as Salt File=salt.txt, as Salt=… or in the variable {Variable}.";

    public static Salt Read(string? text, string? path)
    {
        var key = (text, path) switch
        {
            ({ Length: > 0 }, { Length: > 0 }) => throw Refusal("Salt and Salt File are both given. Remove one."),
            ({ Length: > 0 }, _) => Decode(text),
            (_, { Length: > 0 }) => ReadFile(new(path, "salt file", Remedy)),
            _ => Decode(Environment.GetEnvironmentVariable(Variable) ?? ""),
        };
        return key.Length >= LeastBytes ? new(key) : throw Refusal(key is []
            ? $"Access=Anonymized needs a salt. {Remedy}"
            : $"The salt is too short: it needs {LeastBytes} bytes, or {2 * LeastBytes} hexadecimal digits. {Remedy}");
    }

    private static DocSqlException Refusal(string message) => new(SqlStates.NotPermitted, message);

    private static byte[] Decode(string written) =>
        written.Trim() is var text && text.Length % 2 == 0 && text.All(char.IsAsciiHexDigit)
        ? Convert.FromHexString(text)
        : Encoding.UTF8.GetBytes(text);

    // Text is the same salt however an editor or a shell has saved it, since a changed salt is a second draw of all noise.
    private static byte[] ReadFile(TextFile file)
    {
        if (file.Stamp() is { Length: > MostBytes })
            throw Refusal($"'{file.Path}' is too large to be a salt. {Remedy}");

        var bytes = file.Guarded("read", () => File.ReadAllBytes(file.Path));
        return TextFile.Decode(bytes) is { } text ? Decode(text) : bytes;
    }
}
