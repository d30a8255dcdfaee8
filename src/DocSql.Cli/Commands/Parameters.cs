namespace DocSql.Cli.Commands;

/// <summary>Reads <c>--param</c>. Every value is text, which the binder reads as the type that it needs.</summary>
internal static class Parameters
{
    public static DocSqlParameter[] Parse(IEnumerable<string> assignments)
    {
        var values = new Dictionary<string, string>();
        foreach (var assignment in assignments)
        {
            if (assignment.Split('=', 2) is not [var written, var value] || DocSqlParameter.Bare(written) is not [_, ..] name)
                throw new UsageException("--param takes name=value.");
            if (!values.TryAdd(name, value))
                throw new UsageException($"--param gives {name} twice.");
        }

        // $n falls back on the nth value, so after a gap it would silently take another's.
        var numbered = values.Keys.Count(name => name.All(char.IsAsciiDigit));
        var positions = Enumerable.Range(1, numbered).Select(position => $"{position:D}").ToList();
        if (positions.Find(position => !values.ContainsKey(position)) is { } gap)
            throw new UsageException($"Numbered parameters count from 1 without gaps. Add --param {gap}=value.");

        return [.. positions.Union(values.Keys).Select(name => new DocSqlParameter(name, values[name]) { IsUntyped = true })];
    }
}
