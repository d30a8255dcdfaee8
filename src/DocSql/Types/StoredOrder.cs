using System.Buffers.Binary;
using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Types;

/// <summary>BSON order, as a server compares whole values: by class of type first, then by content.</summary>
internal static class StoredOrder
{
    public static int Compare(RawValue left, RawValue right)
    {
        var byClass = Rank(left.Type) - Rank(right.Type);
        return byClass != 0 ? byClass : left.Type switch
        {
            BsonType.Int32 or BsonType.Int64 or BsonType.Double or BsonType.Decimal128 =>
                ValueOrder.Compare(StoredValues.Number(left), StoredValues.Number(right)),
            BsonType.String or BsonType.Symbol or BsonType.JavaScript => left.Utf8.SequenceCompareTo(right.Utf8),
            BsonType.Document or BsonType.Array => CompareElements(left, right),
            BsonType.Binary when left.Length != right.Length => left.Length - right.Length,
            BsonType.DateTime => left.AsInt64.CompareTo(right.AsInt64),
            BsonType.Timestamp => BinaryPrimitives.ReadUInt64LittleEndian(left.Bytes)
                .CompareTo(BinaryPrimitives.ReadUInt64LittleEndian(right.Bytes)),
            _ => left.Bytes.SequenceCompareTo(right.Bytes),
        };
    }

    public static int HashOf(RawValue value)
    {
        if (StoredValues.Number(value) is { IsNull: false } number)
            return number.GetHashCode();

        var hash = new HashCode();
        if (value.Type is BsonType.Document or BsonType.Array)
        {
            foreach (var element in value)
                hash.Add(HashOf(element));
        }
        else
        {
            hash.AddBytes(value.Bytes);
        }

        return hash.ToHashCode();
    }

    private static int CompareElements(RawValue left, RawValue right)
    {
        RawElements ours = new(left), theirs = new(right);
        while (true)
        {
            bool more = ours.MoveNext(), otherMore = theirs.MoveNext();
            if (!more || !otherMore)
                return more.CompareTo(otherMore);

            var order = Rank(ours.Current.Type) - Rank(theirs.Current.Type);
            if (order == 0)
                order = ours.Name.SequenceCompareTo(theirs.Name);
            if (order == 0)
                order = Compare(ours.Current, theirs.Current);
            if (order != 0)
                return order;
        }
    }

    private static int Rank(BsonType type) => type switch
    {
        BsonType.MinKey => 0,
        RawValue.Missing or BsonType.Undefined => 1,
        BsonType.Null => 2,
        BsonType.Int32 or BsonType.Int64 or BsonType.Double or BsonType.Decimal128 => 3,
        BsonType.String or BsonType.Symbol => 4,
        BsonType.Document => 5,
        BsonType.Array => 6,
        BsonType.Binary => 7,
        BsonType.ObjectId => 8,
        BsonType.Boolean => 9,
        BsonType.DateTime => 10,
        BsonType.Timestamp => 11,
        BsonType.RegularExpression => 12,
        BsonTypes.DbPointer => 13,
        BsonType.JavaScript => 14,
        BsonType.JavaScriptWithScope => 15,
        _ => 16,
    };
}
