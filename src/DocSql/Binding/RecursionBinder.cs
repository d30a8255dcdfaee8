using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds a query of WITH RECURSIVE, which may name itself once in the last arm of a UNION.</summary>
internal sealed class RecursionBinder(BindingContext context, NamedQuery named)
{
    // Each round can only widen a type, so few are needed.
    private const int MaxRounds = 32;

    public BoundQuery Bind()
    {
        var closed = WithSelf(_ => throw Misuse());
        if (named.Query is not { With: null, Body: SetOperation { Operator: SetOperator.Union } union })
            return QueryBinder.Bind(closed, named.Query).Renamed(named.Columns);

        QueryBody first = union.Arms is [var only, _] ? only : union with { Arms = union.Arms[..^1] };
        var seed = QueryBinder.Bind(closed, first).Renamed(named.Columns);
        var types = seed.Columns.Map(column => column.Type);
        for (var round = 0; round < MaxRounds; round++)
        {
            var (work, uses) = (new WorkTable(Columns(seed, types)), 0);
            var step = QueryBinder.Bind(
                WithSelf(_ => ++uses == 1 ? Of(work, work.Columns, rows: null) : throw Misuse()), union.Arms[^1]);
            if (uses == 0)
                return QueryBinder.Bind(closed, named.Query).Renamed(named.Columns);
            if (!step.Plan.Nodes.Contains(work))
                throw Misuse();

            var (plans, wider) = SetOperations.Align([seed, step], [first.Span, union.Arms[^1].Span]);
            if (wider.Map(Essence) == types.Map(Essence))
            {
                // Any column may decide how long it goes on, and every one is computed.
                var recursion = new Recursion(plans[0], plans[1], work, Columns(seed, wider), IsDistinct: !union.IsAll);
                var rows = Of(recursion, recursion.Columns, (seed.Sensitivity ?? step.Sensitivity)?.Via("WITH RECURSIVE"));
                return QueryBinder.Arrange(context, rows, named.Query);
            }

            types = wider;
        }

        throw named.Name.Span.Error(
            SqlStates.WrongType, $"The types of {named.Name} do not settle. CAST the columns of its first part.");
    }

    private static SqlType Essence(SqlType type) => type with { Sensitivity = null };

    private static Seq<Column> Columns(BoundQuery seed, Seq<SqlType> types) =>
        [.. seed.Columns.Zip(types, (column, type) => new Column(column.Name, type))];

    private static BoundQuery Of(Rel plan, Seq<Column> columns, Sensitivity? rows) =>
        BoundQuery.Of(plan, columns.Map(column => new NamedValue(column.Name, column.Ref)), rows);

    private BindingContext WithSelf(Func<BindingContext, BoundQuery> bind) =>
        context with { NamedQueries = [(named.Name, bind), .. context.NamedQueries] };

    private DocSqlException Misuse() => named.Name.Span.Error(
        SqlStates.BadRecursion, $"{named.Name} can name itself only once, in the FROM of the last part of a UNION or UNION ALL.");
}
