namespace DocSql.Bridge.Sessions;

/// <summary>A statement as the session sees it. All but <see cref="Sql"/> are about the session itself.</summary>
internal abstract record Command
{
    /// <summary>Whether it may run in a transaction that has failed.</summary>
    public bool EndsFailure => this is Finish or RollbackTo or Done { Tag: "" };
}

/// <param name="Text">One or more of DocSql's own statements.</param>
/// <param name="Offset">How many characters of the client's text lie before them.</param>
internal sealed record Sql(string Text, int Offset) : Command;

/// <summary>One that has nothing to do here. The empty tag stands for the empty statement.</summary>
internal sealed record Done(string Tag) : Command;

internal sealed record Begin : Command;

internal sealed record Finish(bool Commits) : Command;

internal sealed record Savepoint(string Name) : Command;

internal sealed record Release(string Name) : Command;

internal sealed record RollbackTo(string Name) : Command;

/// <summary>No name stands for all settings, and no value for the one that the session started with.</summary>
internal sealed record SetSetting(string? Name, string? Value, bool IsLocal, string Tag) : Command;

/// <summary>No name stands for all.</summary>
internal sealed record ShowSetting(string? Name) : Command;

internal sealed record DiscardAll : Command;

/// <inheritdoc cref="ShowSetting"/>
internal sealed record Deallocate(string? Name) : Command;

internal sealed record DeclareCursor(string Name, bool IsBinary, bool IsHeld, Sql Query) : Command;

internal sealed record Fetch(string Cursor, long Count, bool IsMove) : Command;

/// <inheritdoc cref="ShowSetting"/>
internal sealed record CloseCursor(string? Name) : Command;
