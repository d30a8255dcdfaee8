using System.Data;
using System.Data.Common;
using System.Globalization;
using DocSql.Queries;
using DocSql.Queries.Describing;
using DocSql.Types;

namespace DocSql.Ado;

/// <summary>The tables that <c>GetSchema</c> gives. The first columns of each are those that it can be restricted by.</summary>
internal static class SchemaCollections
{
    private const string Schema = "public", InTable = "TABLE_CATALOG TABLE_SCHEMA TABLE_NAME";

    private static readonly Seq<Collection> All =
    [
        new("MetaDataCollections", 0, "CollectionName NumberOfRestrictions:int NumberOfIdentifierParts:int",
            _ => All!.Select(each => Row(each.Name, each.Restrictions, Math.Min(each.Restrictions, 4)))),
        new("Restrictions", 0, "CollectionName RestrictionName RestrictionDefault RestrictionNumber:int", _ =>
            from each in All!
            from column in each.Columns.Split(' ').Take(each.Restrictions).Index()
            select Row(each.Name, column.Item, null, column.Index + 1)),
        new("DataSourceInformation", 0, string.Join(' ', SourceFacts("").Select(fact => fact.Name)),
            source => [[.. SourceFacts(source.Version).Select(fact => fact.Value)]]),
        new("DataTypes", 0,
            "TypeName ProviderDbType:int DataType CreateFormat IsNullable:bool IsSearchable:bool IsSearchableWithLike:bool "
                + "IsCaseSensitive:bool IsBestMatch:bool IsAutoIncrementable:bool IsLong:bool",
            _ =>
                from type in Enum.GetValues<BaseType>().Except([BaseType.Null, BaseType.Mixed, BaseType.Stored])
                let isText = type == BaseType.Text
                select Row(
                    type.SqlName, (int)ClrValues.DbTypeOf(type), ClrValues.TypeOf(type).FullName, type.SqlName, true, true,
                    isText, isText,
                    type is not (BaseType.Date or BaseType.Time), false, false)),
        new("ReservedWords", 0, "ReservedWord", _ => Syntax.SqlGrammar.Reserved.Select(word => Row(word))),
        new("Databases", 1, "DATABASE_NAME", source => [Row(source.Catalog)]),
        new("Tables", 4, $"{InTable} TABLE_TYPE", source =>
            source.Relations.Tables.Select(table => source.Row(table, table.Type))),
        new("Views", 3, InTable, source =>
            source.Relations.Tables.Where(table => table.Kind == 'v').Select(view => source.Row(view))),
        new("Columns", 4,
            $"{InTable} COLUMN_NAME ORDINAL_POSITION:int IS_NULLABLE DATA_TYPE NUMERIC_PRECISION:int IS_SENSITIVE:bool KIND",
            source =>
            from table in source.Relations.Tables
            from each in table.Columns.Index()
            let type = each.Item.Type
            select source.Row(
                table, each.Item.Name, each.Index + 1, each.Item.IsNotNull ? "NO" : "YES", type.Base.SqlName,
                ResultSchema.Precision(type.Base), type.Sensitivity is not null, type.Kind)),
        new("PrimaryKeys", 4, $"{InTable} CONSTRAINT_NAME COLUMN_NAME ORDINAL_POSITION:int", source =>
            from key in source.Relations.Constraints
            where key.Kind == 'p'
            from column in key.ColumnNames.Index()
            select source.Row(key.Table, key.Name, column.Item, column.Index + 1)),
        new("ForeignKeys", 4,
            $"{InTable} CONSTRAINT_NAME COLUMN_NAME ORDINAL_POSITION:int REFERENCED_TABLE_NAME REFERENCED_COLUMN_NAME", source =>
            from key in source.Relations.Constraints
            where key.Target is not null
            from column in key.ColumnNames.Index()
            select source.Row(key.Table, key.Name, column.Item, column.Index + 1, key.Target!.Table.Name,
                key.Target.ColumnNames[column.Index])),
        new("Procedures", 3, "ROUTINE_CATALOG ROUTINE_SCHEMA ROUTINE_NAME",
            source => source.Procedures.Select(name => Row(source.Catalog, Schema, name))),
    ];

