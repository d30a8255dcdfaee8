using System.IO.Compression;

namespace DocSql.LogicTest;

internal enum SortMode
{
    NoSort,
    RowSort,
    ValueSort,
}

internal abstract record Step(int Line, string Sql);

internal sealed record Statement(int Line, string Sql, bool MustFail) : Step(Line, Sql);

/// <summary>A query with one letter in Types for each column. Expected is null if the file gives no result.</summary>
internal sealed record Query(int Line, string Sql, string Types, SortMode Sort, string? Label, string[]? Expected)
    : Step(Line, Sql);

/// <summary>Reads the records of a sqllogictest file that apply to SQLite.</summary>
internal static class Script
{
    private const string Engine = "sqlite";

    public static IEnumerable<Step> Read(string path)
    {
        foreach (var record in Records(path))
        {
            var conditions = record.Select(line => Words(line.Text))
                .TakeWhile(words => words[0] is "skipif" or "onlyif").ToList();
            if (conditions.Any(words => words is ["skipif", Engine, ..] or ["onlyif", not Engine, ..]))
                continue;

            var (number, head) = record[Math.Min(conditions.Count, record.Count - 1)];
            string[] body = [.. record.Skip(conditions.Count + 1).Select(line => line.Text)];
            switch (Words(head))
            {
                case ["halt", ..]:
                    yield break;

                // A result says by its own form whether it is hashed.
                case ["hash-threshold", _]:
                    break;
                case ["statement", ("ok" or "error") and var outcome, ..]:
                    yield return new Statement(number, string.Join('\n', body), MustFail: outcome == "error");
                    break;
                case ["query", var types, .. var rest] when types.All("ITR".Contains) && Mode(rest.FirstOrDefault()) is { } sort:
                    var rule = Array.IndexOf(body, "----");
                    var (sql, expected) = rule < 0 ? (body, null) : (body[..rule], body[(rule + 1)..]);
                    yield return new Query(number, string.Join('\n', sql), types, sort, rest.ElementAtOrDefault(1), expected);
                    break;
                default:
                    throw new InvalidDataException($"{path}:{number}: '{head}' starts no record.");
            }
        }
    }

    private static SortMode? Mode(string? word) => word switch
    {
        null or "nosort" => SortMode.NoSort,
        "rowsort" => SortMode.RowSort,
        "valuesort" => SortMode.ValueSort,
        _ => null,
    };

    private static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<List<(int Number, string Text)>> Records(string path)
    {
        using var file = File.OpenRead(path);
        var isZipped = Path.GetExtension(path) == ".gz";
        using var reader = new StreamReader(isZipped ? new GZipStream(file, CompressionMode.Decompress) : file);
        List<(int, string)> record = [];
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (string.IsNullOrWhiteSpace(line) && record.Count > 0)
            {
                yield return record;
                record = [];
            }
            else if (!string.IsNullOrWhiteSpace(line) && !line.StartsWith('#'))
            {
                record.Add((number, line));
            }
        }

        if (record.Count > 0)
            yield return record;
    }
}
