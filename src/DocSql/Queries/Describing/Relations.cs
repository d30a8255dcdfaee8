using DocSql.Types;

namespace DocSql.Queries.Describing;

/// <summary>What a connection may query, as a relational database would describe it.</summary>
/// <param name="Tables">With the views.</param>
/// <param name="Constraints">Their keys.</param>
internal sealed record Relations(Seq<Relation> Tables, Seq<Constraint> Constraints);

internal sealed record Field(string Name, SqlType Type, bool IsNotNull);

/// <summary>A table (r), a view (v) or an index (i), with a number that lasts.</summary>
internal sealed record Relation(int Oid, string Name, char Kind, Seq<Field> Columns)
{
    public string Type => Kind == 'v' ? "VIEW" : "BASE TABLE";
}

/// <summary>A primary key (p), a unique column (u) or a foreign key (f). Columns are numbered from 1.</summary>
internal sealed record Constraint(int Oid, string Name, char Kind, Relation Table, Seq<int> Columns)
{
    /// <summary>The one that PostgreSQL would have for a key, and through which its clients look for it.</summary>
    public Relation? Index { get; init; }

    /// <summary>The key that a foreign key references.</summary>
    public Constraint? Target { get; init; }

    public string Type => Kind switch { 'p' => "PRIMARY KEY", 'u' => "UNIQUE", _ => "FOREIGN KEY" };

    public Seq<string> ColumnNames => Columns.Map(number => Table.Columns[number - 1].Name);
}
