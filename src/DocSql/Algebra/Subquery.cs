using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

internal enum SubqueryKind
{
    /// <summary>Whether there is a row.</summary>
    Exists,

    /// <summary>The value of the only row. With no row it is the argument, and two rows are an error.</summary>
    Single,

    /// <summary>Whether the argument equals the value of some row, in three-valued logic.</summary>
    In,
}

/// <summary>A value that is computed from the rows of a plan. The plan may read columns of the row that it stands in.</summary>
/// <param name="Kind">What is computed.</param>
/// <param name="Plan">It has one column, except for EXISTS, which looks at none.</param>
/// <param name="Argument">See <see cref="SubqueryKind"/>.</param>
/// <param name="Type">Of the result.</param>
internal sealed record Subquery(SubqueryKind Kind, Rel Plan, Scalar Argument, SqlType Type) : Scalar(Type)
{
    public static DocSqlException TooManyRows() =>
        new(SqlStates.TooManyRows, "A subquery that is used as a value gave more than one row. Aggregate it, or add LIMIT 1.");

    public bool IsCorrelated => Plan.OuterValues.OfType<ColumnRef>().Any();

    /// <summary>For IN: the EXISTS that is true when it is. It is false, and not NULL, otherwise.</summary>
    public Subquery AsExists => Plan is Project { Items: [var item] } rows && Kind == SubqueryKind.In
        ? Exists(new Filter(rows.Input, Forms.Equal.Of(item.Value, Argument)))
        : throw new InvalidOperationException("Only IN has a value to look for.");

    public static Subquery Exists(Rel rows) => new(SubqueryKind.Exists, rows, Literal.True, Literal.True.Type);

    /// <summary>The argument, then what the plan takes from outside. So a rewrite of scalars reaches into the plan.</summary>
    public override Seq<Scalar> Operands => [Argument, .. Plan.OuterValues];

    public override Scalar WithOperands(Seq<Scalar> operands)
    {
        var changed = Plan.OuterValues.Zip(operands[1..]).Where(pair => !ReferenceEquals(pair.First, pair.Second)).ToDictionary();
        return this with
        {
            Argument = operands[0],
            Plan = changed.Count == 0 ? Plan : Plan.MapAllScalars(scalar => scalar.Replace(Replacement)),
        };

        Scalar? Replacement(Scalar node) => node is ColumnRef or Parameter ? changed.GetValueOrDefault(node) : null;
    }
}
