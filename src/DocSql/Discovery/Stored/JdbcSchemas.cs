using DocSql.Catalog;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Discovery.Stored;

/// <summary>Turns the schemas of the Amazon DocumentDB JDBC driver into mappings, with their names and their edits.</summary>
internal static class JdbcSchemas
{
    public const string Versions = "_sqlSchemas", Tables = "_sqlTableSchemas", DefaultName = "_default";

    /// <summary>The latest version of one that the driver has stored, unless one is named. Null when there is none.</summary>
    public static async ValueTask<MappingFile?> FindAsync(StoredSchemas database, string reference)
    {
        static long VersionOf(BsonDocument schema) =>
            schema.GetValue("schemaVersion", 0) is { IsNumeric: true } number ? number.ToInt64() : 0;

        var (name, version) = StoredSchemas.Split(reference);
        var versions = await database.ReadAsync(Versions, "schemaName", [name]).ConfigureAwait(false);
        if (versions.Where(each => VersionOf(each) == (version ?? VersionOf(each))).MaxBy(VersionOf) is not { } schema)
            return null;

        var ids = schema.GetValue("tables", null) as BsonArray ?? [];
        var tables = await database.ReadAsync(Tables, "_id", ids).ConfigureAwait(false);
        return tables.Count == ids.Distinct().Count()
            ? Convert(tables, reference)
            : throw new DocSqlException(
                SqlStates.BrokenFile, $"{Tables} lacks tables of '{reference}'. Discover the source instead.");
    }

    /// <summary>What the driver's --export writes. The file is what errors call it.</summary>
    public static MappingFile Parse(string text, string file)
    {
        // For its errors, which name the line.
        var count = MappingFileNode.Parse(text, file).Items.Count;
        try
        {
            var tables = BsonDocument.Parse($"{{ \"tables\": {text} }}")["tables"].AsBsonArray;
            return Convert([.. tables.Take(count).Select(table => table.AsBsonDocument)], file);
        }
        catch (Exception error) when (error is FormatException or InvalidCastException or InvalidOperationException)
        {
            throw Broken(file, "it is not a list of tables");
        }
    }

    private static MappingFile Convert(List<BsonDocument> documents, string origin)
    {
        string Text(BsonDocument document, string name) =>
            (document.GetValue(name, null) as BsonString)?.Value ?? throw Broken(origin, $"a table or a column has no {name}");

        var tables = documents.ConvertAll(table => new Table(
            Text(table, "sqlName"),
            Text(table, "collectionName"),
            [
                .. (table.GetValue("columns", null) as BsonArray ?? []).OfType<BsonDocument>().Select(column => new Column(
                    Text(column, "sqlName"),
                    [.. Text(column, "fieldPath").Split('.')],
                    Text(column, "sqlType").ToUpperInvariant(),
                    column)),
            ]));
        var relatives = tables.ToLookup(table => table.Collection);
        var mapping = new MappingFile([.. tables.Select(table => table.ToEntry(relatives[table.Collection], origin))]);

        // Whatever a mapping may not hold is refused in one place.
        return MappingFileReader.Parse(MappingFileWriter.Format(mapping), $"{origin} as a mapping");
    }

    private static DocSqlException Broken(string origin, string problem) =>
        new(SqlStates.BrokenFile, $"'{origin}' is not a schema of the JDBC driver: {problem}. Export it again.");

    private sealed record Table(string Name, string Collection, Seq<Column> Columns)
    {
        private Seq<Column> Indexes => [.. Columns.Where(column => column.IsIndex).OrderBy(column => column.Fields.Count)];

        public TableEntry ToEntry(IEnumerable<Table> relatives, string origin)
        {
            var path = PathOf(OwnFields(relatives));
            var columns = Columns.Map(column => column.ToEntry(
                column.IsIndex ? PathOf(column.Fields, Indexes.ToList().IndexOf(column) + 1) : PathOf(column.Fields), origin));
            var holdsValues = columns.Any(column => column.Key is null && column.Path == path && path.Fields is []);
            return new(Name, Collection, path, holdsValues ? RowKind.Values : RowKind.Objects, columns);
        }

