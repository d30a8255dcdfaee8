namespace DocSql.Execution;

/// <summary>Something that the user should know of a command that goes on.</summary>
internal sealed record Notice(string Message)
{
    /// <summary>What a log may say of it.</summary>
    public string WithoutValues { get; init; } = Message;
}
