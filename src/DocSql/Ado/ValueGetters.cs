using DocSql.Binding;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Ado;

/// <summary>
/// Reads a value as the .NET type that a program asks for. Float, double and decimal take the nearest number.
/// Any other conversion that would lose something is refused.
/// </summary>
internal readonly ref struct ValueGetters(ref readonly Value cell, ResultColumn column)
{
    private readonly ref readonly Value _value = ref cell;

    private BaseType Type => _value.IsNull ? BaseType.Null : column.Type.Base;

    public bool AsBoolean() => Type == BaseType.Boolean ? _value.IsTrue : throw Refused<bool>();

    public T AsInteger<T>()
        where T : System.Numerics.IBinaryInteger<T> =>
        !Type.IsNumber ? throw Refused<T>()
        : _value.Kind == ValueKind.Integer ? T.CreateChecked(_value.AsInteger)
        : StoredValues.Narrow(_value, BaseType.BigInt) is { IsNull: false } whole ? T.CreateChecked(whole.AsInteger)
        : _value.Kind == ValueKind.Decimal && WholeDecimal(_value.AsDecimal) is { } large ? T.CreateChecked(large)
        : throw Refused<T>();

    public double AsDouble() => Type switch
    {
        BaseType.Double => _value.AsDouble,
        BaseType.Decimal => _value.AsDecimal.ToDouble(),
        { IsInteger: true } => _value.AsInteger,
        _ => throw Refused<double>(),
    };

    public decimal AsDecimal() => Type.IsInteger ? _value.AsInteger : ClrValues.ToDecimal(AsNumeric<decimal>());

    public string AsString() =>
        Type is BaseType.Text or BaseType.Mixed ? ValueText.Format(_value, Type) : throw Refused<string>();

    public char AsChar() => AsString() is [var only] ? only : throw Refused<char>();

    public byte[] AsBytes() => Type == BaseType.Binary ? _value.AsBinary : throw Refused<byte[]>();

    public DateTime AsDateTime() =>
        Type is BaseType.Date or BaseType.Timestamp ? Instants.ToDateTime(_value.AsInteger) : throw Refused<DateTime>();

    public TimeSpan AsTimeSpan() =>
        Type is BaseType.Time or BaseType.Interval ? TimeSpan.FromMilliseconds(_value.AsInteger) : throw Refused<TimeSpan>();

    public Guid AsGuid() =>
        Type is BaseType.Text or BaseType.Mixed && Guid.TryParse(AsString(), out var uuid) ? uuid : throw Refused<Guid>();

    // The JIT keeps only the branch of each value type, and so boxes nothing.
    public T As<T>()
    {
        if (typeof(T) == typeof(object))
            return (T)ClrValues.ToClr(_value, Type);
        if (_value.IsNull)
        {
            return Nullable.GetUnderlyingType(typeof(T)) is not null ? default!
                : DBNull.Value is T none ? none
                : throw Refused<T>();
        }

        return typeof(T) == typeof(int) ? (T)(object)AsInteger<int>()
            : typeof(T) == typeof(long) ? (T)(object)AsInteger<long>()
            : typeof(T) == typeof(double) ? (T)(object)AsDouble()
            : typeof(T) == typeof(bool) ? (T)(object)AsBoolean()
            : typeof(T) == typeof(DateTime) ? (T)(object)AsDateTime()
            : (T)(Boxed(Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T)) ?? throw Refused<T>());
    }

    private object? Boxed(Type wanted) => System.Type.GetTypeCode(wanted) switch
    {
        _ when wanted.IsEnum => Enum.ToObject(wanted, Boxed(Enum.GetUnderlyingType(wanted))!),
        TypeCode.Boolean => AsBoolean(),
        TypeCode.SByte => AsInteger<sbyte>(),
        TypeCode.Byte => AsInteger<byte>(),
        TypeCode.Int16 => AsInteger<short>(),
        TypeCode.UInt16 => AsInteger<ushort>(),
        TypeCode.Int32 => AsInteger<int>(),
        TypeCode.UInt32 => AsInteger<uint>(),
        TypeCode.Int64 => AsInteger<long>(),
        TypeCode.UInt64 => AsInteger<ulong>(),
        TypeCode.Single => (float)AsDouble(),
        TypeCode.Double => AsDouble(),
        TypeCode.Decimal => AsDecimal(),
        TypeCode.Char => AsChar(),
        TypeCode.String => AsString(),
        TypeCode.DateTime => AsDateTime(),
        _ when wanted == typeof(byte[]) => AsBytes().Clone(),
        _ when wanted == typeof(Stream) => new MemoryStream(AsBytes(), writable: false),
        _ when wanted == typeof(char[]) => AsString().ToCharArray(),
        _ when wanted == typeof(TextReader) => new StringReader(AsString()),
        _ when wanted == typeof(Guid) => AsGuid(),
        _ when wanted == typeof(TimeSpan) => AsTimeSpan(),
        _ when wanted == typeof(TimeOnly) && AsTimeSpan() is { Ticks: >= 0, Days: 0 } time => TimeOnly.FromTimeSpan(time),
        _ when wanted == typeof(DateOnly) && AsDateTime() is { TimeOfDay.Ticks: 0 } day => DateOnly.FromDateTime(day),
        _ when wanted == typeof(DateTimeOffset) => new DateTimeOffset(AsDateTime()),
        _ when wanted == typeof(Decimal128) => AsNumeric<Decimal128>().ToDecimal128(),
        _ when wanted == typeof(ObjectId) && ObjectId.TryParse(AsString(), out var id) => id,
        _ => null,
    };

    private static decimal? WholeDecimal(Numeric number) =>
        number.ToDecimal() is { } near && decimal.IsInteger(near) && Numeric.Compare(Numeric.Of(near), number) == 0 ? near : null;

    private Numeric AsNumeric<T>() =>
        Type.IsNumber ? StoredValues.Narrow(_value, BaseType.Decimal).AsDecimal : throw Refused<T>();

    private InvalidCastException Refused<T>() => new(_value.IsNull
        ? $"The column '{column.Name}' is NULL in this row. Call IsDBNull first."
        : Type == BaseType.Mixed
            ? $"The column '{column.Name}' holds several types, so it is VARCHAR and cannot be read as {typeof(T).Name}. "
                + "CAST it, or give it a type in a model."
        : $"The {column.Type} column '{column.Name}' cannot be read as {typeof(T).Name} in this row.");
}
