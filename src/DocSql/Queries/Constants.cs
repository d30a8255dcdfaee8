using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Optimizer;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>
/// Runs the parts of a plan that stand for constants, and puts their values in their place: each subquery that is not correlated,
/// and each side of a join that is a single row of totals. An index can then serve what is compared with them, on any engine.
/// </summary>
/// <param name="read">Gives all the rows of a plan.</param>
/// <param name="isServer">Whether a long list would have to travel, and so is better left as a join.</param>
internal sealed class Constants(Func<Rel, ValueTask<List<Value[]>>> read, bool isServer)
{
    private const int MaxListed = 2000;

    private readonly Dictionary<Rel, (List<Value[]> Rows, DocSqlException? Failure)> _known = [];

    public async ValueTask<Rel> SettleAsync(Rel plan)
    {
        var joined = isServer ? await JoinLongListsAsync(plan).ConfigureAwait(false) : plan;
        List<Rel> wanted = [];
        Replace(joined, part =>
        {
            wanted.Add(part);
            return ([], null);
        });

        foreach (var part in wanted.Where(part => !_known.ContainsKey(part)))
            _known[part] = await TryReadAsync(part).ConfigureAwait(false);
        return Planner.Rewrite(Replace(joined, part => _known[part]));
    }

    private static Subquery? ListIn(Scalar test)
    {
        var positive = test is Call { Form: Form.Not } not ? not.Arguments[0] : test;
        return positive is Subquery { Kind: SubqueryKind.In, IsCorrelated: false } list ? list : null;
    }

    // Of a list that is not empty, NOT IN is never true for a NULL, nor beside a listed one.
    private static Scalar AsJoin(Scalar test, Subquery list)
    {
        if (test is Subquery || list.Plan is not Project { Items: [var item] } rows)
            return list.AsExists;

        return Scalars.And(
            list.Argument.IsNotNull,
            Forms.Not.Of(list.AsExists),
            Forms.Not.Of(Subquery.Exists(new Filter(rows.Input, Forms.IsNull.Of(item.Value)))));
    }

    // How long a list is shows only by reading it.
    private async ValueTask<Rel> JoinLongListsAsync(Rel plan)
    {
        HashSet<Subquery> tooLong = [];
        var tests = plan.Nodes.OfType<Filter>().SelectMany(filter => filter.Predicate.Conjuncts);
        foreach (var list in tests.Select(ListIn).OfType<Subquery>().Distinct())
        {
            var values = Needed(list);
            var capped = values with { Input = Limits.First(MaxListed + 1, values.Input) };
            var start = await TryReadAsync(capped).ConfigureAwait(false);
            if (start.Rows.Count > MaxListed)
                tooLong.Add(list);
            else
                _known[values] = start;
        }

        Scalar JoinIfLong(Scalar test) => ListIn(test) is { } list && tooLong.Contains(list) ? AsJoin(test, list) : test;

        Rel Visit(Rel node) => node.MapInputs(Visit) switch
        {
            Filter filter => filter.Input.Where(filter.Predicate.Conjuncts.Map(JoinIfLong)),
            var other => other,
        };

        return tooLong.Count == 0 ? plan : Planner.Rewrite(Visit(plan));
    }

    private async ValueTask<(List<Value[]> Rows, DocSqlException? Failure)> TryReadAsync(Rel part)
    {
        try
        {
            return (await read(part).ConfigureAwait(false), null);
        }
        catch (DocSqlException error) when (error.SqlState is ['2', '1' or '2', '0', ..] or SqlStates.NoRows)
        {
            // It may stand in a branch that no row takes.
            return ([], error);
        }
    }

    private static bool IsTotals(Rel side) => side is Aggregate { Keys: [] } or Filter { Input: Aggregate { Keys: [] } }
        && side.OuterValues is [] && !side.Nodes.Any(node => node is WorkTable);

    private static Rel Replace(Rel plan, Func<Rel, (List<Value[]> Rows, DocSqlException? Failure)> rowsOf) => plan
        .MapInputs(input => plan is Join && IsTotals(input)
            ? rowsOf(input.Keeping(input.Output)) switch
            {
                (_, { } failure) => throw failure,
                var (rows, _) => new Values([.. input.Output], [.. rows.Select(row => new Seq<Value>(row))]),
            }
            : Replace(input, rowsOf))
        .MapSubqueries(inner => inner.IsCorrelated
            ? inner with { Plan = Replace(inner.Plan, rowsOf) }
            : ValueOf(inner, rowsOf(Needed(inner))));

    // No more rows are read than decide the value.
    private static Project Needed(Subquery inner)
    {
        if (inner.Kind == SubqueryKind.Exists)
            return new(Limits.First(1, inner.Plan is Project columns ? columns.Input : inner.Plan), []);

        var rows = (Project)inner.Plan;
        return inner.Kind == SubqueryKind.Single
            ? rows with { Input = Limits.First(2, rows.Input) }
            : new Aggregate(rows.Input, rows.Items, []).Keeping(rows.Output);
    }

    private static Scalar ValueOf(Subquery inner, (List<Value[]> Rows, DocSqlException? Failure) outcome)
    {
        var type = inner.Plan.Output.FirstOrDefault()?.Type.Base ?? BaseType.Null;
        Literal Item(Value[] row) => Literal.Of(row[0], type);

        return (inner.Kind, outcome.Rows) switch
        {
            _ when outcome.Failure is { } failure => Failures.Of(inner.Type.Base, failure).Of(),
            (SubqueryKind.Exists, var rows) => rows is [] ? Literal.False : Literal.True,
            (SubqueryKind.Single, []) => inner.Argument,
            (SubqueryKind.Single, [var only]) => Item(only),
            (SubqueryKind.Single, _) => Failures.Of(inner.Type.Base, Subquery.TooManyRows()).Of(),
            (_, []) => Literal.False,
            var (_, rows) => Forms.In.Of([inner.Argument, .. rows.Select(Item)]),
        };
    }
}
