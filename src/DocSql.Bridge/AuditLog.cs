using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using DocSql.Algebra;
using DocSql.Bridge.Protocol;
using DocSql.Types;

namespace DocSql.Bridge;

/// <summary>Who did what, a line of JSON each, so that no SQL can forge an entry. It is shared between threads.</summary>
internal sealed class AuditLog(Action<string> writeLine)
{
    private readonly Lock _gate = new();

    /// <summary>What cannot be recorded is not done, so a failure to write is an error.</summary>
    public void Write(string happening, string address, string? user, params Seq<(string Name, string? Value)> details)
    {
        var time = DateTime.UtcNow.ToString("O", CultureInfo.InvariantCulture);
        var entry = new JsonObject { ["time"] = time, ["event"] = happening, ["address"] = address };
        foreach (var (name, value) in details.Prepend(("user", user)).Where(detail => detail.Item2 is not null))
            entry[name] = value;

        try
        {
            lock (_gate)
                writeLine(entry.ToJsonString(Readable));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FatalException(BridgeStates.WriteFailed, "The audit log cannot be written. Tell whoever runs the bridge.");
        }
    }

    // Control characters are still escaped.
    private static JsonSerializerOptions Readable { get; } = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
}
