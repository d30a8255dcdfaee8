using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Execution;
using DocSql.Modeling;
using DocSql.Optimizer;
using DocSql.Privacy;
using DocSql.Privacy.Analysis;
using DocSql.Privacy.Judging;
using DocSql.Privacy.Noise;
using DocSql.Privacy.Rewriting;
using DocSql.Types;

namespace DocSql.Queries.Anonymizing;

/// <summary>Runs the statements that read personal tables, for one execution.</summary>
internal sealed class AnonymizingRunner(AnonymizedAccess access, PrivacySettings privacy, QueryRunner runner, Run run)
{
    public static ResultColumn Isolator { get; } = new("isolator", new(BaseType.Text));

    /// <summary>
    /// Each anonymizing query runs to its end first. What is left of the plan then has only its noisy rows to read.
    /// </summary>
    public async ValueTask<Result> StartAsync(BoundQuery query, Func<Parameter, Value> valueOf, bool async)
    {
        var (plan, _) = await ProtectAsync(query, valueOf, async).ConfigureAwait(false);
        var reader = new PersonalReader(runner, run, async);
        Dictionary<Rel, Rel> published = [];
        foreach (var part in plan.AllNodes.OfType<Anonymized>().Distinct())
        {
            List<List<Value[]>> results = [];
            foreach (var input in part.Anonymizer.Plans)
            {
                var planned = await reader.PlanAsync(input).ConfigureAwait(false);
                runner.Permit(planned.Split.ClientWork);
                results.Add(await reader.ReadAsync(planned).ConfigureAwait(false));
            }

            published[part] = new Values(part.Columns, part.Anonymizer.Publish([.. results], access.Salt, run));
        }

        Rel Substitute(Rel node) => node is Anonymized
            ? published[node]
            : node.MapInputs(Substitute).MapSubqueries(inner => inner with { Plan = Substitute(inner.Plan) });
        return await runner.StartAsync(new PreparedQuery(Substitute(plan)), query.Columns, valueOf, async).ConfigureAwait(false);
    }

    public async ValueTask<Result> ExplainAsync(BoundSelect select, Func<Parameter, Value> valueOf, bool async)
    {
        if (select.Mode == QueryMode.Analyze)
            throw QueryRules.Analyze.Refuse(new(select.Span));

        var (plan, classes) = await ProtectAsync(select.Query, valueOf, async).ConfigureAwait(false);
        var (reader, shown) = (new PersonalReader(runner, run, async), runner.NewExplanation(analyze: false));
        shown.Notes.AddRange(classes);
        foreach (var (at, part) in plan.AllNodes.OfType<Anonymized>().Distinct().Index())
        {
            var name = at == 0 ? "the anonymizer" : $"anonymizer {at + 1:D}";
            foreach (var input in part.Anonymizer.Plans)
                shown.Add((await reader.PlanAsync(input).ConfigureAwait(false)).Split, $"Read by {name}");
            shown.Notes.AddRange([$"Noise layers of {name}", .. part.Anonymizer.LayerLines.Select(line => $"  {line}")]);
        }

        shown.Add(runner.Split(Planner.Fill(plan, valueOf), QueryRunner.NoEstimates, isCautious: false));
        return runner.Constant(shown.Rows);
    }

    /// <summary>Adds to SHOW COLUMNS what the analysis says of each column of a personal table.</summary>
    public async ValueTask<Values> WithIsolatorsAsync(Values listing, Seq<ResultColumn> columns, bool async)
    {
        var places = columns.Map(column =>
            column is { Table.UserId: not null, Origin: { } origin } ? new Place(column.Table, origin) : null);
        bool? Declared(Place place) => place.NamesUser ? true : place.Column.IsIsolating;
        var open = places.OfType<Place>().Where(place => Declared(place) is null);
        await access.RequestAsync(open.Select(place => new Probe(place)), run, async).ConfigureAwait(false);

        Value Status(Place? place) => place is null ? Value.Null
            : (Declared(place) ?? access.Analysis.Of(new(place))?.IsIsolating) is { } known ? Value.Of(known ? "true" : "false")
            : Value.Of("pending");
        return new(
            [.. listing.Columns, new(Isolator.Name, Isolator.Type)],
            [.. listing.Rows.Zip(places, Seq<Value> (row, place) => [.. row, Status(place)])]);
    }

    /// <summary>It is judged twice. The first time finds the columns whose facts matter, and all faults that need none.</summary>
    public async ValueTask<(Rel Plan, Seq<string> Classes)> ProtectAsync(
        BoundQuery query, Func<Parameter, Value> valueOf, bool async)
    {
        Dictionary<string, Probe> needed = [];
        new Protection(new(privacy, valueOf, Note, _ => { })).Apply(query.Plan);
        await access.RequestAsync(needed.Values, run, async).ConfigureAwait(false);

        // Taken once, so that an analysis which ends meanwhile cannot give one column two sets of bounds.
        var facts = needed.ToDictionary(entry => entry.Key, entry => access.Analysis.Of(entry.Value) ?? ColumnFacts.Pending);
        List<string> notices = [];
        var protection = new Protection(new(privacy, valueOf, FactsOf, notices.Add) { HasUniqueIds = run.Source.HasUniqueIds });
        var plan = Planner.Optimize(protection.Apply(query.Plan), keysAreUnique: run.Source is Sources.Server.ServerSource);
        foreach (var notice in notices.Distinct())
            run.Notify(new(notice) { WithoutValues = "A constant was aligned." });
        return (plan, protection.Classes);

        ColumnFacts? Note(Probe probe)
        {
            needed[probe.Name] = probe;
            return null;
        }

        ColumnFacts FactsOf(Probe probe) => facts.GetValueOrDefault(probe.Name, ColumnFacts.Pending);
    }
}
