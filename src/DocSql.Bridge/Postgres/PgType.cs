using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>A type as PostgreSQL numbers and names it.</summary>
/// <param name="Oid">Its number.</param>
/// <param name="Name">In <c>pg_type</c>.</param>
/// <param name="SqlName">In <c>information_schema</c>.</param>
/// <param name="Length">Its bytes, or -1 where they vary.</param>
/// <param name="Category">The letter of <c>typcategory</c>.</param>
/// <param name="ArrayOid">That of an array of it.</param>
/// <param name="Base">What a parameter of it is read as.</param>
internal sealed record PgType(int Oid, string Name, string SqlName, int Length, char Category, int ArrayOid, BaseType Base)
{
    public const int Vector = 22;
    public const int Float4 = 700;
    public const int TimestampWithZone = 1184;
    public const int Uuid = 2950;

    /// <summary>The first of each base type is the one that columns have.</summary>
    public static Seq<PgType> All { get; } =
    [
        new(16, "bool", "boolean", 1, 'B', 1000, BaseType.Boolean),
        new(21, "int2", "smallint", 2, 'N', 1005, BaseType.SmallInt),
        new(23, "int4", "integer", 4, 'N', 1007, BaseType.Integer),
        new(20, "int8", "bigint", 8, 'N', 1016, BaseType.BigInt),
        new(701, "float8", "double precision", 8, 'N', 1022, BaseType.Double),
        new(1700, "numeric", "numeric", -1, 'N', 1231, BaseType.Decimal),

        // ODBC takes text for a long value, which Power BI neither groups by nor joins on.
        new(1043, "varchar", "character varying", -1, 'S', 1015, BaseType.Text),
        new(17, "bytea", "bytea", -1, 'U', 1001, BaseType.Binary),
        new(1082, "date", "date", 4, 'D', 1182, BaseType.Date),
        new(1083, "time", "time without time zone", 8, 'D', 1183, BaseType.Time),
        new(1114, "timestamp", "timestamp without time zone", 8, 'D', 1115, BaseType.Timestamp),
        new(1186, "interval", "interval", 16, 'T', 1187, BaseType.Interval),
        new(25, "text", "text", -1, 'S', 1009, BaseType.Text),
        new(18, "char", "\"char\"", 1, 'Z', 1002, BaseType.Text),
        new(19, "name", "name", 64, 'S', 1003, BaseType.Text),
        new(26, "oid", "oid", 4, 'N', 1028, BaseType.BigInt),
        new(Vector, "int2vector", "int2vector", -1, 'A', 1006, BaseType.Text),
        new(1042, "bpchar", "character", -1, 'S', 1014, BaseType.Text),
        new(Float4, "float4", "real", 4, 'N', 1021, BaseType.Double),
        new(TimestampWithZone, "timestamptz", "timestamp with time zone", 8, 'D', 1185, BaseType.Timestamp),
        new(Uuid, "uuid", "uuid", 16, 'U', 2951, BaseType.Text),
    ];

    /// <summary>Null unless it is one of the catalog's arrays.</summary>
    public PgType? Element => Oid == Vector ? Of(BaseType.SmallInt) : ElementOf(Oid);

    private PgType Array => new(ArrayOid, $"_{Name}", $"{SqlName}[]", -1, 'A', 0, BaseType.Text);

    public static PgType Of(SqlType type) => type.Kind switch
    {
        PgArrays.Vector => Find(Vector)!,
        PgArrays.OfIntegers => Of(BaseType.Integer).Array,
        PgArrays.OfText => Of(BaseType.Text).Array,
        _ => Of(type.Base),
    };

    public static PgType Of(BaseType type) => All.First(candidate => candidate.Base == type switch
    {
        BaseType.TinyInt => BaseType.SmallInt,
        BaseType.Null or BaseType.Mixed => BaseType.Text,
        _ => type,
    });

    /// <summary>Null unless the text is a bytea, such as <c>\x00ff</c>.</summary>
    public static byte[]? BytesIn(string text) =>
        text is ['\\', 'x', .. var hex] && hex.Length % 2 == 0 && hex.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(hex)
            : null;

    public static PgType? Find(long oid) => All.FirstOrDefault(type => type.Oid == oid);

    public static PgType? ElementOf(long arrayOid) => All.FirstOrDefault(type => type.ArrayOid == arrayOid);
}
