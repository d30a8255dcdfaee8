namespace DocSql.Types;

/// <summary>What a value is. BOOLEAN to DECIMAL are in order of promotion.</summary>
internal enum BaseType
{
    /// <summary>The literal NULL, which fits anywhere.</summary>
    Null,
    Boolean,
    TinyInt,
    SmallInt,
    Integer,
    BigInt,
    Double,
    Decimal,
    Text,
    Binary,
    Date,
    Time,
    Timestamp,

    /// <summary>A fixed length of time, in milliseconds. It has no months.</summary>
    Interval,

    /// <summary>A field of several types. Users see VARCHAR, but each value remembers what it was stored as.</summary>
    Mixed,

    /// <summary>BSON as it lies in a document, before a column's type applies. Never a result.</summary>
    Stored,
}

internal static class BaseTypes
{
    extension(BaseType type)
    {
        public bool IsInteger => type is >= BaseType.TinyInt and <= BaseType.BigInt;

        public bool IsNumber => type is >= BaseType.TinyInt and <= BaseType.Decimal;

        public bool IsNumberOrBoolean => type is >= BaseType.Boolean and <= BaseType.Decimal;

        public bool IsTemporal => type is BaseType.Date or BaseType.Time or BaseType.Timestamp;

        public string SqlName => type switch
        {
            BaseType.Null or BaseType.Text or BaseType.Mixed => "VARCHAR",
            BaseType.Binary => "VARBINARY",
            _ => type.ToString().ToUpperInvariant(),
        };

        public (long Min, long Max) Range => type switch
        {
            BaseType.Boolean => (0, 1),
            BaseType.TinyInt => (sbyte.MinValue, sbyte.MaxValue),
            BaseType.SmallInt => (short.MinValue, short.MaxValue),
            BaseType.Integer => (int.MinValue, int.MaxValue),
            BaseType.Interval => (-Intervals.Max, Intervals.Max),
            _ => (long.MinValue, long.MaxValue),
        };

        public bool Holds(Int128 integer) => integer >= type.Range.Min && integer <= type.Range.Max;
    }
}
