using System.Collections;
using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Ado;
using DocSql.Binding;
using DocSql.Execution;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql;

/// <summary>Streams the rows of a command. It holds one page of the server's cursor, or one chunk of a file.</summary>
[SuppressMessage("Design", "CA1010", Justification = "The base class fixes the collection interfaces.")]
[SuppressMessage("Usage", "CA2201", Justification = "ADO.NET prescribes IndexOutOfRangeException.")]
public sealed class DocSqlDataReader : DbDataReader
{
    private readonly DocSqlConnection _connection;
    private readonly Result _result;
    private readonly Watch _watch;
    private readonly CommandBehavior _behavior;
    private Position _position = Position.AtEnd;
    private bool _hasRows;

    private DocSqlDataReader(DocSqlConnection connection, Result result, Watch watch, CommandBehavior behavior) =>
        (_connection, _result, _watch, _behavior) = (connection, result, watch, behavior);

    private enum Position { BeforeFirstRow, OnRow, AtEnd, Failed, Closed }

    /// <inheritdoc/>
    public override int Depth => 0;

    /// <inheritdoc/>
    public override int FieldCount => Columns.Count;

    /// <inheritdoc/>
    public override bool HasRows => !IsClosed ? _hasRows : throw Closed();

    /// <inheritdoc/>
    public override bool IsClosed => _position == Position.Closed;

    /// <summary>-1, since nothing is changed.</summary>
    public override int RecordsAffected => -1;

    private Seq<ResultColumn> Columns => !IsClosed ? _result.Columns : throw Closed();

    /// <inheritdoc/>
    public override object this[int ordinal] => GetValue(ordinal);

    /// <inheritdoc/>
    public override object this[string name] => GetValue(GetOrdinal(name));

    /// <inheritdoc/>
    public override bool Read() => ReadAsync(async: false, default).Completed();

    /// <inheritdoc/>
    public override Task<bool> ReadAsync(CancellationToken cancellationToken) => ReadAsync(async: true, cancellationToken).AsTask();

    /// <inheritdoc/>
    public override bool NextResult()
    {
        _position = !IsClosed ? Position.AtEnd : throw Closed();
        return false;
    }

    /// <inheritdoc/>
    public override void Close() => CloseAsync(async: false).Completed();

    /// <inheritdoc/>
    public override Task CloseAsync() => CloseAsync(async: true).AsTask();

    /// <inheritdoc/>
    public override async ValueTask DisposeAsync()
    {
        await CloseAsync(async: true).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    /// <inheritdoc/>
    public override string GetName(int ordinal) => Columns[ordinal].Name;

    /// <inheritdoc/>
    public override string GetDataTypeName(int ordinal) => Columns[ordinal].Type.Base.SqlName;

    /// <inheritdoc/>
    [return: DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.PublicProperties)]
    public override Type GetFieldType(int ordinal) => ClrValues.TypeOf(Columns[ordinal].Type.Base);

