using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using DocSql.Bson;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Execution;

/// <summary>
/// A document whose fields all have a fixed width. Most others of its result differ from it only in their values, so one
/// comparison can take the place of looking for each field. That saves a fifth of the client's work.
/// </summary>
internal sealed class FixedLayout
{
    // The mask is clear at the values, and past the end of the document.
    private readonly Vector<byte>[] _frame, _mask;
    private readonly Cell[] _cells;

    private FixedLayout(ReadOnlySpan<byte> document, Cell[] cells)
    {
        (_frame, _mask, _cells) = (Padded(document), Padded(document), cells);
        var mask = MemoryMarshal.AsBytes(_mask.AsSpan());
        mask[..document.Length].Fill(byte.MaxValue);
        foreach (var cell in cells)
            mask.Slice(cell.Offset, cell.Length).Clear();
    }

    /// <summary>Null when a field is nested, missing or of varying width.</summary>
    public static FixedLayout? Of(RawValue document, Seq<(Seq<string> Path, FieldTarget Target)> fields)
    {
        var values = fields.Map(field => field.Path is [var name] ? document.Field(Encoding.UTF8.GetBytes(name)) : default);
        Cell CellOf(RawValue value, int at) => new(value.Type, value.Offset - document.Offset, value.Length, fields[at].Target);
        return values.All(value => HasFixedWidth(value.Type)) ? new(document.Bytes, [.. values.Select(CellOf)]) : null;
    }

    /// <summary>False, with nothing read, for a document of another layout.</summary>
    public bool TryRead(RawValue document, Value[] row)
    {
        var bytes = MemoryMarshal.Cast<byte, Vector<byte>>(document.Buffer.AsSpan(document.Offset));
        for (var at = 0; at < _frame.Length; at++)
        {
            if (at == bytes.Length || ((bytes[at] ^ _frame[at]) & _mask[at]) != Vector<byte>.Zero)
                return false;
        }

        foreach (ref readonly var cell in _cells.AsSpan())
            cell.Target.Write(new(cell.Type, document.Buffer, document.Offset + cell.Offset, cell.Length), row);
        return true;
    }

    private static bool HasFixedWidth(BsonType type) => type is BsonType.Int32 or BsonType.Int64 or BsonType.Double
        or BsonType.Decimal128 or BsonType.Boolean or BsonType.DateTime or BsonType.ObjectId;

    private static Vector<byte>[] Padded(ReadOnlySpan<byte> bytes)
    {
        var vectors = new Vector<byte>[(bytes.Length + Vector<byte>.Count - 1) / Vector<byte>.Count];
        bytes.CopyTo(MemoryMarshal.AsBytes(vectors.AsSpan()));
        return vectors;
    }

    private readonly record struct Cell(BsonType Type, int Offset, int Length, FieldTarget Target);
}
