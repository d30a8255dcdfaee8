using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>Makes the names of tables and columns, as the Amazon DocumentDB JDBC driver does but never twice the same.</summary>
internal static class Names
{
    /// <summary>How much of the start of a name is sure to outlast numbering.</summary>
    public const int SafePrefix = Longest - 16;

    private const int Longest = Mapping.MaxNameLength;

    /// <summary>Joins the parts with underscores. Too long a name loses whole parts from its middle.</summary>
    public static string Join(params IEnumerable<string> parts)
    {
        var segments = parts.SelectMany(part => part.Split('.')).ToList();
        var whole = string.Join('_', segments);
        if (whole.Length <= Longest || segments is [_])
            return Head(whole, Longest);

        var (first, end) = (segments[0].Length < Longest ? segments[0] : "", "");
        for (var at = segments.Count - 1; at > 0 && first.Length + 1 + segments[at].Length + end.Length < Longest; at--)
            end = $"_{segments[at]}{end}";
        return first + (end != "" ? end : Tail(whole, Longest - first.Length));
    }

    /// <summary>A field's own name, where SQL can spell it.</summary>
    public static string OfField(string name) => name == "" ? "_" : Head(name, Longest);

    /// <summary>Whether a table's name is its collection and its path, with nothing cut or added.</summary>
    public static bool IsWhole(TableMapping table) => table.Name == Whole([table.Collection, .. table.Path.Words]);

    /// <summary>
    /// Gives each table a name of its own. A collection keeps its name. Among nested tables a whole name wins,
    /// then the longer collection name, then the shorter path.
    /// </summary>
    public static Seq<TableMapping> Settle(Seq<TableMapping> tables)
    {
        var claims = tables.OrderBy(table => table.Path != DocumentPath.Root)
            .ThenBy(table => !IsWhole(table))
            .ThenBy(table => table.Name != table.Collection)
            .ThenByDescending(table => table.Collection.Length)
            .ThenBy(table => table.Path.Names.Count)
            .ThenBy(table => table.Path.ToString(), StringComparer.Ordinal);
        var names = Unique([.. claims], table => table.Name, table => !IsWhole(table));
        return tables.Map(table => table with { Name = names[table] });
    }

    /// <summary>Gives each column a name of its own. Keys win, then the fields whose names were not changed.</summary>
    public static Seq<ColumnMapping> Settle(Seq<ColumnMapping> columns)
    {
        var claims = columns.OrderBy(column => column.KeyLevel ?? int.MaxValue)
            .ThenBy(column => column.Path.Fields is [.., var last] && last != column.Name)
            .ThenBy(column => column.Path.ToString(), StringComparer.Ordinal);
        var names = Unique([.. claims], column => column.Name, IsShortenedIndex);
        return columns.Map(column => column with { Name = names[column] });

        static bool IsShortenedIndex(ColumnMapping column) =>
            column.IsIndex && !column.Name.StartsWith(
                $"{Whole(column.Path.Words)}_{(column.Path.IsEntries ? "key" : "index_lvl_")}", StringComparison.Ordinal);
    }

    /// <summary>Each name goes to the first that wants it. The others get a number that nothing else wants.</summary>
    /// <param name="claims">In order of precedence.</param>
    /// <param name="wanted">The name that a claim asks for.</param>
    /// <param name="isShortened">Whether that name has been cut to fit.</param>
    public static Dictionary<T, string> Unique<T>(Seq<T> claims, Func<T, string> wanted, Func<T, bool>? isShortened = null)
        where T : notnull
    {
        var given = new Dictionary<T, string>();
        var taken = new HashSet<string>();
        foreach (var claim in claims.Where(claim => taken.Add(wanted(claim))))
            given[claim] = wanted(claim);

        foreach (var claim in claims.Where(claim => !given.ContainsKey(claim)))
        {
            given[claim] = Enumerable.Range(1, int.MaxValue - 1)
                .Select(n => Numbered(wanted(claim), n, isShortened?.Invoke(claim) == true))
                .First(taken.Add);
        }

        return given;
    }

    // The number overwrites the end of a shortened name, but never the underscore that shows whose table it is.
    private static string Numbered(string name, int n, bool isShortened)
    {
        var digits = $"{n:D}";
        var overwrites = name.Length >= Longest - 8 || (isShortened && name.Length - name.LastIndexOf('_') > digits.Length);
        return overwrites ? Head(name, name.Length - digits.Length) + digits : $"{name}_{n + 1:D}";
    }

    private static string Whole(IEnumerable<string> parts) => string.Join('_', parts).Replace('.', '_');

    private static string Head(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];

    private static string Tail(string text, int length) =>
        text[^(char.IsLowSurrogate(text[^length]) ? length - 1 : length)..];
}