    /// <param name="database">That of an open connection.</param>
    /// <param name="name">In any letter case.</param>
    /// <param name="restrictions">Each is a whole value, or null for any.</param>
    /// <param name="async">False to block.</param>
    /// <param name="cancellation">Stops the discovery.</param>
    public static async ValueTask<DataTable> GetAsync(
        Database database, string name, string?[]? restrictions, bool async, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(name);
        var collection = All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new ArgumentException($"There is no collection '{name}'. GetSchema() lists them.", nameof(name));
        if ((restrictions ??= []).Length > collection.Restrictions)
            throw new ArgumentException(
                $"{collection.Name} takes {collection.Restrictions:D} restrictions.", nameof(restrictions));

        var version = await database.Source.ConnectAsync(async, cancellation).ConfigureAwait(false);
        var (relations, procedures) = collection.Restrictions > 1
            ? await database.DescribeAsync(async, cancellation).ConfigureAwait(false)
            : (new([], []), []);

        var table = new DataTable(collection.Name) { Locale = CultureInfo.InvariantCulture, CaseSensitive = true };
        foreach (var column in collection.Columns.Split(' ').Select(column => column.Split(':')))
            table.Columns.Add(column[0], column[^1] switch { "int" => typeof(int), "bool" => typeof(bool), _ => typeof(string) });
        foreach (var row in collection.Rows(new(database.Source.Database, version, relations, procedures)))
        {
            if (restrictions.Zip(row).All(pair => pair.First is null || pair.First.Equals(pair.Second)))
                table.Rows.Add(row);
        }

        table.AcceptChanges();
        return table;
    }

    private static object?[] Row(params object?[] values) => values;

    private static Seq<(string Name, object Value)> SourceFacts(string version) =>
    [
        (DbMetaDataColumnNames.CompositeIdentifierSeparatorPattern, @"\."),
        (DbMetaDataColumnNames.DataSourceProductName, "DocSql"),
        (DbMetaDataColumnNames.DataSourceProductVersion, version),
        (DbMetaDataColumnNames.DataSourceProductVersionNormalized,
            string.Join('.', version.Split('.').Select(part => part.PadLeft(2, '0')))),
        ($"{DbMetaDataColumnNames.GroupByBehavior}:int", (int)GroupByBehavior.MustContainAll),
        (DbMetaDataColumnNames.IdentifierPattern, @"^[\p{L}_][\p{L}\p{Nd}_]*$"),
        ($"{DbMetaDataColumnNames.IdentifierCase}:int", (int)IdentifierCase.Insensitive),
        ($"{DbMetaDataColumnNames.OrderByColumnsInSelect}:bool", false),
        (DbMetaDataColumnNames.ParameterMarkerFormat, "@{0}"),
        (DbMetaDataColumnNames.ParameterMarkerPattern, @"@[\p{L}\p{Nd}_]+"),
        ($"{DbMetaDataColumnNames.ParameterNameMaxLength}:int", Catalog.Mapping.MaxNameLength),
        (DbMetaDataColumnNames.ParameterNamePattern, @"^[\p{L}\p{Nd}_]+$"),
        (DbMetaDataColumnNames.QuotedIdentifierPattern, "\"(([^\"]|\"\")*)\""),
        ($"{DbMetaDataColumnNames.QuotedIdentifierCase}:int", (int)IdentifierCase.Sensitive),
        (DbMetaDataColumnNames.StatementSeparatorPattern, ";"),
        (DbMetaDataColumnNames.StringLiteralPattern, "'(([^']|'')*)'"),
        ($"{DbMetaDataColumnNames.SupportedJoinOperators}:int",
            (int)(SupportedJoinOperators.Inner | SupportedJoinOperators.LeftOuter
            | SupportedJoinOperators.RightOuter | SupportedJoinOperators.FullOuter)),
    ];

    /// <param name="Name">By which it is asked for.</param>
    /// <param name="Restrictions">How many it takes.</param>
    /// <param name="Columns">With spaces between them. One that is not text ends in :int or :bool.</param>
    /// <param name="Rows">Gives them all.</param>
    private sealed record Collection(string Name, int Restrictions, string Columns, Func<Source, IEnumerable<object?[]>> Rows);

    private sealed record Source(string Catalog, string Version, Relations Relations, Seq<string> Procedures)
    {
        public object?[] Row(Relation table, params object?[] rest) => [Catalog, Schema, table.Name, .. rest];
    }
}
