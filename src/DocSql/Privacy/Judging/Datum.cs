using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>One use of a table among personal rows. Known by identity, so that the two sides of a self-join differ.</summary>
internal sealed class TableRead(TableMapping table, Written written)
{
    public TableMapping Table => table;

    public Written Written => written;

    public bool HasOneRowEach => table.Path.Arrays is [] && table.UserId?.Path == DocumentPath.Id;

    /// <summary>Whom each row is about. Null for a public table.</summary>
    public StoredDatum? User =>
        field ??= table.UserId is { } id ? new(new(id.Name, id.Type), this, id) : null;
}

/// <summary>What an expression is made of once its aliases, views and subqueries have been seen through.</summary>
internal abstract record Datum(Column Column) : Scalar(new SqlType(Column.Type.Base))
{
    public sealed override string ToString() => Column.Name;
}

internal sealed record StoredDatum(Column Column, TableRead Read, ColumnMapping Field) : Datum(Column)
{
    public Place Place => new(Read.Table, Field);

    public bool IsPersonal => Read.Table.UserId is not null;

    /// <summary>Whether each of its values belongs to one person by definition.</summary>
    public bool NamesUser => Place.NamesUser;

    public bool Equals(StoredDatum? other) => Column == other?.Column;

    public override int GetHashCode() => Column.GetHashCode();
}

/// <summary>An aggregate over the rows of one person. <c>COUNT(*)</c> has no argument.</summary>
internal sealed record TotalDatum(Column Column, string Function, Scalar? Argument, Enclosure Over) : Datum(Column)
{
    public bool IsCount => Function.StartsWith("COUNT", StringComparison.Ordinal);

    public bool Picks => Function is "MIN" or "MAX";
}
