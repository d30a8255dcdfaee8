namespace DocSql.Bridge;

/// <summary>The SQLSTATE codes that only the bridge reports. docs/bridge.md lists them for users.</summary>
internal static class BridgeStates
{
    public const string ProtocolViolation = "08P01";
    public const string NoTransaction = "25P01";
    public const string FailedTransaction = "25P02";
    public const string UnknownStatement = "26000";
    public const string WrongPassword = "28P01";
    public const string UnknownCursor = "34000";
    public const string UnknownSavepoint = "3B001";
    public const string DuplicateCursor = "42P03";
    public const string DuplicateStatement = "42P05";
    public const string TooManyConnections = "53300";
    public const string FailedCursor = "55000";
    public const string Shutdown = "57P01";
    public const string Idle = "57P05";
    public const string WriteFailed = "58030";
    public const string Bug = "XX000";
}
