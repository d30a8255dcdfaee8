using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>UNION, INTERSECT and EXCEPT. All of them are a concatenation and a grouping, which any engine can do.</summary>
internal static class SetOperations
{
    public static BoundQuery Bind(SetOperation operation, Seq<BoundQuery> arms)
    {
        var spans = operation.Arms.Map(arm => arm.Span);
        if (operation is { Operator: SetOperator.Union, IsAll: true })
            return Concatenate(arms, spans);

        // The last column says which arm a row came from.
        var width = arms[0].Columns.Count;
        var all = Concatenate(arms, spans, isTagged: true);
        var (values, isFirst) = (all.Values[..width], all.Values[width].Value);
        var grouping = new Grouping();
        grouping.GroupBy([values.Map(value => value.Value)]);

        Scalar CountOf(Scalar test) => grouping.Add(new(
            new("COUNT(*)", new(BaseType.BigInt, IsNullable: false)),
            AggregateFunction.Count,
            Scalars.When(test, Literal.True),
            IsDistinct: false));

        var (left, right, zero) = (CountOf(isFirst), CountOf(Forms.Not.Of(isFirst)), Literals.Integer(0));
        var groups = grouping.Over(all.Plan);
        var plan = (operation.Operator, operation.IsAll) switch
        {
            (SetOperator.Union, _) => groups,
            (SetOperator.Intersect, false) => groups.Where([Forms.Greater.Of(left, zero), Forms.Greater.Of(right, zero)]),
            (SetOperator.Except, false) => groups.Where([Forms.Equal.Of(right, zero)]),
            (SetOperator.Intersect, true) =>
                new Repeat(groups, Forms.Case(BaseType.BigInt).Of(Forms.Less.Of(left, right), left, right)),
            _ => new Repeat(
                groups, FunctionRegistry.Find("-").First(minus => minus.Parameters is [BaseType.BigInt, _]).Of(left, right)),
        };

        NamedValue Result(NamedValue value, int at)
        {
            var key = grouping.Restate(value.Value, all.Plan.OutputSet, (_, _) => { });
            var nullable = arms.Map(arm => arm.Plan.Items[at].Value.Type.IsNullable);
            var isNullable = operation.Operator switch
            {
                SetOperator.Except => nullable[0],
                SetOperator.Intersect => !nullable.Contains(false),
                _ => true,
            };
            return value with { Value = key with { Type = key.Type with { IsNullable = key.Type.IsNullable && isNullable } } };
        }

        return BoundQuery.Of(
            plan, [.. values.Select(Result)], all.Sensitivity?.Via(operation.Operator.ToString().ToUpperInvariant()));
    }

    public static BoundQuery Concatenate(Seq<BoundQuery> arms, Seq<Span> spans, bool isTagged = false)
    {
        var (plans, types) = Align(arms, spans);
        Seq<Column> columns = [.. arms[0].Columns.Zip(types, (column, type) => new Column(column.Name, type))];
        if (isTagged)
        {
            columns = [.. columns, new("side", Literal.True.Type)];
            plans = [.. plans.Select((plan, at) =>
                plan with { Items = [.. plan.Items, Definition.Of("side", at == 0 ? Literal.True : Literal.False)] })];
        }

        return BoundQuery.Of(
            new Union(plans.Map<Rel>(plan => plan), columns),
            columns.Map(column => new NamedValue(column.Name, column.Ref)),
            arms.Select(arm => arm.Rows).FirstOrDefault(cause => cause is not null));
    }

    /// <summary>Converts the columns of the arms to the types that hold them all.</summary>
    public static (Seq<Project> Plans, Seq<SqlType> Types) Align(Seq<BoundQuery> arms, Seq<Span> spans)
    {
        var width = arms[0].Columns.Count;
        foreach (var (arm, span) in arms.Zip(spans).Where(pair => pair.First.Columns.Count != width))
        {
            throw span.Error(
                SqlStates.Syntax, $"This has {arm.Columns.Count} columns and the first has {width}. They must have as many.");
        }

        Seq<Scalar> Unified(int at) =>
            Coercion.Unify([.. arms.Zip(spans, (arm, span) => new Operand(arm.Plan.Items[at].Value, span))]);

        Seq<Seq<Scalar>> columns = [.. Enumerable.Range(0, width).Select(Unified)];
        var plans = arms.Select((arm, row) =>
            arm.Plan with { Items = [.. columns.Select((values, at) => Definition.Of(arm.Columns[at].Name, values[row]))] });
        return ([.. plans], columns.Map(Scalars.Either));
    }
}
