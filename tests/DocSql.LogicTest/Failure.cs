using System.Text.RegularExpressions;

namespace DocSql.LogicTest;

/// <summary>A query that did not do what its file says. Failures of one kind are counted together.</summary>
internal sealed partial record Failure(string Kind, string Detail)
{
    public const string WrongRows = "wrong rows";

    /// <summary>An error's kind is its SQLSTATE and its first sentence, less the place, names and numbers.</summary>
    public static Failure Of(Exception error) => error is DocSqlException { SqlState: var state }
        ? new($"{state} {Particulars().Replace(FirstSentence(error.Message), "_")}", error.Message)
        : new($"crash: {error.GetType().Name}", error.ToString());

    private static string FirstSentence(string message) =>
        Place().Replace(message, "").Split('\n')[0].Split(". ")[0].TrimEnd('.');

    [GeneratedRegex(@"^Line \d+, column \d+: ")]
    private static partial Regex Place();

    [GeneratedRegex("""'[^']*'|"[^"]*"|-?[\w.]*\d[\w.]*""")]
    private static partial Regex Particulars();
}
