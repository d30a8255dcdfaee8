namespace DocSql;

/// <summary>The SQLSTATE codes that DocSql reports. docs/errors.md lists them for users.</summary>
internal static class SqlStates
{
    public const string UnableToConnect = "08001";
    public const string ConnectionFailure = "08006";
    public const string NotSupported = "0A000";
    public const string TooManyRows = "21000";
    public const string Overflow = "22003";
    public const string NullNotAllowed = "22004";
    public const string TypeMismatch = "22005";
    public const string DateTimeOverflow = "22008";
    public const string BadSubstring = "22011";
    public const string BadCast = "22018";
    public const string BadRegex = "2201B";
    public const string BadCharacter = "22021";
    public const string BadArgument = "22023";
    public const string BadEscape = "22025";
    public const string BrokenFile = "22P04";
    public const string ReadOnly = "25006";
    public const string LoginFailed = "28000";
    public const string RunAgain = "40001";
    public const string NotPermitted = "42501";
    public const string Syntax = "42601";
    public const string NameTooLong = "42622";
    public const string AmbiguousColumn = "42702";
    public const string UnknownColumn = "42703";
    public const string UnknownType = "42704";
    public const string DuplicateName = "42710";
    public const string DuplicateAlias = "42712";
    public const string Grouping = "42803";
    public const string WrongType = "42804";
    public const string IncompleteKey = "42830";
    public const string UnknownFunction = "42883";
    public const string UnknownTable = "42P01";
    public const string UnknownParameter = "42P02";
    public const string BadDefinition = "42P16";
    public const string BadRecursion = "42P19";
    public const string BadWindow = "42P20";
    public const string OutOfMemory = "53200";
    public const string TooComplex = "54001";
    public const string PastLimit = "54000";
    public const string Cancelled = "57014";
    public const string ServerFailure = "58000";
    public const string NoRows = "P0002";
}
