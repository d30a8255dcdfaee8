using System.Text.RegularExpressions;
using DocSql.Algebra;
using DocSql.Queries.Describing;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

internal static class Definitions
{
    extension(Field column)
    {
        public PgType PgType => PgType.Of(column.Type.Base);
    }

    extension(Constraint key)
    {
        public string Definition => $"{key.Type} ({List(key)})"
            + (key.Target is { } target ? $" REFERENCES {Schema.Quote(target.Table.Name)}({List(target)})" : "");

        /// <param name="column">0 for the whole index.</param>
        public string IndexDefinition(long column) => column >= 1 && column <= key.Columns.Count
            ? Schema.Quote(key.ColumnNames[(int)column - 1])
            : $"CREATE UNIQUE INDEX {Schema.Quote(key.Name)} ON {Schema.Quote(key.Table.Name)} USING btree ({List(key)})";
    }

    private static string List(Constraint key) => string.Join(", ", key.ColumnNames.Select(Schema.Quote));
}

/// <summary>What one login may query, as PostgreSQL would describe it.</summary>
internal sealed partial class Schema(string database, Seq<Relation> tables, Seq<Constraint> constraints)
{
    public const int CatalogOid = 11, PublicOid = 2200, OwnerOid = 10;

    public static Seq<(int Oid, string Name)> Namespaces { get; } =
        [(CatalogOid, "pg_catalog"), (PublicOid, "public"), (13_000, "information_schema")];

    /// <summary>The functions that read a type, by which Npgsql and pgJDBC tell an array.</summary>
    public static Seq<(int Oid, string Name)> Procedures { get; } =
    [
        (750, "array_in"),
        (2400, "array_recv"),
        .. PgType.All.SelectMany(type => new[] { (type.Oid + 4000, $"{type.Name}in"), (type.Oid + 8000, $"{type.Name}recv") }),
    ];

    public string Database => database;

    /// <summary>With the views.</summary>
    public Seq<Relation> Tables => tables;

    public Seq<Constraint> Constraints => constraints;

    public IEnumerable<Constraint> Keys => constraints.Where(constraint => constraint.Index is not null);

    public IEnumerable<Relation> Relations => tables.Concat(Keys.Select(key => key.Index!));

    public static string Quote(string name) => NeedsNoQuotes().IsMatch(name) ? name : Name.Quote(name);

    public Constraint? Constraint(long oid) => constraints.FirstOrDefault(constraint => constraint.Oid == oid);

    public Constraint? KeyWithIndex(long oid) => Keys.FirstOrDefault(key => key.Index!.Oid == oid);

    public IEnumerable<(int Oid, string Name)> Names(string kind) => kind switch
    {
        ObjectNames.Namespace => Namespaces,
        ObjectNames.Procedure => Procedures,
        ObjectNames.Type =>
            PgType.All.SelectMany(type => new[] { (type.Oid, type.SqlName), (type.ArrayOid, $"{type.SqlName}[]") }),
        _ => Relations.Select(relation => (relation.Oid, relation.Name))
            .Concat(CatalogTable.All.Select((table, at) => (at + 1200, table.Name))),
    };

    [GeneratedRegex(@"\A[a-z_][a-z0-9_]*\z")]
    private static partial Regex NeedsNoQuotes();
}
