namespace DocSql.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>The query or its input was refused, failed or was cancelled.</summary>
    Failed = 1,
    WrongUsage = 2,
}
