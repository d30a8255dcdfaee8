using System.Buffers.Binary;
using System.Globalization;
using System.Text.RegularExpressions;
using DocSql.Bridge.Postgres;
using DocSql.Functions;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql.Bridge.Protocol;

/// <summary>Reads the value of a parameter. No error repeats it.</summary>
internal static partial class ParameterFormat
{
    /// <summary>Whether the client has left the type to the server.</summary>
    public static bool IsUntyped(int oid) => oid is 0 or 705;

    /// <param name="number">Its position, from 1.</param>
    /// <param name="oid">Its type.</param>
    /// <param name="bytes">Null for NULL.</param>
    /// <param name="isBinary">Its format.</param>
    public static Argument Read(int number, int oid, ReadOnlyMemory<byte>? bytes, bool isBinary)
    {
        var element = PgType.ElementOf(oid);
        var type = PgType.Find(oid) ?? (element is not null ? PgType.Of(BaseType.Text) : throw new DocSqlException(
            SqlStates.NotSupported, $"The parameter ${number:D} has the type {oid:D}, which the bridge lacks. Send it as text."));
        var value = bytes is not { } given ? Value.Null
            : !isBinary ? FromText(Message.Decode(given.Span), type)
            : element is null ? FromBinary(given.Span, type)
            : FromArray(given.Span, element);
        return bytes is null || !value.IsNull
            ? Argument.Of($"{number:D}", value, type.Base)
            : throw new DocSqlException(SqlStates.BadCast, $"The parameter ${number:D} is not a valid {type.SqlName}.");
    }

    // A timestamp without a zone ignores one that is written, as it does in PostgreSQL.
    private static Value FromText(string text, PgType type) => type.Base switch
    {
        BaseType.Binary when text.Contains('\\') => PgType.BytesIn(text) is { } bytes ? Value.Of(bytes) : Value.Null,
        _ => Casts.Find(BaseType.Text, type.Base, orNull: true)!.Evaluate!(
            [Value.Of(type.Base.IsTemporal && type.Oid != PgType.TimestampWithZone ? Zone().Replace(text, "") : text)]),
    };

    private static Value FromBinary(ReadOnlySpan<byte> bytes, PgType type)
    {
        static Value Instant(Int128 milliseconds) => Instants.InRange(milliseconds) ? Value.Of((long)milliseconds) : Value.Null;
        static long Milliseconds(long microseconds) => (microseconds / 1000) - (microseconds % 1000 < 0 ? 1 : 0);

        var whole = bytes.Length switch
        {
            1 => bytes[0],
            2 => BinaryPrimitives.ReadInt16BigEndian(bytes),
            4 => BinaryPrimitives.ReadInt32BigEndian(bytes),
            >= 8 => BinaryPrimitives.ReadInt64BigEndian(bytes),
            _ => 0,
        };
        return type.Base switch
        {
            BaseType.Text when type.Oid != PgType.Uuid => Value.Of(Message.Decode(bytes)),
            BaseType.Binary => Value.Of(bytes.ToArray()),
            BaseType.Decimal => NumericFormat.Read(bytes) is { } number ? Value.Of(number) : Value.Null,
            _ when bytes.Length != type.Length => Value.Null,
            BaseType.Text => Value.Of(new Guid(bytes, bigEndian: true).ToString()),
            BaseType.Boolean => Value.Of(whole != 0),
            BaseType.Double when type.Oid == PgType.Float4 => FromText(
                BinaryPrimitives.ReadSingleBigEndian(bytes).ToString("R", CultureInfo.InvariantCulture),
                PgType.Of(BaseType.Double)),
            BaseType.Double => Value.Of(BitConverter.Int64BitsToDouble(whole)),
            BaseType.Date => Instant(RowFormat.Epoch + (Int128)whole * Instants.Day),
            BaseType.Timestamp => Instant(RowFormat.Epoch + Milliseconds(whole)),
            BaseType.Time => Milliseconds(whole) is >= 0 and < Instants.Day and var time ? Value.Of(time) : Value.Null,
            BaseType.Interval => whole / 1000 + BinaryPrimitives.ReadInt32BigEndian(bytes[8..]) * Instants.Day is var length
                && BinaryPrimitives.ReadInt32BigEndian(bytes[12..]) == 0 && BaseType.Interval.Holds(length)
                    ? Value.Of(length)
                    : Value.Null,
            _ => Value.Of(whole),
        };
    }

    private static Value FromArray(ReadOnlySpan<byte> bytes, PgType element)
    {
        var array = new Message(' ', bytes.ToArray());
        var (dimensions, _, _) = (array.Int32(), array.Int32(), array.Int32());
        if (dimensions is not (0 or 1))
            return Value.Null;

        List<string?> elements = [];
        for (var (count, _) = dimensions == 0 ? default : (array.Int32(), array.Int32()); elements.Count < count;)
        {
            var item = array.Sized();
            if (item is { } given && FromBinary(given.Span, element) is var value && !value.IsNull)
                elements.Add(ValueText.Format(value, element.Base));
            else if (item is null)
                elements.Add(null);
            else
                return Value.Null;
        }

        return Value.Of(PgArrays.Format(elements));
    }

    [GeneratedRegex(@"(?<=:[0-9.]+| ) ?(Z|[+-][0-9]{2}(:?[0-9]{2})?)\z")]
    private static partial Regex Zone();
}
