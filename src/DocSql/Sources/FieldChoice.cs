using System.Runtime.CompilerServices;

namespace DocSql.Sources;

/// <summary>The fields at the top of a document that a query reads. A source may leave the others out.</summary>
internal sealed class FieldChoice(IEnumerable<byte[]> utf8Names)
{
    private readonly byte[][] _names = [.. utf8Names];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(ReadOnlySpan<byte> name)
    {
        foreach (var chosen in _names)
        {
            if (chosen.Length == name.Length && name.SequenceEqual(chosen))
                return true;
        }

        return false;
    }
}