    /// <summary>The first column of exactly that name, else the first that differs only in case.</summary>
    public override int GetOrdinal(string name)
    {
        foreach (var comparison in (ReadOnlySpan<StringComparison>)[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
        {
            for (var ordinal = 0; ordinal < FieldCount; ordinal++)
            {
                if (GetName(ordinal).Equals(name, comparison))
                    return ordinal;
            }
        }

        throw new IndexOutOfRangeException($"The result has no column '{name}'.");
    }

    /// <summary>Describes the columns. Keys are marked when the command ran with <see cref="CommandBehavior.KeyInfo"/>.</summary>
    public override DataTable GetSchemaTable() => ResultSchema.Of(Columns, _behavior.HasFlag(CommandBehavior.KeyInfo));

    /// <inheritdoc/>
    public override bool IsDBNull(int ordinal) => ValueAt(ordinal).IsNull;

    /// <inheritdoc/>
    public override object GetValue(int ordinal) => ClrValues.ToClr(ValueAt(ordinal), Columns[ordinal].Type.Base);

    /// <inheritdoc/>
    public override int GetValues(object[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        var count = Math.Min(values.Length, FieldCount);
        for (var ordinal = 0; ordinal < count; ordinal++)
            values[ordinal] = GetValue(ordinal);
        return count;
    }

    /// <summary>Also reads DateOnly, TimeOnly, DateTimeOffset, enums, nullable types, ObjectId and Decimal128.</summary>
    public override T GetFieldValue<T>(int ordinal) => Get(ordinal).As<T>();

    /// <inheritdoc/>
    public override bool GetBoolean(int ordinal) => Get(ordinal).AsBoolean();

    /// <inheritdoc/>
    public override byte GetByte(int ordinal) => Get(ordinal).AsInteger<byte>();

    /// <inheritdoc/>
    public override short GetInt16(int ordinal) => Get(ordinal).AsInteger<short>();

    /// <inheritdoc/>
    public override int GetInt32(int ordinal) => Get(ordinal).AsInteger<int>();

    /// <inheritdoc/>
    public override long GetInt64(int ordinal) => Get(ordinal).AsInteger<long>();

    /// <inheritdoc/>
    public override float GetFloat(int ordinal) => (float)GetDouble(ordinal);

    /// <inheritdoc/>
    public override double GetDouble(int ordinal) => Get(ordinal).AsDouble();

    /// <inheritdoc/>
    public override decimal GetDecimal(int ordinal) => Get(ordinal).AsDecimal();

    /// <inheritdoc/>
    public override string GetString(int ordinal) => Get(ordinal).AsString();

    /// <inheritdoc/>
    public override char GetChar(int ordinal) => Get(ordinal).AsChar();

    /// <summary>A DATE or a TIMESTAMP, in UTC.</summary>
    public override DateTime GetDateTime(int ordinal) => Get(ordinal).AsDateTime();

    /// <inheritdoc/>
    public override Guid GetGuid(int ordinal) => Get(ordinal).AsGuid();

    /// <inheritdoc/>
    public override long GetBytes(int ordinal, long dataOffset, byte[]? buffer, int bufferOffset, int length) =>
        CopyPart(Get(ordinal).AsBytes(), dataOffset, buffer, bufferOffset, length);

    /// <inheritdoc/>
    public override long GetChars(int ordinal, long dataOffset, char[]? buffer, int bufferOffset, int length) =>
        CopyPart(GetString(ordinal), dataOffset, buffer, bufferOffset, length);

    /// <inheritdoc/>
    public override IEnumerator GetEnumerator() => new DbEnumerator(this, _behavior.HasFlag(CommandBehavior.CloseConnection));

    /// <summary>Reads ahead to the first row, so that <see cref="HasRows"/> is known and most errors come from executing.</summary>
    internal static async ValueTask<DocSqlDataReader> OpenAsync(
        DocSqlConnection connection, Result result, Watch watch, CommandBehavior behavior, bool async)
    {
        var reader = new DocSqlDataReader(connection, result, watch, behavior);
        if (!behavior.HasFlag(CommandBehavior.SchemaOnly) && await reader.AdvanceAsync(async).ConfigureAwait(false))
            (reader._position, reader._hasRows) = (Position.BeforeFirstRow, true);

        connection.Opened(reader);
        return reader;
    }

    /// <summary>The text of a value as CAST gives it, or null.</summary>
    internal string? GetText(int ordinal) => IsDBNull(ordinal) ? null : ValueText.Format(ValueAt(ordinal), Columns[ordinal].Type.Base);

    internal ValueTask<bool> ReadAsync(bool async, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
            return ValueTask.FromCanceled<bool>(cancellation);

        switch (_position)
        {
            case Position.OnRow when !_behavior.HasFlag(CommandBehavior.SingleRow):
                return AdvanceAsync(async, cancellation);
            case Position.Failed:
                throw new InvalidOperationException("The command has failed, so its remaining rows cannot be read.");
            case Position.Closed:
                throw Closed();
            default:
                _position = _position == Position.BeforeFirstRow ? Position.OnRow : Position.AtEnd;
                return new(_position == Position.OnRow);
        }
    }

    internal async ValueTask CloseAsync(bool async)
    {
        if (IsClosed)
            return;

        _position = Position.Closed;
        _connection.Closed(this);
        await _result.CloseAsync(async).ConfigureAwait(false);
        if (_behavior.HasFlag(CommandBehavior.CloseConnection))
            await _connection.CloseAsync(async).ConfigureAwait(false);
    }

    private async ValueTask<bool> AdvanceAsync(bool async, CancellationToken? newCall = null)
    {
        _position = Position.Failed;
        try
        {
            if (newCall is { } cancellation)
                _watch.Start(cancellation);
            _position = await _result.ReadAsync(async).ConfigureAwait(false) ? Position.OnRow : Position.AtEnd;
            return _position == Position.OnRow;
        }
        finally
        {
            if (_position != Position.OnRow)
                await _result.CloseAsync(async).ConfigureAwait(false);
        }
    }

    private static long CopyPart<T>(ReadOnlySpan<T> whole, long offset, T[]? buffer, int bufferOffset, int length)
    {
        if (buffer is null)
            return whole.Length;

        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        var rest = whole[(int)Math.Min(offset, whole.Length)..];
        var part = rest[..Math.Min(length, rest.Length)];
        part.CopyTo(buffer.AsSpan(bufferOffset));
        return part.Length;
    }

    private static InvalidOperationException Closed() => new("The reader is closed.");

    private ValueGetters Get(int ordinal) => new(ValueAt(ordinal), _result.Columns[ordinal]);

    private ref readonly Value ValueAt(int ordinal)
    {
        if (_position != Position.OnRow)
            throw IsClosed ? Closed() : new InvalidOperationException("The reader is not on a row. Call Read first.");
        return ref _result[ordinal];
    }
}
