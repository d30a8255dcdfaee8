using System.Collections.Concurrent;
using DocSql.Catalog;
using DocSql.Discovery.Stored;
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
    private readonly SemaphoreSlim _gate = new(1);
    private readonly Sampler _sampler = new(source, method, limit);
    private readonly Dictionary<string, Sample> _samples = [];
    private readonly HashSet<string> _stale = [];
    private volatile Snapshot? _snapshot;

    /// <summary>Tables whose choice of map or object is to be followed.</summary>
    public Seq<TableMapping> Precedents { get; init; }

    /// <summary>Is told before each collection is read, and then with a count now and then.</summary>
    public Action<CollectionInfo, long>? Progress { get; init; }

    /// <summary>What has been seen in each collection. For one thread, once the sampling is over.</summary>
    public Dictionary<string, Shape> Shapes => _samples.ToDictionary(entry => entry.Key, entry => entry.Value.Shape);

    /// <summary>A mapping in which each of the names means what it would if everything had been discovered.</summary>
    /// <param name="names">Those of tables, in any letter case. Null for all tables.</param>
    /// <param name="isDoubted">Whether to look again, because something was not found in what is known.</param>
    /// <param name="async">False to block.</param>
    /// <param name="cancellation">Stops the sampling.</param>
    public async ValueTask<Mapping> GetAsync(Seq<string>? names, bool isDoubted, bool async, CancellationToken cancellation)
    {
        var known = _snapshot;
        var collections = known is null || names is null || isDoubted || source is FileSource
            ? [.. (await source.ListAsync(async, cancellation).ConfigureAwait(false)).Where(HoldsData)]
            : known.Claimants.Collections;
        var claimants = known?.Claimants.Collections == collections ? known.Claimants : new(collections);
        IEnumerable<CollectionInfo> likely = names?.SelectMany(claimants.OfWhole) ?? collections;

        // A file says when it has changed.
        var resample = isDoubted && source is not FileSource;
        if (!resample && known?.Claimants == claimants && likely.Concat(known.Unlikely(names)).All(known.Current.Contains))
            return known.Mapping;

        if (async)
            await _gate.WaitAsync(cancellation).ConfigureAwait(false);
        else
            _gate.Wait(cancellation);

        try
        {
            var snapshot = await SampleAsync(likely).ConfigureAwait(false);
            var others = snapshot.Unlikely(names).Except(likely).ToList();
            return (others is [] ? snapshot : await SampleAsync(others).ConfigureAwait(false)).Mapping;
        }
        finally
        {
            _gate.Release();
        }

        async ValueTask<Snapshot> SampleAsync(IEnumerable<CollectionInfo> needed)
        {
            foreach (var collection in needed.Distinct().Where(collection => resample || !IsCurrent(collection)))
            {
                var shape = Outline(collection);
                await _sampler.SampleAsync(collection, shape, Progress, async, cancellation).ConfigureAwait(false);

                // A mistyped name must not change the types that other connections rely on.
                if (names is null || !IsCurrent(collection) || HasNewColumns(collection, shape))
                    Remember(collection, shape);
            }

            return _snapshot = new(claimants, [.. collections.Where(IsCurrent)], Build(collections, sample => sample.Tables));
        }
    }

    /// <summary>What <see cref="GetAsync"/> would give for those names without reading anything, or null.</summary>
    public Mapping? Settled(Seq<string> names) =>
        source is not FileSource && _snapshot is { } known && names.All(known.IsSettled) ? known.Mapping : null;

    /// <summary>The tables that there would be if the documents held only some of their types.</summary>
    /// <param name="typesAt">Those of a place in a collection. None stands for all.</param>
    public Mapping Narrowed(Func<string, DocumentPath, StoredTypes> typesAt)
    {
        _gate.Wait();
        try
        {
            return Build(
                _snapshot?.Claimants.Collections ?? [.. _samples.Values.Select(sample => sample.Collection)],
                sample => new TableBuilder(sample.Collection)
                    .Build(sample.Shape.Narrowed(path => typesAt(sample.Collection.Name, path), DocumentPath.Root)));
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
        _stale.UnionWith(_samples.Keys);
        _snapshot = null;
        _gate.Release();
    }

    public void Dispose() => _gate.Dispose();

    private static bool HoldsData(CollectionInfo collection) =>
        collection.Name is not (StoredSchemas.Collection or JdbcSchemas.Versions or JdbcSchemas.Tables);

    // A query that works must not break because documents have gone. But a file that was read whole has been replaced.
    private Sample? Lasting(CollectionInfo collection) =>
        (source, method) is (FileSource, ScanMethod.All) ? null : _samples.GetValueOrDefault(collection.Name);

    private Shape Outline(CollectionInfo collection)
    {
        var shape = Shape.OfDocuments();
        var given = Precedents.Where(table => table.Collection == collection.Name);
        foreach (var table in given.Concat(Lasting(collection)?.Tables ?? []))
            shape.Follow(table);
        return shape;
    }

    // An empty collection has told nothing yet.
    private bool IsCurrent(CollectionInfo collection) => _samples.TryGetValue(collection.Name, out var earlier)
        && earlier.Collection == collection && earlier.Shape.Count > 0 && !_stale.Contains(collection.Name);

    private bool HasNewColumns(CollectionInfo collection, Shape shape)
    {
        static IEnumerable<(DocumentPath, DocumentPath)> Places(Seq<TableMapping> tables) =>
            tables.SelectMany(table => table.Columns.Select(column => (table.Path, column.Path)));

        var (earlier, merged) = (_samples[collection.Name], Shape.OfDocuments());
        merged.Add(earlier.Shape);
        merged.Add(shape);
        merged.Settle();
        return Places(new TableBuilder(collection).Build(merged)).Except(Places(earlier.Tables)).Any();
    }

    private void Remember(CollectionInfo collection, Shape shape)
    {
        if (Lasting(collection) is { } earlier)
        {
            earlier.Shape.Add(shape);
            shape = earlier.Shape;
        }

        shape.Settle();
        _samples[collection.Name] = new(collection, shape, new TableBuilder(collection).Build(shape));
        _stale.Remove(collection.Name);
    }

    private Mapping Build(Seq<CollectionInfo> collections, Func<Sample, Seq<TableMapping>> tablesOf)
    {
        Seq<TableMapping> tables =
        [
            .. collections.OrderBy(collection => collection.Name, StringComparer.Ordinal).SelectMany(collection =>
                _samples.TryGetValue(collection.Name, out var sample)
                    ? tablesOf(sample)
                    : new TableBuilder(collection).Build(new())),
        ];
        var (discovered, waiting) = Names.Settle(tables).Partition(table => _samples.ContainsKey(table.Collection));
        var undiscovered = waiting.Map(table => table.Name);

        // Plans are cached for an instance, so a sample that tells nothing new must not make another.
        return _snapshot?.Mapping is { } last && last.Tables == discovered && last.Undiscovered == undiscovered
            ? last
            : new(discovered, undiscovered);
    }

    private sealed record Sample(CollectionInfo Collection, Shape Shape, Seq<TableMapping> Tables);

    private sealed record Snapshot(Claimants Claimants, HashSet<CollectionInfo> Current, Mapping Mapping)
    {
        private readonly HashSet<string> _whole = [.. Mapping.Tables.Where(Names.IsWhole).Select(table => table.Name)];
        private readonly ConcurrentDictionary<string, bool> _settled = [];

        public bool IsSettled(string name) =>
            _whole.Contains(name) && _settled.GetOrAdd(name, whole => Claimants.OfWhole(whole).All(Current.Contains));

        /// <summary>A whole name wins over a shortened one, so only the other names have more claimants.</summary>
        public IEnumerable<CollectionInfo> Unlikely(Seq<string>? names) =>
            names?.Where(name => !_whole.Contains(name)).SelectMany(Claimants.OfShortened) ?? [];
    }
}
