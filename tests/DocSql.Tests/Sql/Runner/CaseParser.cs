using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace DocSql.Tests.Sql.Runner;

/// <summary>Reads a case file. What it does not understand is an error, so that a typo cannot switch a check off.</summary>
internal static partial class CaseParser
{
    private const string Divider = "----";

    public static IEnumerable<CaseRecord> Parse(string name, string[] lines)
    {
        for (var at = 0; at < lines.Length; at++)
        {
            if (string.IsNullOrWhiteSpace(lines[at]) || lines[at].StartsWith('#'))
                continue;

            string[] body = [.. lines.Skip(at + 1).TakeWhile(line => !string.IsNullOrWhiteSpace(line))];
            CaseRecord record;
            try
            {
                record = Parse(lines[at].Trim().Split(' ', 2), body);
            }
            catch (FormatException error)
            {
                throw new FormatException($"{name}:{at + 1}: {error.Message}", error);
            }

            yield return record with { Line = at + 1 };
            at += body.Length;
        }
    }

    public static bool HasOuterOrderBy(string sql)
    {
        var bare = QuotedOrComment().Replace(sql, " ");
        while (Innermost().IsMatch(bare))
            bare = Innermost().Replace(bare, " ");
        return OrderBy().IsMatch(bare);
    }

    private static CaseRecord Parse(string[] head, string[] body) => (head, body) switch
    {
        (["load", var collection], _) => new LoadRecord(collection, [.. body.Select(BsonDocument.Parse)]),
        (["options", .. var settings], []) => new OptionsRecord(string.Concat(settings)),
        (["model"], _) => new ModelRecord(string.Join('\n', body)),
        (["query", .. var flags], _) => Query([.. flags.SelectMany(flag => flag.Split(' '))], [.. body]),
        (["error", { Length: >= 5 } expected], _) => Error(expected, [.. body]),
        _ => throw new FormatException("A record is load, options, model, query or error, and ends at a blank line."),
    };

    private static QueryRecord Query(string[] flags, List<string> body)
    {
        if (flags.Except(["client", "ordered", "unordered"]).Any() || !body.Contains(Divider))
            throw new FormatException($"A query takes the flags client, ordered and unordered, and needs a line {Divider}.");

        List<List<string>> parts = [[]];
        foreach (var line in body)
        {
            if (line == Divider)
                parts.Add([]);
            else
                parts[^1].Add(line);
        }

        var (parameters, notices) = (Parameters(parts[0]), Take(parts[0], "notice "));
        var sql = string.Join('\n', parts[0]);
        return new(sql, parameters, [.. parts.Skip(1).Select(Result)])
        {
            MayUseClient = flags.Contains("client"),
            IsOrdered = flags.Contains("ordered") || (!flags.Contains("unordered") && HasOuterOrderBy(sql)),
            Notices = notices,
        };
    }

    private static ErrorRecord Error(string expected, List<string> body)
    {
        if (body.Contains(Divider))
            throw new FormatException("An error has no rows.");

        var parameters = Parameters(body);
        return new(string.Join('\n', body), parameters, expected[..5], expected[5..].Trim());
    }

    private static ResultText Result(List<string> lines)
    {
        var (names, types) = (Take(lines, "names: "), Take(lines, "types: "));
        return new([.. lines.Select(Tidy)], names.Select(Tidy).SingleOrDefault(), types.Select(Tidy).SingleOrDefault());
    }

    // Columns may be padded to line up.
    private static string Tidy(string row) => string.Join(ResultText.Separator, row.Split('|', StringSplitOptions.TrimEntries));

    private static List<BsonElement> Parameters(List<string> lines) =>
        [.. Take(lines, "param ").SelectMany(text => BsonDocument.Parse($"{{ {text} }}"))];

    private static List<string> Take(List<string> lines, string prefix)
    {
        var found = lines.FindAll(line => line.StartsWith(prefix, StringComparison.Ordinal));
        lines.RemoveAll(found.Contains);
        return found.ConvertAll(line => line[prefix.Length..]);
    }

    [GeneratedRegex("""'[^']*'|"[^"]*"|--.*|/\*[\s\S]*?\*/""")]
    private static partial Regex QuotedOrComment();

    [GeneratedRegex(@"\([^()]*\)")]
    private static partial Regex Innermost();

    [GeneratedRegex(@"\bORDER\s+BY\b", RegexOptions.IgnoreCase)]
    private static partial Regex OrderBy();
}
