using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Rewriting;

/// <summary>
/// Sorts each SELECT of a bound plan into its class, innermost first, and puts an <see cref="Noise.Anonymized"/> in the place
/// of each one that turns personal rows into a result. What it does not know how to protect, it refuses.
/// </summary>
internal sealed class Protection(Inspection inspection)
{
    private readonly Restrictions _restrictions = new(inspection);
    private readonly OrderedDictionary<Syntax.Span, string> _classes = [];
    private Written _select;

    /// <summary>A line for each SELECT, innermost first.</summary>
    public Seq<string> Classes => [.. _classes.Select(entry => $"Class {entry.Value}: {entry.Key.Excerpt}")];

    public static bool IsNeeded(Rel plan) => plan.AllNodes.Any(node => node is TableScan { Table.UserId: not null });

    /// <summary>A plan with the same columns, that reads only public tables and anonymized results.</summary>
    public Project Apply(Project plan)
    {
        var safe = Publish(plan);
        return IsNeeded(safe) || safe.AllNodes.Any(node => node is PersonalRows)
            ? throw new UnreachableException("Personal rows have passed the anonymizer.")
            : safe;
    }

    /// <summary>For a query whose rows are shown. If they are still personal, each is a bucket that is repeated.</summary>
    private Project Publish(Rel plan)
    {
        var select = plan as Project ?? plan.Keeping(plan.Output);
        var written = _select = select.Written.Or(_select);
        var limit = select.Input as Limit;
        var sort = (limit?.Input ?? select.Input) as Sort;
        var source = Visit(sort?.Input ?? limit?.Input ?? select.Input, Nesting.None);
        _select = written;

        Func<Scalar, Scalar> restate = value => value;
        if (source is PersonalRows rows)
        {
            // NULLS FIRST is bound as a key of its own before the value.
            var values = select.Scalars.Concat(sort?.Scalars.Where(key => !IsPlacement(key, sort)) ?? []);
            var keys = values.Where(value => value.References.Any()).Distinct()
                .ToDictionary(value => value, value => new Definition(new(PlanText.Describe(value), value.Type.OrNull()), value));
            var copies = new AggregateCall(
                new("COUNT(*)", new(BaseType.BigInt, IsNullable: false)), AggregateFunction.Count, Literal.True,
                IsDistinct: false);
            source = new Repeat(Anonymize(new(rows, [.. keys.Values], [copies]), _restrictions.Settled(rows)), copies.Column.Ref);
            restate = value => value.Replace(node => keys.GetValueOrDefault(node)?.Column.Ref);
        }

        foreach (var step in new UnaryRel?[] { sort, limit, select }.OfType<UnaryRel>())
            source = Standard((step with { Input = source }).MapScalars(restate), Nesting.None);
        Note(select.Written, "standard");
        return (Project)source;
    }

    private static bool IsPlacement(Scalar key, Sort sort) =>
        key is Call { Form: Form.IsNull, Arguments: [var value] } && sort.Scalars.Contains(value);

    private Rel Visit(Rel plan, Nesting around)
    {
        var nesting = plan is Project project && project.Nesting > around ? project.Nesting : around;
        var select = _select = plan is Project ? plan.Written.Or(_select) : _select;
        var node = plan.MapInputs(input => plan is Union && nesting == Nesting.None ? Publish(input) : Visit(input, nesting));
        _select = select;
        var result = Step(node, nesting);
        Note(plan is Project ? plan.Written : default, result is PersonalRows ? "restricted" : "standard");
        return result;
    }

    private void Note(Written select, string kind)
    {
        if (select.Span is { } span)
            _classes.TryAdd(span, kind);
    }

    private Rel Step(Rel node, Nesting nesting) => node switch
    {
        TableScan { Table.UserId: not null } scan => PersonalRows.Of(scan),
        _ when !node.Inputs.Any(input => input is PersonalRows) => Standard(node, nesting),
        Aggregate { Input: PersonalRows rows } aggregate => Group(aggregate, _restrictions.Settled(rows), nesting),
        Sort { Input: PersonalRows rows } sort => _restrictions.Sort(rows, sort.Keys),
        Limit { Input: PersonalRows rows } limit => _restrictions.Limit(_restrictions.Settled(rows), limit, _select),
        Window => throw QueryRules.Window.Refuse(_select),
        Filter or Project or Join => Restricted(node, nesting),
        _ => throw QueryRules.SetOperation.Refuse(_select),
    };

    /// <summary>Also takes the public tables that personal rows are joined with, which the same rules then bind.</summary>
    private PersonalRows Restricted(Rel plan, Nesting nesting) => plan switch
    {
        PersonalRows rows => rows,
        TableScan scan => PersonalRows.Of(scan),
        Filter filter => _restrictions.Filter(Restricted(filter.Input, nesting), filter.Predicate),
        Project project => _restrictions.Project(Restricted(project.Input, nesting), project, nesting == Nesting.Subquery),
        Join join when join.Inputs.Map(side => _restrictions.Settled(Restricted(side, nesting))) is [var left, var right] =>
            _restrictions.Join(join, left, right),
        Aggregate { Calls: [] } groups when inspection.Settings.TakesBiSpellings
            && Restricted(new Project(groups.Input, groups.Keys), nesting) is var rows
            && BiSpellings.HoldKey(rows.Meanings.Values, rows.Tables) => rows,
        _ => throw QueryRules.JoinPublic.Refuse(_select),
    };

    private Rel Group(Aggregate aggregate, PersonalRows rows, Nesting nesting)
    {
        if (nesting == Nesting.None)
            return Anonymize(aggregate, rows);

        var keys = aggregate.Keys.Map(key => inspection.Normalize(key.Value, rows));
        return keys.Any(UserGroups.IsUser) ? new UserGroups(inspection, rows).Of(aggregate, keys)
            : nesting == Nesting.View || inspection.Settings.AllowAnonymizingSubqueries == true ? Anonymize(aggregate, rows)
            : throw QueryRules.SubqueryUserId.Refuse(_select);
    }

    private Project Anonymize(Aggregate aggregate, PersonalRows rows)
    {
        Note(_select, "anonymizing");
        return new Buckets(inspection, rows, _select).Of(aggregate);
    }

    // A subquery that is all there is to a statement, as in SET and IF, is that statement's query.
    private Rel Standard(Rel node, Nesting nesting) => node.MapSubqueries(inner => inner with
    {
        Plan = !IsNeeded(inner.Plan) ? inner.Plan
            : nesting == Nesting.None && node is Project { Input: Values { Columns: [] } } ? Publish(inner.Plan)
            : Visit(inner.Plan, nesting == Nesting.None ? Nesting.Subquery : nesting) is not PersonalRows and var safe ? safe
            : throw QueryRules.SubqueryInExpression.Refuse(inner.Written.Or(_select)),
    });
}
