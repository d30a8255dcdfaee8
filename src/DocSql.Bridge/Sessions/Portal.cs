using DocSql.Binding;
using DocSql.Bridge.Postgres;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql.Bridge.Sessions;

/// <summary>What Parse makes.</summary>
/// <param name="command">The statement.</param>
/// <param name="types">That of each parameter, declared or inferred.</param>
internal sealed class PreparedStatement(Command command, Seq<int> types)
{
    public Command Command => command;

    public Seq<int> Types => types;

    /// <summary>The types of the columns, once the client has been told of them.</summary>
    public Seq<PgType>? Described { get; set; }
}

/// <summary>What a command has to say.</summary>
/// <param name="Tag">Names the command when it is complete.</param>
/// <param name="Rows">Null for one that gives none.</param>
internal sealed record Reply(string Tag, RowSource? Rows = null)
{
    /// <summary>For FETCH and MOVE: how many rows to take of a cursor, which stays open.</summary>
    public long? Borrowed { get; init; }

    /// <summary>Whether that cursor was declared BINARY.</summary>
    public bool IsBinary { get; init; }

    public Seq<ResultColumn>? Columns => Tag == "MOVE" ? null : Rows?.Columns;
}

/// <summary>A statement with its values, made by Bind or by DECLARE. It starts when it is first described or executed.</summary>
internal sealed class Portal(PreparedStatement statement, Seq<Argument> arguments, Seq<int> formats) : IAsyncDisposable
{
    public PreparedStatement Statement => statement;

    public Seq<Argument> Arguments => arguments;

    public Seq<int> Formats => formats is [] && Reply?.IsBinary == true ? [1] : formats;

    /// <summary>Whether it outlives its transaction.</summary>
    public bool IsHeld { get; init; }

    /// <summary>When it was declared, as a cursor. A rollback to an earlier moment closes it.</summary>
    public long Moment { get; init; }

    public Reply? Reply { get; set; }

    /// <summary>How many rows it has given.</summary>
    public long Sent { get; set; }

    public ValueTask DisposeAsync() =>
        Reply is { Borrowed: null, Rows: { } rows } ? rows.DisposeAsync() : ValueTask.CompletedTask;
}
