using MongoDB.Bson;

namespace DocSql.Bson;

internal static class BsonTypes
{
    /// <summary>Deprecated, and absent from the driver's enumeration, but found in old dumps.</summary>
    public const BsonType DbPointer = (BsonType)0x0C;

    /// <summary>How deeply documents and arrays may nest. No supported server stores more.</summary>
    public const int MaxDepth = 200;
}
