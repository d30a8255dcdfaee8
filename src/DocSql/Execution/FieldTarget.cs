using System.Runtime.CompilerServices;
using DocSql.Bson;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Execution;

/// <summary>Where in a row a field goes, and as which type.</summary>
internal readonly record struct FieldTarget(int Slot, BaseType Type)
{
    /// <summary>Whether a value that does not fit stays as it is stored. If not, the server computed it, and it fails.</summary>
    public bool KeepsMisfits { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(RawValue value, Value[] row)
    {
        switch (value.Type)
        {
            case var _ when Type == BaseType.Stored:
                row[Slot] = Value.Of(value);
                break;
            case BsonType.Int32 when Type is BaseType.Integer or BaseType.BigInt:
                row[Slot] = Value.Of(value.AsInt32);
                break;
            case BsonType.Double when Type is BaseType.Double:
                row[Slot] = Value.Of(value.AsDouble);
                break;
            case BsonType.DateTime when Type is BaseType.Timestamp && Instants.InRange(value.AsInt64):
                row[Slot] = Value.Of(value.AsInt64);
                break;
            default:
                row[Slot] = KeepsMisfits ? ReadOrKeep(value) : ReadComputed(value, Type);
                break;
        }
    }

    // A server holds a TIME as a number, and may hold a DOUBLE as a long.
    public static Value ReadComputed(RawValue value, BaseType type)
    {
        if (value.Type == BsonType.Int64 && type == BaseType.Double)
            return Value.Of((double)value.AsInt64);

        var read = StoredValues.Read(value, type == BaseType.Time ? BaseType.BigInt : type);
        if (read.IsNull == value.IsNull)
            return read;

        throw new DocSqlException(SqlStates.Overflow, $"The server computed a value that does not fit {type.SqlName}.")
        {
            StoppedPipeline = true,
        };
    }

    private Value ReadOrKeep(RawValue value) => StoredValues.Read(value, Type) is { IsNull: false } read ? read : Value.Of(value);
}