        // The driver does not keep where a table's rows lie. Its name tells, and if that was changed, its columns do.
        private Seq<string> OwnFields(IEnumerable<Table> relatives)
        {
            var array = Indexes is [.., var last] ? last.Fields : [];
            var places = relatives.SelectMany(table => table.Columns)
                .SelectMany(column => Enumerable.Range(0, column.Fields.Count + 1).Select(count => column.Fields[..count]));
            var parents = Columns.Where(column => !column.IsIndex && !column.IsId)
                .Select(column => column.Fields == array ? array : column.Fields[..^1]).OrderBy(fields => fields.Count);
            return places.Where(fields => Names.Join([Collection, .. fields]) == Name)
                .Concat(Columns.Any(column => column.IsCopy) ? parents : [])
                .FirstOrDefault(fields => fields.StartsWith(array), array);
        }

        private DocumentPath PathOf(Seq<string> fields, int levels = int.MaxValue)
        {
            var path = DocumentPath.Root;
            foreach (var (at, name) in fields.Index())
            {
                path = Indexes.Take(levels).Where(index => index.Fields == fields[..(at + 1)])
                    .Aggregate(path.Field(name), (array, _) => array.Elements());
            }

            return path;
        }
    }

    private sealed record Column(string Name, Seq<string> Fields, string SqlType, BsonDocument Traits)
    {
        public bool IsIndex => Has("isIndex") || Has("index");

        public bool IsId => Fields is ["_id"] && (Has("isPrimaryKey") || Has("primaryKey"));

        public bool IsCopy => Traits.GetValue("foreignKeyTableName", null) is BsonString { Value: not "" };

        public ColumnEntry ToEntry(DocumentPath path, string origin)
        {
            if (IsIndex)
                return new(Name, path, BaseType.BigInt, Stored: null, KeyKind.Index);

            // The driver keeps only the last type that it saw.
            var last = (Traits.GetValue("dbType", null) as BsonString)?.Value.ToUpperInvariant();
            (BaseType Type, StoredTypes Stored) kept = (SqlType, last) switch
            {
                ("BOOLEAN", _) => (BaseType.Boolean, StoredTypes.Bool),
                ("INTEGER" or "SMALLINT" or "TINYINT", _) => (BaseType.Integer, StoredTypes.Int),
                ("BIGINT", _) => (BaseType.BigInt, StoredTypes.Int | StoredTypes.Long),
                ("DOUBLE" or "FLOAT" or "REAL", _) => (BaseType.Double, StoredTypes.Int | StoredTypes.Double),
                ("DECIMAL" or "NUMERIC", _) => (BaseType.Decimal, QuietValues.Numbers),
                ("TIMESTAMP" or "DATE", "TIMESTAMP") => (BaseType.Timestamp, StoredTypes.Timestamp),
                ("TIMESTAMP" or "DATE", _) => (BaseType.Timestamp, StoredTypes.Date),
                ("VARBINARY" or "BINARY", _) => (BaseType.Binary, StoredTypes.BinData),
                ("VARCHAR" or "CHAR" or "NVARCHAR", "STRING") => (BaseType.Text, StoredTypes.String),
                ("VARCHAR" or "CHAR" or "NVARCHAR", "OBJECT_ID") => (BaseType.Text, StoredTypes.ObjectId),
                ("VARCHAR" or "CHAR" or "NVARCHAR" or "NULL", _) => (BaseType.Text, StoredTypes.None),
                _ => throw Broken(origin, $"the column {Syntax.Name.Quote(Name)} has the type {SqlType}"),
            };
            return new(Name, path, kept.Type, kept.Stored, IsId ? KeyKind.Id : null);
        }

        private bool Has(string flag) => Traits.GetValue(flag, false) == true;
    }
}
