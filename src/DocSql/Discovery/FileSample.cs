using DocSql.Bson;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>Chooses documents from a file as they go by: at random, or those with the least or the greatest keys.</summary>
internal sealed class FileSample(ScanMethod method, int limit)
{
    // The same file gives the same sample.
    private readonly Random _random = new(1);

    // The first to be pushed out is on top.
    private readonly PriorityQueue<(RawValue Document, long Position), Value> _chosen = new(Comparer<Value>.Create((a, b) =>
        method == ScanMethod.IdForward ? ValueOrder.Compare(b, a) : ValueOrder.Compare(a, b)));

    private long _position;

    /// <summary>Those of all documents, also of the ones that are not chosen.</summary>
    public Shape Keys { get; } = new();

    public void Offer(RawValue document)
    {
        var id = document.Field("_id"u8);
        Keys.Add(id);
        var rank = method == ScanMethod.Random ? Value.Of(_random.NextDouble()) : Value.Of(id);
        if (_chosen.Count == limit)
        {
            if (_chosen.TryPeek(out _, out var worst) && _chosen.Comparer.Compare(rank, worst) <= 0)
                return;
            _chosen.Dequeue();
        }

        _chosen.Enqueue((document.Detach(), _position++), rank.Detach());
    }

    public void AddTo(Action<RawValue> see)
    {
        var inOrder = method == ScanMethod.Random
            ? _chosen.UnorderedItems.OrderBy(item => item.Element.Position)
            : _chosen.UnorderedItems.OrderByDescending(item => item.Priority, _chosen.Comparer);
        foreach (var (chosen, _) in inOrder)
            see(chosen.Document);
    }
}
