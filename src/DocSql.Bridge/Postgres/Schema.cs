using System.Text.RegularExpressions;
using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

internal sealed record Attribute(string Name, PgType Type, bool IsNotNull);

/// <summary>A table (r), a view (v) or an index (i).</summary>
internal sealed record Relation(int Oid, string Name, char Kind, Seq<Attribute> Columns)
{
    public string List(Seq<int> numbers) => string.Join(", ", numbers.Select(number => Schema.Quote(Columns[number - 1].Name)));
}

/// <summary>A primary key (p), a unique column (u) or a foreign key (f). Columns are numbered from 1.</summary>
internal sealed record Constraint(int Oid, string Name, char Kind, Relation Table, Seq<int> Columns)
{
    /// <summary>The one that PostgreSQL would have for a key, and through which clients look for it.</summary>
    public Relation? Index { get; init; }

    /// <summary>The key that a foreign key references.</summary>
    public Constraint? Target { get; init; }

    public string Type => Kind switch { 'p' => "PRIMARY KEY", 'u' => "UNIQUE", _ => "FOREIGN KEY" };

    public string Definition => $"{Type} ({Table.List(Columns)})"
        + (Target is null ? "" : $" REFERENCES {Schema.Quote(Target.Table.Name)}({Target.Table.List(Target.Columns)})");

    /// <param name="column">0 for the whole index.</param>
    public string IndexDefinition(long column) => column >= 1 && column <= Columns.Count
        ? Table.List([Columns[(int)column - 1]])
        : $"CREATE UNIQUE INDEX {Schema.Quote(Name)} ON {Schema.Quote(Table.Name)} USING btree ({Table.List(Columns)})";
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
