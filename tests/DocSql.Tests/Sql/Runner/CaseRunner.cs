using System.Data.Common;
using DocSql.Tests.Engine;

namespace DocSql.Tests.Sql.Runner;

/// <summary>Runs the records of one case file in a database of its own.</summary>
internal sealed class CaseRunner : IAsyncDisposable
{
    private readonly TestDatabase _db;
    private readonly Dictionary<string, DocSqlDataSource> _sources = [];
    private readonly string _modelFile = Path.GetTempFileName();
    private string _options = "";
    private string _modelKey = "";

    private CaseRunner(TestDatabase db) => _db = db;

    /// <summary>Describes each record that fails.</summary>
    public static async Task<List<string>> RunAsync(string name, string[] lines)
    {
        var records = CaseParser.Parse(name, lines).ToList();
        List<string> failures = records.OfType<StatementRecord>().Any() ? [] : [$"{name}: There is nothing to check."];
        await using var runner = new CaseRunner(await TestDatabase.CreateAsync());
        foreach (var record in records)
        {
            if (record is not StatementRecord statement)
                await runner.ApplyAsync(record);
            else if (await runner.CheckAsync(statement) is { } failure)
                failures.Add($"{name}:{record.Line}: {failure}");
        }

        return failures;
    }

    public async ValueTask DisposeAsync()
    {
        await CloseSourcesAsync();
        File.Delete(_modelFile);
        await _db.DisposeAsync();
    }

    private async Task ApplyAsync(CaseRecord record)
    {
        // A data source keeps the tables and the model that it has read.
        await CloseSourcesAsync();
        switch (record)
        {
            case LoadRecord load:
                await _db.InsertAsync(load.Collection, load.Documents);
                break;
            case OptionsRecord options:
                _options = options.Settings;
                break;
            case ModelRecord model:
                await File.WriteAllTextAsync(_modelFile, model.Text);
                _modelKey = model.Text == "" ? "" : $"{new DbConnectionStringBuilder { ["Model"] = _modelFile }};";
                break;
        }
    }

    private async Task<string?> CheckAsync(StatementRecord record)
    {
        List<(string Target, string Actual)> wrong = [];
        var plans = new PlanAudit();
        foreach (var target in Target.All)
        {
            var settings = target.ConnectionString(_db, record is not QueryRecord { MayUseClient: false }, _modelKey + _options);
            if (target.IsServer && !plans.IsNew(await RunAsync(settings, record with { Sql = $"EXPLAIN {record.Sql}" })))
                continue;

            var outcome = await RunAsync(settings, record);
            if (!outcome.Meets(record))
                wrong.Add((target.Name, $"{outcome}"));
        }

        var reports = wrong.GroupBy(
            w => w.Actual, w => w.Target, (actual, names) => $"{string.Join(" and ", names)} gave\n{actual}");
        return wrong is [] && plans.Faults is []
            ? null
            : string.Join('\n', [record.Sql, "expected", .. Expectation(record), .. reports, .. plans.Faults]);
    }

    private async Task<Outcome> RunAsync(string settings, StatementRecord record)
    {
        try
        {
            if (!_sources.TryGetValue(settings, out var source))
                _sources[settings] = source = new(settings);
            return await Outcome.OfAsync(source, record.Sql, record.Parameters);
        }
        catch (Exception error) when (error is ArgumentException or DocSqlException)
        {
            return new([], [], error);
        }
    }

    private static IEnumerable<string> Expectation(StatementRecord record) => record switch
    {
        QueryRecord query =>
            query.Notices.Select(notice => $"notice {notice}").Concat(query.Results.Select(result => $"{result}")),
        ErrorRecord error => [$"error {error.SqlState} {error.Fragment}"],
        _ => [],
    };

    private async Task CloseSourcesAsync()
    {
        foreach (var source in _sources.Values)
            await source.DisposeAsync();
        _sources.Clear();
    }
}
