namespace DocSql.TestRelay;

/// <summary>A failure that the client sees under a MongoDB error code.</summary>
internal sealed class CommandException(int code, string message) : Exception(message)
{
    public int Code => code;
}
