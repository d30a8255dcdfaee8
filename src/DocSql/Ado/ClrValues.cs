using System.Data;
using System.Globalization;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Ado;

/// <summary>How SQL's types and values appear in .NET.</summary>
internal static class ClrValues
{
    public static Type TypeOf(BaseType type) => type switch
    {
        BaseType.Boolean => typeof(bool),
        BaseType.TinyInt => typeof(sbyte),
        BaseType.SmallInt => typeof(short),
        BaseType.Integer => typeof(int),
        BaseType.BigInt => typeof(long),
        BaseType.Double => typeof(double),
        BaseType.Decimal => typeof(decimal),
        BaseType.Binary => typeof(byte[]),
        BaseType.Date or BaseType.Timestamp => typeof(DateTime),
        BaseType.Time or BaseType.Interval => typeof(TimeSpan),
        _ => typeof(string),
    };

    public static DbType DbTypeOf(BaseType type) => type switch
    {
        BaseType.Boolean => DbType.Boolean,
        BaseType.TinyInt => DbType.SByte,
        BaseType.SmallInt => DbType.Int16,
        BaseType.Integer => DbType.Int32,
        BaseType.BigInt => DbType.Int64,
        BaseType.Double => DbType.Double,
        BaseType.Decimal => DbType.Decimal,
        BaseType.Binary => DbType.Binary,
        BaseType.Date => DbType.Date,
        BaseType.Time or BaseType.Interval => DbType.Time,
        BaseType.Timestamp => DbType.DateTime,
        _ => DbType.String,
    };

    /// <summary>Null for <see cref="DbType.Object"/>, which says nothing.</summary>
    public static BaseType? Of(DbType type) => type switch
    {
        DbType.Object => null,
        DbType.Boolean => BaseType.Boolean,
        DbType.SByte => BaseType.TinyInt,
        DbType.Byte or DbType.Int16 => BaseType.SmallInt,
        DbType.UInt16 or DbType.Int32 => BaseType.Integer,
        DbType.UInt32 or DbType.Int64 => BaseType.BigInt,
        DbType.Single or DbType.Double => BaseType.Double,
        DbType.UInt64 or DbType.Decimal or DbType.Currency or DbType.VarNumeric => BaseType.Decimal,
        DbType.Binary => BaseType.Binary,
        DbType.Date => BaseType.Date,
        DbType.Time => BaseType.Time,
        DbType.DateTime or DbType.DateTime2 or DbType.DateTimeOffset => BaseType.Timestamp,
        _ => BaseType.Text,
    };

    /// <summary>Null for a value that SQL has no type for. A DateTime of no kind is taken as UTC.</summary>
    public static (Value Value, BaseType Type)? FromClr(object? value) => value switch
    {
        null or DBNull => (Value.Null, BaseType.Null),
        bool truth => (Value.Of(truth), BaseType.Boolean),
        sbyte whole => (Value.Of(whole), BaseType.TinyInt),
        byte whole => (Value.Of(whole), BaseType.SmallInt),
        short whole => (Value.Of(whole), BaseType.SmallInt),
        ushort whole => (Value.Of(whole), BaseType.Integer),
        int whole => (Value.Of(whole), BaseType.Integer),
        uint whole => (Value.Of(whole), BaseType.BigInt),
        long whole => (Value.Of(whole), BaseType.BigInt),
        ulong whole => (Value.Of(Numeric.Of((Int128)whole)), BaseType.Decimal),
        Half real => (Value.Of((double)real), BaseType.Double),
        float real => (Value.Of(real), BaseType.Double),
        double real => (Value.Of(real), BaseType.Double),
        decimal exact => (Value.Of(Numeric.Of(exact)), BaseType.Decimal),
        Decimal128 exact => (Value.Of(Numeric.Of(exact)), BaseType.Decimal),
        string or char or Guid or ObjectId => (Value.Of(value.ToString()!), BaseType.Text),
        char[] letters => (Value.Of(new string(letters)), BaseType.Text),
        byte[] bytes => (Value.Of([.. bytes]), BaseType.Binary),
        ArraySegment<byte> bytes => (Value.Of(bytes.AsSpan().ToArray()), BaseType.Binary),
        Memory<byte> bytes => (Value.Of(bytes.ToArray()), BaseType.Binary),
        ReadOnlyMemory<byte> bytes => (Value.Of(bytes.ToArray()), BaseType.Binary),
        DateTime { Kind: DateTimeKind.Local } time => FromClr(time.ToUniversalTime()),
        DateTime time => (Value.Of(Instants.Of(time)), BaseType.Timestamp),
        DateTimeOffset time => (Value.Of(Instants.Of(time.UtcDateTime)), BaseType.Timestamp),
        DateOnly date => (Value.Of(Instants.Of(date.ToDateTime(default))), BaseType.Date),
        TimeOnly time => (Value.Of(time.Ticks / TimeSpan.TicksPerMillisecond), BaseType.Time),
        TimeSpan time => (Value.Of(time.Ticks / TimeSpan.TicksPerMillisecond), BaseType.Interval),
        Enum member => FromClr(Convert.ChangeType(member, member.GetTypeCode(), CultureInfo.InvariantCulture)),
        _ => null,
    };

    public static object ToClr(in Value value, BaseType type) => value.IsNull ? DBNull.Value : type switch
    {
        BaseType.Boolean => value.IsTrue,
        BaseType.TinyInt => (sbyte)value.AsInteger,
        BaseType.SmallInt => (short)value.AsInteger,
        BaseType.Integer => (int)value.AsInteger,
        BaseType.BigInt => value.AsInteger,
        BaseType.Double => value.AsDouble,
        BaseType.Decimal => ToDecimal(value.AsDecimal),
        BaseType.Binary => value.AsBinary.Clone(),
        BaseType.Date or BaseType.Timestamp => Instants.ToDateTime(value.AsInteger),
        BaseType.Time or BaseType.Interval => TimeSpan.FromMilliseconds(value.AsInteger),
        _ => ValueText.Format(value, type),
    };

    public static decimal ToDecimal(Numeric number) => number.ToDecimal() ?? throw new DocSqlException(
        SqlStates.Overflow,
        "A DECIMAL does not fit System.Decimal. Read it with GetFieldValue<Decimal128>, or CAST it to DOUBLE or VARCHAR.");
}
