using System.Collections.Concurrent;
using System.Diagnostics;
using DocSql.Tests.Engine;

namespace DocSql.Tests.Provider;

/// <summary>The commands that are sent to one database from now on, as the driver's own tracing reports them.</summary>
internal sealed class CommandLog : IDisposable
{
    private readonly ConcurrentQueue<(string Name, string? Collection)> _commands = new();
    private readonly ActivityListener _listener;

    public CommandLog(TestDatabase db)
    {
        _listener = new()
        {
            ShouldListenTo = source => source.Name == "MongoDB.Driver",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = activity =>
            {
                if (db.Name.Equals(activity.GetTagItem("db.namespace")) && activity.GetTagItem("db.command.name") is string name)
                    _commands.Enqueue((name, activity.GetTagItem("db.collection.name") as string));
            },
        };
        ActivitySource.AddActivityListener(_listener);
    }

    public IEnumerable<string> Names => _commands.Select(command => command.Name);

    /// <summary>The collection of each pipeline that was run.</summary>
    public IEnumerable<string?> Pipelines =>
        _commands.Where(command => command.Name == "aggregate").Select(command => command.Collection);

    public void Clear() => _commands.Clear();

    public void Dispose() => _listener.Dispose();
}
