using DocSql.Catalog;
using DocSql.Sources;
using DocSql.Sources.Files;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>
/// The tables of a source, each collection being sampled when a statement first needs it. A name means the same whichever
/// collections have been sampled, since all those that could claim it are sampled together.
/// </summary>
internal sealed class DiscoveredSchema(DocumentSource source, ScanMethod method, int limit) : IDisposable
{
    // A shortened name need not start with that of its collection.
    private const int LongestSafePrefix = Mapping.MaxNameLength - 10;

    private readonly SemaphoreSlim _gate = new(1);
    private readonly Dictionary<string, (CollectionInfo Collection, Shape Shape)> _sampled = [];
    private readonly HashSet<string> _stale = [];
    private volatile Snapshot? _snapshot;

    /// <summary>A mapping in which each of the names means what it would if everything had been discovered.</summary>
    /// <param name="names">Those of tables, in any letter case. Null for all tables.</param>
    /// <param name="isDoubted">Whether to look again, because something was not found in what is known.</param>
    /// <param name="async">False to block.</param>
    /// <param name="cancellation">Stops the sampling.</param>
    public async ValueTask<Mapping> GetAsync(Seq<string>? names, bool isDoubted, bool async, CancellationToken cancellation)
    {
        var known = _snapshot;
        var collections = known is null || isDoubted || source is FileSource
            ? await source.ListAsync(async, cancellation).ConfigureAwait(false)
            : known.Collections;
        var needed = Claimants(collections, names);

        // A file says when it has changed.
        var resample = isDoubted && source is not FileSource;
        if (!resample && known is not null && known.Collections == collections && needed.All(known.Current.Contains))
            return known.Mapping;

        if (async)
            await _gate.WaitAsync(cancellation).ConfigureAwait(false);
        else
            _gate.Wait(cancellation);

        try
        {
            foreach (var collection in needed.Where(collection => resample || !IsCurrent(collection)))
                Remember(collection, await new Sampler(source, method, limit).SampleAsync(collection, async, cancellation).ConfigureAwait(false));

            return (_snapshot = new(collections, [.. collections.Where(IsCurrent)], Build(collections))).Mapping;
        }
        finally
        {
            _gate.Release();
        }
    }

    /// <summary>Has each collection sampled again at its next use. Columns that the new sample lacks are kept.</summary>
    public void Refresh()
    {
        _gate.Wait();
        _stale.UnionWith(_sampled.Keys);
        _snapshot = null;
        _gate.Release();
    }

    public void Dispose() => _gate.Dispose();

    private static List<CollectionInfo> Claimants(Seq<CollectionInfo> collections, Seq<string>? names)
    {
        var bases = collections.Select(collection => (Collection: collection, Name: Names.Join(collection.Name))).ToList();
        return names is not { } wanted ? [.. collections] : [.. wanted.SelectMany(OfName).Distinct()];

        IEnumerable<CollectionInfo> OfName(string name) => (bases.Exists(table => table.Name == name)
            ? bases.Where(table => table.Name == name)
            : bases.Where(table => table.Name.Length > LongestSafePrefix || $"{name}_".StartsWith($"{table.Name}_", StringComparison.OrdinalIgnoreCase)))
            .Select(table => table.Collection);
    }

    // An empty collection has told nothing yet.
    private bool IsCurrent(CollectionInfo collection) => _sampled.TryGetValue(collection.Name, out var earlier)
        && earlier.Collection == collection && earlier.Shape.Types != StoredTypes.None && !_stale.Contains(collection.Name);

    private void Remember(CollectionInfo collection, Shape sample)
    {
        if (method != ScanMethod.All && _sampled.TryGetValue(collection.Name, out var earlier))
        {
            earlier.Shape.Add(sample);
            sample = earlier.Shape;
        }

        _sampled[collection.Name] = (collection, sample);
        _stale.Remove(collection.Name);
    }

    // A collection keeps its own name. Among nested tables the longer collection name wins, then the shorter path.
    private Mapping Build(Seq<CollectionInfo> collections)
    {
        var tables = collections.OrderBy(collection => collection.Name, StringComparer.Ordinal)
            .SelectMany(collection => new TableBuilder(collection).Build(_sampled.GetValueOrDefault(collection.Name).Shape ?? new()))
            .ToList();
        var names = Names.Unique(
            [
                .. tables.OrderBy(table => table.Path != DocumentPath.Root)
                    .ThenBy(table => table.Name != table.Collection)
                    .ThenByDescending(table => table.Collection.Length)
                    .ThenBy(table => table.Path.Names.Count)
                    .ThenBy(table => table.Path.ToString(), StringComparer.Ordinal),
            ],
            table => table.Name);

        var (discovered, waiting) = tables.Select(table => table with { Name = names[table] }).Partition(table => _sampled.ContainsKey(table.Collection));
        return new(discovered, waiting.Map(table => table.Name));
    }

    private sealed record Snapshot(Seq<CollectionInfo> Collections, HashSet<CollectionInfo> Current, Mapping Mapping);
}
