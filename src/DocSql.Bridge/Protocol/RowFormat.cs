using System.Text;
using DocSql.Binding;
using DocSql.Bridge.Postgres;
using DocSql.Types;

namespace DocSql.Bridge.Protocol;

/// <summary>Writes the description and the rows of one result, each column as text or in binary.</summary>
internal sealed class RowFormat
{
    /// <summary>PostgreSQL counts from the year 2000.</summary>
    public const long Epoch = 946_684_800_000;

    private readonly Seq<ResultColumn> _columns;
    private readonly bool[] _isBinary;
    private readonly Seq<PgType> _types;

    /// <param name="columns">Those of the result.</param>
    /// <param name="formats">None for text, one for all columns, or one for each. 1 is binary.</param>
    public RowFormat(Seq<ResultColumn> columns, Seq<int> formats)
    {
        if (formats.Count > 1 && formats.Count != columns.Count)
            throw new DocSqlException(
                BridgeStates.ProtocolViolation, $"There are {formats.Count} formats for {columns.Count} columns.");
        if (columns.Count > short.MaxValue)
            throw new DocSqlException(
                SqlStates.PastLimit, $"A result can have {short.MaxValue:D} columns at most. Select fewer.");
        (_columns, _isBinary) = (columns, [.. columns.Select((_, at) => IsBinary(formats, at))]);
        _types = columns.Map(column => PgType.Of(column.Type));
    }

    public static bool IsBinary(Seq<int> formats, int at) => formats is not [] && formats[formats.Count == 1 ? 0 : at] == 1;

    // With no table's number, or psqlODBC would look each column up in the catalog.
    public void Describe(MessageWriter writer)
    {
        writer.Start('T').Int16(_columns.Count);
        foreach (var (at, column) in _columns.Index())
        {
            var type = _types[at];
            writer.Text(Syntax.Name.Shortened(column.Name)).Int32(0).Int16(0)
                .Int32(type.Oid).Int16(type.Length).Int32(-1).Int16(_isBinary[at] ? 1 : 0);
        }

        writer.End();
    }

    public void Write(MessageWriter writer, Queries.Result row)
    {
        writer.Start('D').Int16(_columns.Count);
        for (var at = 0; at < _isBinary.Length; at++)
        {
            var (value, type) = (row[at], _columns[at].Type.Base);
            if (value.Kind == ValueKind.Decimal && _columns[at].Origin is null)
                value = Value.Of(NumericFormat.ForClients(value.AsDecimal));

            if (value.IsNull)
                writer.Int32(-1);
            else if (_isBinary[at] && _types[at].Category == 'A')
                WriteArray(writer, PgArrays.Parse(value.AsText), _types[at]);
            else if (_isBinary[at])
                WriteBinary(writer, value, type);
            else
                writer.Sized(type == BaseType.Boolean ? value.IsTrue ? "t" : "f" : ValueText.Format(value, type));
        }

        writer.End();
    }

    private static void WriteArray(MessageWriter writer, Seq<string?> items, PgType type)
    {
        var element = type.Element!;
        var length =
            items.Sum(item => item is null ? 4 : 4 + (element.Length > 0 ? element.Length : Encoding.UTF8.GetByteCount(item)));
        writer.Int32(20 + length).Int32(1).Int32(items.Contains(null) ? 1 : 0).Int32(element.Oid)
            .Int32(items.Count).Int32(type.Oid == PgType.Vector ? 0 : 1);
        foreach (var item in items)
        {
            if (item is null)
                writer.Int32(-1);
            else
                WriteBinary(writer, PgArrays.Read(item, element.Base), element.Base);
        }
    }

    private static void WriteBinary(MessageWriter writer, in Value value, BaseType type)
    {
        if (type == BaseType.Decimal)
        {
            NumericFormat.Write(writer, value.AsDecimal);
            return;
        }

        var whole = value.AsInteger;
        _ = type switch
        {
            BaseType.Boolean => writer.Int32(1).Byte((byte)whole),
            BaseType.TinyInt or BaseType.SmallInt => writer.Int32(2).Int16((int)whole),
            BaseType.Integer => writer.Int32(4).Int32((int)whole),
            BaseType.BigInt => writer.Int32(8).Int64(whole),
            BaseType.Double => writer.Int32(8).Int64(BitConverter.DoubleToInt64Bits(value.AsDouble)),
            BaseType.Binary => writer.Int32(value.AsBinary.Length).Bytes(value.AsBinary),
            BaseType.Date => writer.Int32(4).Int32((int)((whole - Epoch) / Instants.Day)),
            BaseType.Time => writer.Int32(8).Int64(whole * 1000),
            BaseType.Timestamp => writer.Int32(8).Int64((whole - Epoch) * 1000),
            BaseType.Interval => writer.Int32(16).Int64(whole % Instants.Day * 1000).Int32((int)(whole / Instants.Day)).Int32(0),
            _ => writer.Sized(ValueText.Format(value, type)),
        };
    }
}
