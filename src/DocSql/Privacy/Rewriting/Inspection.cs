using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Modeling;
using DocSql.Optimizer;
using DocSql.Privacy.Analysis;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Rewriting;

/// <summary>What the parts of one statement's rewriting share: how to judge an expression, and how to compute it.</summary>
/// <param name="settings">Those of the model.</param>
/// <param name="valueOf">Gives the values of parameters and variables, and the time.</param>
/// <param name="factsOf">Null while it is only being found out which columns matter.</param>
/// <param name="notify">Is told of each alignment.</param>
internal sealed class Inspection(
    PrivacySettings settings, Func<Parameter, Value> valueOf, Func<Probe, ColumnFacts?> factsOf, Action<string> notify)
{
    private readonly Normalizer _normalizer = new(valueOf, notify);

    public PrivacySettings Settings => settings;

    /// <summary>Whether something keeps a collection from holding an <c>_id</c> twice.</summary>
    public Func<string, bool> HasUniqueIds { get; init; } = _ => false;

    /// <summary>Of a table whose user id is <c>_id</c>. Read as a real number or as bytes, two ids may become one.</summary>
    public bool CannotRepeat(TableMapping table) =>
        HasUniqueIds(table.Collection) && table.UserId?.Type.Base is { IsInteger: true } or BaseType.Text;

    public void Notify(string message) => notify(message);

    public Scalar Normalize(Scalar bound, PersonalRows rows) => _normalizer.Of(bound, rows.Meanings);

    /// <summary>The conditions of one clause, checked. Null when it is constant and no row passes it.</summary>
    public Seq<Condition>? Judge(Scalar clause, PersonalRows rows, bool isOn)
    {
        var normal = Normalize(clause, rows);
        Scalar Plain(Scalar test) => settings.TakesBiSpellings ? BiSpellings.Plain(test, rows.Optional) : test;
        var tests = normal.Conjuncts.Map(test => Plain(Conditions.Simplify(test)) with { Written = test.Written });
        if (tests.Contains(Literal.False))
            return null;

        var conditions = Condition.In(Scalars.And(tests), normal.Written).Map(condition => condition with { IsInOn = isOn });
        foreach (var condition in conditions)
            ConditionRules.Check(condition);
        return conditions;
    }

    public Seq<Condition> Align(Seq<Condition> clause) => new Ranges(_normalizer.Today, notify).Align(clause);

    /// <summary>The tests of a CASE that is grouped by or aggregated.</summary>
    public Seq<Condition> Whens(Call choice)
    {
        if (settings.AllowCase != true)
            throw QueryRules.CaseDisabled.Refuse(choice.Written);
        foreach (var result in AggregateRules.ResultsOf(choice))
            ValueRules.CaseResult.Check(result, result.Written.Or(choice.Written));

        return [.. choice.Arguments[..^1].Chunk(2).Select(branch => When(branch[0], branch[0].Written.Or(choice.Written)))];
    }

    public void CheckFacts(PersonalRows rows, Seq<Condition> whens, Seq<Scalar> keys)
    {
        var routes = Tie.Routes(rows.Tables, rows.Ties);
        var sortKeys = rows.Limits.SelectMany(limit => limit.Order).Select(PersonalRows.SortedValue);
        Probe ProbeOf(StoredDatum datum) => new(datum.Place, routes[datum.Read].Map(tie => (tie.Left.Place, tie.Right.Place)));
        new FactRules(settings, datum => factsOf(ProbeOf(datum)))
            .Check(rows.Conditions, whens, [.. keys, .. rows.Groupings, .. sortKeys]);
    }

    /// <summary>The value of a judged expression in the rows' plan. No stored value makes it fail.</summary>
    public Scalar Compute(Scalar judged, PersonalRows rows) => judged.Replace(node =>
        rows.Computed.TryGetValue(node, out var known) ? Clamped(known, BoundsOf(node))
        : node is Call call ? Quiet.Of(call.Function).Of(call.Arguments.Map(argument => Compute(argument, rows)))
        : null);

    /// <summary>A column stays bare where its bounds cannot change the verdict, so that an index can serve it.</summary>
    public Scalar Compute(Condition condition, PersonalRows rows) =>
        condition is { Subject: StoredDatum column, IsAgainstConstants: true } && rows.Computed.TryGetValue(column, out var bare)
        && condition.Others.Cast<Literal>().All(constant => IsInside(constant.Value, BoundsOf(column)))
            ? condition.Test.Replace(node => node == column ? bare : null)
            : Compute(condition.Test, rows);

    /// <summary>For where it matters only whether there is a value.</summary>
    public Scalar ComputePresence(Scalar judged, PersonalRows rows) =>
        rows.Computed.GetValueOrDefault(judged) ?? Compute(judged, rows);

    private static Condition When(Scalar test, Written written)
    {
        if (test is Call { Form: Form.Or } || Condition.In(Conditions.Simplify(test), written)
            is not [{ Relation: Relation.Equal, IsAgainstConstants: true, Subject.IsClear: true } equality])
        {
            throw QueryRules.CaseWhen.Refuse(written);
        }

        ConditionRules.Check(equality);
        return equality;
    }

    private static bool IsInside(Value constant, (Value Low, Value High)? bounds) =>
        bounds is not var (low, high) || (ValueOrder.Compare(low, constant) < 0 && ValueOrder.Compare(constant, high) < 0);

    private static Scalar Clamped(Scalar value, (Value Low, Value High)? bounds) => bounds is var (low, high)
        ? Quiet.Clamp(value.Type.Base).Of(value, Literal.Of(low, value.Type.Base), Literal.Of(high, value.Type.Base))
        : value;

    private (Value, Value)? BoundsOf(Scalar judged) => judged is StoredDatum { Place: { IsBounded: true } place }
        ? factsOf(new(place))?.Bounds
        : null;
}
