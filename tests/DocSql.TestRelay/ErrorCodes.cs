using Npgsql;

namespace DocSql.TestRelay;

/// <summary>MongoDB's error codes, and the SQLSTATEs that DocumentDB raises for them.</summary>
internal static class ErrorCodes
{
    public const int InternalError = 1;
    public const int UnknownError = 8;
    public const int FailedToParse = 9;
    public const int CursorNotFound = 43;
    public const int CommandNotFound = 59;
    public const int CommandNotSupported = 115;
    public const int CursorKilled = 237;
    public const int CursorInUse = 292;
    public const int Interrupted = 11601;

    private const string Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

    // DocumentDB numbers its errors M0000, M0001... in base 36; all_error_mappings_oss_generated.csv in its source lists them.
    // A row holds the codes of consecutive SQLSTATEs. Only the named errors and those that a query's data can cause are here.
    private static readonly (string First, int[] Codes)[] Runs =
    [
        ("M0000", [1, 2, 5, 9, 14, 15, 20, 23, 26, 27, 28, 31, 34, 40, 43, 48, 52, 53, 54, 56, 57, 61, 66, 67, 68, 72, 73]),
        ("M000R", [85, 86, 111, 115, 118, 146, 159, 165, 166, 167, 181, 197, 224, 232, 241, 263, 276, 291, 361]),
        ("M001A", [10065, 10334, 11000]), // too large, duplicate key
        ("M001T", [16004, 16006, 16007, 16020]), // not a date, not text, argument count
        ("M0023", [16554, 16610, 16611, 16612, 16702]), // $add, $mod, $concat
        ("M0034", [17124]), // $size
        ("M0037", [17276]), // undefined variable
        ("M003O", [28651, 28656, 28657, 28664]), // $filter, $substrBytes, $concatArrays
        ("M003V", [28667, 28680, 28689, 28690, 28691, 28714]), // $abs, $arrayElemAt, $sqrt
        ("M004C", [28756, 28757, 28758, 28759, 28761, 28762, 28763, 28764, 28765, 28766]), // logarithms, $pow
        ("M005E", [31325]), // unknown operator
        ("M005Q", [34450, 34451, 34452, 34453, 34454, 34455]), // $substrCP
        ("M0065", [34471, 34473]), // $strLenCP, $strLenBytes
        ("M006D", [40066]), // $switch
        ("M006M", [40081, 40085, 40086, 40087, 40090, 40091, 40092, 40093, 40094, 40096, 40097]), // $in, $split, $indexOf
        ("M007T", [40323, 40324, 40352, 40386, 40390]), // unknown stage, $arrayToObject, $objectToArray
        ("M0086", [40400, 40414, 40415, 40485]), // $mergeObjects, missing or unknown field, time zone
        ("M0094", [50699, 50700]), // $trim
        ("M009D", [51080, 51081, 51082, 51083, 51091, .. Enumerable.Range(51103, 9)]), // $round, regex
        ("M00AH", [4031700]), // intermediate result too large
        ("M00B8", [5166403, 5166404, 5166405, 5166406, 5107200, 5107201]), // $dateAdd, $skip, $limit
        ("M00BE", [5166301, 5166302, 5166303, 5166304, 5166305, 5166307]), // $dateDiff
        ("M00BU", [5439012, 5439013, 5439014, 5439015, 5439016, 5439017, 5439018]), // $dateTrunc
        ("M00EW", [24, 50, 59]),
    ];

    private static readonly Dictionary<int, int> ByNumber =
        Runs.SelectMany(run => run.Codes.Select((code, i) => (Number(run.First) + i, code))).ToDictionary();

    public static int? Find(string sqlState) => sqlState switch
    {
        ['M', ..] => ByNumber.TryGetValue(Number(sqlState), out var code) ? code : null,

        // The relay's own cancellations surface as OperationCanceledException, so this one is maxTimeMS.
        PostgresErrorCodes.QueryCanceled => 50,
        PostgresErrorCodes.AdminShutdown or PostgresErrorCodes.CrashShutdown or PostgresErrorCodes.CannotConnectNow => 91,
        PostgresErrorCodes.DeadlockDetected or PostgresErrorCodes.SerializationFailure => 112,
        PostgresErrorCodes.OutOfMemory => 146,
        PostgresErrorCodes.UniqueViolation or PostgresErrorCodes.ExclusionViolation => 11000,
        PostgresErrorCodes.DiskFull => 14031,
        _ => null,
    };

    /// <summary>PostgreSQL packs a SQLSTATE into an integer, six bits a character.</summary>
    public static string Unpack(int packed) =>
        string.Concat(Enumerable.Range(0, 5).Select(i => (char)('0' + ((packed >> (6 * i)) & 63))));

    private static int Number(string sqlState) => sqlState.Skip(1).Aggregate(0, (n, digit) => (n * 36) + Digits.IndexOf(digit));
}
