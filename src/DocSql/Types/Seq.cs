using System.Collections;
using System.Runtime.CompilerServices;

namespace DocSql.Types;

/// <summary>An immutable list that compares by its items, so that records which hold one compare by value.</summary>
[CollectionBuilder(typeof(Seq), nameof(Seq.Create))]
internal readonly struct Seq<T>(T[] items) : IReadOnlyList<T>, IEquatable<Seq<T>>
{
    private readonly T[]? _items = items;

    public int Count => Items.Length;

    private T[] Items => _items ?? [];

    public T this[int index] => Items[index];

    /// <summary>That of LINQ would walk to the index.</summary>
    public T? ElementAtOrDefault(int index) => (uint)index < (uint)Count ? Items[index] : default;

    public Seq<T> Slice(int start, int length) => new(Items[start..(start + length)]);

    public Seq<TResult> Map<TResult>(Func<T, TResult> map) => new(Array.ConvertAll(Items, item => map(item)));

    public bool StartsWith(Seq<T> prefix) => Items.AsSpan().StartsWith(prefix.Items, EqualityComparer<T>.Default);

    public bool Equals(Seq<T> other) => Items.AsSpan().SequenceEqual(other.Items, EqualityComparer<T>.Default);

    public override bool Equals(object? obj) => obj is Seq<T> other && Equals(other);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (var item in Items)
            hash.Add(item);
        return hash.ToHashCode();
    }

    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)Items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => Items.GetEnumerator();

    public static bool operator ==(Seq<T> left, Seq<T> right) => left.Equals(right);

    public static bool operator !=(Seq<T> left, Seq<T> right) => !left.Equals(right);
}

internal static class Seq
{
    public static Seq<T> Create<T>(ReadOnlySpan<T> items) => new(items.ToArray());

    public static (Seq<T> Matching, Seq<T> Others) Partition<T>(this IEnumerable<T> items, Func<T, bool> test)
    {
        List<T> matching = [], others = [];
        foreach (var item in items)
            (test(item) ? matching : others).Add(item);
        return (new([.. matching]), new([.. others]));
    }
}
