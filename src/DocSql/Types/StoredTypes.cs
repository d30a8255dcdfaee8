using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Types;

/// <summary>A set of BSON types. The names, in camel case, are those of <c>$type</c> and of the mapping file.</summary>
[Flags]
internal enum StoredTypes
{
    None = 0,
    Bool = 1 << 0,
    Int = 1 << 1,
    Long = 1 << 2,
    Double = 1 << 3,
    Decimal = 1 << 4,
    String = 1 << 5,
    ObjectId = 1 << 6,
    Uuid = 1 << 7,
    BinData = 1 << 8,
    Date = 1 << 9,
    Timestamp = 1 << 10,
    Object = 1 << 11,
    Array = 1 << 12,

    /// <summary>Regular expressions, code, and the other types that only JSON can show.</summary>
    Other = 1 << 13,
}

internal static class StoredTypeRules
{
    /// <summary>The last subtype that is read as plain bytes, besides <see cref="BsonBinarySubType.UserDefined"/>.</summary>
    public const BsonBinarySubType LastStandardSubType = (BsonBinarySubType)9;

    extension(RawValue value)
    {
        public StoredTypes StoredType => value.Type switch
        {
            RawValue.Missing or BsonType.Null or BsonType.Undefined => StoredTypes.None,
            BsonType.Boolean => StoredTypes.Bool,
            BsonType.Int32 => StoredTypes.Int,
            BsonType.Int64 => StoredTypes.Long,
            BsonType.Double => StoredTypes.Double,
            BsonType.Decimal128 => StoredTypes.Decimal,
            BsonType.String => StoredTypes.String,
            BsonType.ObjectId => StoredTypes.ObjectId,
            BsonType.Binary when value.IsUuid => StoredTypes.Uuid,
            BsonType.Binary when value.BinarySubType is <= LastStandardSubType or BsonBinarySubType.UserDefined =>
                StoredTypes.BinData,
            BsonType.DateTime => StoredTypes.Date,
            BsonType.Timestamp => StoredTypes.Timestamp,
            BsonType.Document => StoredTypes.Object,
            BsonType.Array => StoredTypes.Array,
            _ => StoredTypes.Other,
        };
    }

    extension(StoredTypes types)
    {
        public IEnumerable<string> Names => Enum.GetValues<StoredTypes>()
            .Where(type => types.HasAny(type))
            .Select(type => System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(type.ToString()));

        /// <summary>The narrowest column type that holds them all.</summary>
        public BaseType Promoted => types switch
        {
            StoredTypes.None => BaseType.Mixed,
            StoredTypes.String or StoredTypes.ObjectId or StoredTypes.Uuid => BaseType.Text,
            _ when types.HasAny(StoredTypes.BinData) && !types.HasAny(StoredTypes.Other) => BaseType.Binary,
            _ when types.AreAll(StoredTypes.Date | StoredTypes.Timestamp) => BaseType.Timestamp,
            _ when types.AreAll(StoredTypes.Bool) => BaseType.Boolean,
            _ when types.AreAll(StoredTypes.Bool | StoredTypes.Int) => BaseType.Integer,
            _ when types.AreAll(StoredTypes.Bool | StoredTypes.Int | StoredTypes.Long) => BaseType.BigInt,
            _ when types.AreAll(StoredTypes.Bool | StoredTypes.Int | StoredTypes.Double) => BaseType.Double,
            _ when types.AreAll(
                StoredTypes.Bool | StoredTypes.Int | StoredTypes.Long | StoredTypes.Double | StoredTypes.Decimal) =>
                BaseType.Decimal,
            _ => BaseType.Mixed,
        };

        public bool HasAny(StoredTypes others) => (types & others) != 0;

        public bool AreAll(StoredTypes allowed) => (types & ~allowed) == 0;
    }
}
