using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>Two values by which the rows of a join's sides can be looked up.</summary>
internal sealed record JoinKey(Scalar Left, Scalar Right, bool NullsMatch);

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
    public static JoinKey? Across(Scalar test, IReadOnlySet<Column> left, IReadOnlySet<Column> right)
    {
        if (test is not Call { Form: Form.Equal or Form.Same, Arguments: [var a, var b] } equality)
            return null;

        if (!a.References.Any() || !b.References.Any())
            return null;

        var nullsMatch = equality.Form == Form.Same;
        return a.UsesOnly(left) && b.UsesOnly(right) ? new(a, b, nullsMatch)
            : b.UsesOnly(left) && a.UsesOnly(right) ? new(b, a, nullsMatch)
            : null;
    }

    /// <summary>Those of the tests that compare one input of a join with the other.</summary>
    public static Seq<JoinKey> Keys(IEnumerable<Scalar> tests, IReadOnlySet<Column> left, IReadOnlySet<Column> right) =>
        [.. tests.Select(test => Across(test, left, right)).OfType<JoinKey>()];

    /// <summary>The keys among the parts of a condition, and the parts that are none.</summary>
    public static (Seq<JoinKey> Keys, Seq<Scalar> Others) Split(
        Scalar condition, IReadOnlySet<Column> left, IReadOnlySet<Column> right)
    {
        var (equalities, others) = condition.Conjuncts.Partition(test => Across(test, left, right) is not null);
        return (Keys(equalities, left, right), others);
    }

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
