using System.Runtime.CompilerServices;

namespace DocSql.Sources;

/// <summary>The fields at the top of a document that a query reads. A source may leave the others out.</summary>
internal sealed class FieldChoice(IEnumerable<byte[]> utf8Names)
{
    private readonly byte[][] _names = [.. utf8Names];

    public int Count => _names.Length;

    public bool Contains(ReadOnlySpan<byte> name) => IndexOf(name) >= 0;

    /// <summary>Negative for a field that is not chosen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(ReadOnlySpan<byte> name)
    {
        for (var at = 0; at < _names.Length; at++)
        {
            if (_names[at] is var chosen && chosen.Length == name.Length && name.SequenceEqual(chosen))
                return at;
        }

        return -1;
    }
}
