using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>A value that a plan node produces. Known by identity, so no rewrite renumbers it; the name is for people.</summary>
internal sealed class Column(string name, SqlType type)
{
    public string Name => name;

    public SqlType Type => type;

    public ColumnRef Ref => new(this, [], type);
}

/// <summary>A column and how it is computed.</summary>
internal sealed record Definition(Column Column, Scalar Value)
{
    public static Definition Of(string name, Scalar value) => new(new(name, value.Type), value);
}
