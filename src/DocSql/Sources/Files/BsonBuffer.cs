using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using DocSql.Bson;

namespace DocSql.Sources.Files;

/// <summary>A reusable buffer in which one document is written.</summary>
internal sealed class BsonBuffer
{
    // A type wrapper is written in full before it shrinks to its value, so there must be room beyond a document's limit.
    private const int MaxCapacity = 4 * FileLimits.MaxDocumentSize;

    private byte[] _bytes = new byte[1024];

    public int Length { get; private set; }

    public ref byte this[int index] => ref _bytes[index];

    public RawValue DocumentAt(int start) => RawValue.Document(_bytes, start);

    public void Truncate(int length) => Length = length;

    /// <summary>Closes the gap between two positions.</summary>
    public void Remove(int start, int end)
    {
        _bytes.AsSpan(end, Length - end).CopyTo(_bytes.AsSpan(start));
        Length -= end - start;
    }

    /// <summary>Lengthens the buffer, and returns the new bytes for the caller to fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Append(int count)
    {
        if (count > _bytes.Length - Length)
            Grow(count);

        var appended = _bytes.AsSpan(Length, count);
        Length += count;
        return appended;
    }

    /// <summary>Leaves room for a size that counts itself, as a document's does.</summary>
    public int BeginSized()
    {
        Append(sizeof(int));
        return Length - sizeof(int);
    }

    public void EndSized(int start) => BinaryPrimitives.WriteInt32LittleEndian(_bytes.AsSpan(start), Length - start);

    public void Write(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Append(bytes.Length));

    public void WriteByte(byte value) => Append(1)[0] = value;

    public void WriteInt32(int value) => BinaryPrimitives.WriteInt32LittleEndian(Append(sizeof(int)), value);

    public void WriteInt64(long value) => BinaryPrimitives.WriteInt64LittleEndian(Append(sizeof(long)), value);

    public void WriteDouble(double value) => BinaryPrimitives.WriteDoubleLittleEndian(Append(sizeof(double)), value);

    public void WriteCString(ReadOnlySpan<byte> utf8)
    {
        var target = Append(utf8.Length + 1);
        utf8.CopyTo(target);
        target[^1] = 0;
    }

    public void WriteString(ReadOnlySpan<byte> utf8)
    {
        WriteInt32(utf8.Length + 1);
        WriteCString(utf8);
    }

    private void Grow(int count)
    {
        if (count > MaxCapacity - Length)
            throw FileFaultException.TooLarge();

        Array.Resize(ref _bytes, Math.Clamp(2 * _bytes.Length, Length + count, MaxCapacity));
    }
}
