using System.Runtime.CompilerServices;
using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Pipelines;
using DocSql.Sources;
using DocSql.Sources.Server;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>What one execution of a command has in hand: its source, its limits, and a way to notify the user.</summary>
internal sealed class Run(DocumentSource source, Watch watch, Action<Notice> notify)
{
    private readonly HashSet<(string Collection, DocumentPath Path)> _reported = [];

    public DocumentSource Source => source;

    public Watch Watch => watch;

    /// <summary>The most bytes of rows that the operators of one query may hold.</summary>
    public required long MemoryLimit { get; init; }

    public required bool MismatchIsError { get; init; }

    /// <summary>
    /// Gives a value that belongs to the session and not to the command, such as its user. Only the bridge has any.
    /// </summary>
    public Func<string, Value>? SessionValue { get; init; }

    /// <summary>The time that the transaction sees. Null for the latest data.</summary>
    public MongoDB.Bson.BsonTimestamp? Snapshot { get; init; }

    public DocumentCursor Open(string collection, FieldChoice? fields) =>
        source is ServerSource server ? server.Aggregate(collection, [], Snapshot) : source.Open(collection, fields);

    public DocumentCursor Open(ServerQuery query) =>
        ((ServerSource)source).Aggregate(query.Collection, query.Stages, Snapshot, query.IsFind);

    public void Notify(Notice notice) => notify(notice);

    /// <summary>Reads a stored value as the type of its column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Decode(Decode decode, in Value held)
    {
        if (held.IsNull)
            return decode.Type.IsNullable ? Value.Null : throw MissingValue(decode);

        var read = StoredValues.Read(held.AsStored, decode.Type.Base);
        return read.IsNull ? Mismatch(decode, held.AsStored.StoredType) : read;
    }

    /// <summary>Deals with a stored value that its column cannot hold. The message names its type, never the value.</summary>
    private Value Mismatch(Decode decode, StoredTypes found)
    {
        var (table, column) = (decode.Table, decode.Column);

        // A column that was given a type in spite of such values holds those that convert.
        if (column.Type.IsNullable && column.Stored.HasAny(found) && column.Stored.Promoted != column.Type.Base)
            return Value.Null;

        var isError = MismatchIsError || !column.Type.IsNullable;
        if (!isError && !_reported.Add((table.Collection, column.Path)))
            return Value.Null;

        var problem = $"The field {column.Path} of '{table.Collection}' holds a value of type {found.Names.Single()} "
            + $"that the {column.Type} column {table.Name}.{column.Name} cannot show";
        const string remedy = "Discover the collection with Scan Method=all, or give the column a wider type.";
        if (isError)
            throw new DocSqlException(SqlStates.TypeMismatch, $"{problem}. {remedy}");

        notify(new($"{problem}, so it is read as NULL. {remedy}"));
        return Value.Null;
    }

    public DocSqlException OutOfMemory() => new(
        SqlStates.OutOfMemory,
        $"The query holds more than {MemoryLimit:D} bytes of rows in process. "
        + "Filter or limit it further, or raise Memory Limit.");

    private static DocSqlException MissingValue(Decode decode) => new(
        SqlStates.NullNotAllowed,
        $"The field {decode.Column.Path} of '{decode.Table.Collection}' is null or missing in a document, but the column "
        + $"{decode.Table.Name}.{decode.Column.Name} is NOT NULL. Correct the document, or let the column be nullable.");
}
