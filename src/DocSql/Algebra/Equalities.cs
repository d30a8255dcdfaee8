using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>Which columns some tests say are equal, directly or through others.</summary>
internal sealed class Equalities
{
    private readonly Dictionary<Column, Column> _equalTo = [];

    public Equalities(IEnumerable<Scalar> conjuncts)
    {
        foreach (var (left, right) in conjuncts.Select(ColumnsOf).OfType<(Column, Column)>())
        {
            if (!Hold(left, right))
                _equalTo[Leader(left)] = Leader(right);
        }
    }

    /// <summary>The two columns that a test says are equal, or null. Mixed keys are compared by their text.</summary>
    public static (Column Left, Column Right)? ColumnsOf(Scalar test) =>
        test is Call { Form: Form.Equal, Arguments: [var left, var right] } && Bare(left) is { } a && Bare(right) is { } b
            ? (a, b)
            : null;

    /// <summary>The two sides of an equality that compares one input of a join with the other, or null.</summary>
    public static (Scalar Left, Scalar Right)? Across(Scalar test, IReadOnlySet<Column> left, IReadOnlySet<Column> right) =>
        test is not Call { Form: Form.Equal, Arguments: [var a, var b] } || !a.References.Any() || !b.References.Any() ? null
        : a.UsesOnly(left) && b.UsesOnly(right) ? (a, b)
        : b.UsesOnly(left) && a.UsesOnly(right) ? (b, a)
        : null;

    public bool Hold(Column left, Column right) => Leader(left) == Leader(right);

    private static Column? Bare(Scalar side) => side switch
    {
        ColumnRef { Fields: [] } reference => reference.Column,
        Call { Function: { Name: "CAST", Parameters: [BaseType.Mixed] }, Arguments: [var mixed] } => Bare(mixed),
        _ => null,
    };

    private Column Leader(Column column)
    {
        while (_equalTo.TryGetValue(column, out var other))
            column = other;
        return column;
    }
}
