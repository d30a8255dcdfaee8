using DocSql.Types;
using static DocSql.Syntax.Name;

namespace DocSql.Catalog;

/// <summary>Reads the text of a mapping file, and refuses whatever the planner could not rely on.</summary>
internal static class MappingFileReader
{
    // No source holds deeper documents.
    private const int MaxSteps = 200;

    private static readonly StoredTypes[] StoredChoices = [.. Enum.GetValues<StoredTypes>().Except([StoredTypes.None])];

    /// <param name="text">The JSON.</param>
    /// <param name="file">What errors call it.</param>
    public static MappingFile Parse(string text, string file)
    {
        var root = MappingFileNode.Parse(text, file);

        // First, since a later version may have other properties.
        if (root.Required("version") is { Count: > MappingFile.Version } version)
        {
            throw version.Error(
                $"the mapping has version {version.Count:D}, and this DocSql reads {MappingFile.Version:D}. Upgrade DocSql.",
                SqlStates.NotSupported);
        }

        root.Allow("$schema", "version", "tables");
        var names = new HashSet<string>();
        return new([.. root.Required("tables").Items.Select(table => Table(table, names))], root.Optional("$schema")?.Text);
    }

    private static TableEntry Table(MappingFileNode node, HashSet<string> taken)
    {
        node.Allow("name", "collection", "path", "rows", "hidden", "columns");
        var table = new TableEntry(
            UniqueName(node.Required("name"), taken, "table"),
            Collection(node.Required("collection")),
            Path(node.Required("path")),
            Choice<RowKind>(node.Optional("rows")) ?? RowKind.Objects,
            [])
        {
            IsHidden = node.Optional("hidden")?.Flag ?? false,
        };
        if (table.Rows == RowKind.Values && !IsElements(table.Path))
            throw node.Required("rows")
                .Error($"the rows of {Quote(table.Name)} can be values only if its path ends in [*] or .*.");

        var names = new HashSet<string>();
        var keys = new HashSet<(DocumentPath, KeyKind?)>();
        var columns = new List<ColumnEntry>();
        foreach (var item in node.Required("columns").Items)
        {
            var column = Column(item, names);
            var fault = Fault(column, table)
                ?? (column.Key is null || keys.Add((column.Path, column.Key)) ? null : "repeats a part of the key. Remove it");
            if (fault is not null)
                throw item.Error($"the column {Quote(table.Name)}.{Quote(column.Name)} {fault}.");
            columns.Add(column);
        }

        return table.IsHidden || columns.Exists(column => !column.IsHidden)
            ? table with { Columns = [.. columns] }
            : throw node.Error($"the table {Quote(table.Name)} shows no column. Give it one, or mark it \"hidden\": true.");
    }

    private static ColumnEntry Column(MappingFileNode node, HashSet<string> taken)
    {
        node.Allow("name", "path", "type", "stored", "key", "nullable", "hidden");
        return new(
            UniqueName(node.Required("name"), taken, "column of this table"),
            Path(node.Required("path")),
            node.Required("type").OneOf(ColumnEntry.Types, type => type.SqlName),
            node.Optional("stored")?.Items.Aggregate(
                StoredTypes.None, (all, item) => all | item.OneOf(StoredChoices, type => type.Names.Single())),
            Choice<KeyKind>(node.Optional("key")))
        {
            IsNullableKey = node.Optional("nullable")?.Flag,
            IsHidden = node.Optional("hidden")?.Flag ?? false,
        };
    }

    private static string? Fault(ColumnEntry column, TableEntry table) => column switch
    {
        _ when column.Path == DocumentPath.Root => "has the whole document as its path. Name a field, as in $.total",
        { Key: KeyKind.Index } when !IsElements(column.Path) || !table.Path.Arrays.StartsWith(column.Path.Arrays) =>
            $"is an index, so its path must be a start of the table's path, {table.Path}, that ends in [*] or .*",
        { Key: KeyKind.Index } when column.Type != ColumnMapping.IndexType(column.Path) =>
            $"is an index, so its type must be {ColumnMapping.IndexType(column.Path).SqlName}",
        { Key: KeyKind.Index, Stored: not null } => "is an index, which is not stored. Remove \"stored\"",
        { Key: KeyKind.Id } when column.Path != DocumentPath.Id =>
            $"is the document's key, so its path must be {DocumentPath.Id}",
        { Key: not KeyKind.Id, IsNullableKey: not null } => "has \"nullable\", which only goes with \"key\": \"id\". Remove it",
        _ when !table.Path.Arrays.StartsWith(column.Path.Arrays) =>
            $"lies in an array that is not on the table's path, {table.Path}, so a row would have several values. "
            + "Move it to a table of that array",
        _ => null,
    };

    private static bool IsElements(DocumentPath path) => path is { Arrays: not [], Fields: [] };

    private static T? Choice<T>(MappingFileNode? node)
        where T : struct, Enum => node?.OneOf(Enum.GetValues<T>(), MappingFileWriter.Word);

    private static string UniqueName(MappingFileNode node, HashSet<string> taken, string what) => node.Text switch
    {
        "" => throw node.Error("a name cannot be empty."),
        { Length: > Mapping.MaxNameLength } =>
            throw node.Error($"a name may have {Mapping.MaxNameLength:D} characters at most. Shorten it."),
        var name when !taken.Add(name) => throw node.Error($"another {what} is called {Quote(name)}. Rename one."),
        var name => name,
    };

    private static string Collection(MappingFileNode node) => node.Text == "" || node.Text.Contains('\0')
        ? throw node.Error("a collection's name cannot be empty or hold a NUL.")
        : node.Text;

    private static DocumentPath Path(MappingFileNode node)
    {
        DocSqlException TooDeep() => node.Error($"a path may have {MaxSteps:D} steps at most.");

        // A rough count first, since parsing takes time by the square of the steps.
        if (node.Text.AsSpan().CountAny('.', '[') > 100 * MaxSteps)
            throw TooDeep();

        return DocumentPath.Parse(node.Text) switch
        {
            null => throw node.Error(
                $"\"{node.Text}\" is not a path. Write $, then .field, ['any field'], [*] or .* for each step: $.items[*].size."),
            { Arrays: [[], ..] } => throw node.Error("a document is not an array, so a path cannot start with $[*]."),
            { Arrays: [[DocumentPath.AnyField], ..] } =>
                throw node.Error("a document is not a map, so a path cannot start with $.*."),
            _ when node.Text.Contains('\0') => throw node.Error("a field's name cannot hold a NUL."),
            var path when path.Names.Count + path.Arrays.Count > MaxSteps => throw TooDeep(),
            var path => path,
        };
    }
}
