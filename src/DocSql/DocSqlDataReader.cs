using System.Collections;
using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Ado;
using DocSql.Binding;
using DocSql.Types;

namespace DocSql;

/// <summary>Streams the rows of a command. It holds one page of the server's cursor, or one chunk of a file.</summary>
[SuppressMessage("Design", "CA1010", Justification = "The base class fixes the collection interfaces.")]
[SuppressMessage("Usage", "CA2201", Justification = "ADO.NET prescribes IndexOutOfRangeException.")]
public sealed class DocSqlDataReader : DbDataReader, IDbColumnSchemaGenerator
{
    private readonly DocSqlConnection _connection;
    private readonly ResultCursor _cursor;

    private DocSqlDataReader(DocSqlConnection connection, ResultCursor cursor) => (_connection, _cursor) = (connection, cursor);

    /// <inheritdoc/>
    public override int Depth => 0;

    /// <inheritdoc/>
    public override int FieldCount => Columns.Count;

    /// <inheritdoc/>
    public override bool HasRows => _cursor.HasRows;

    /// <inheritdoc/>
    public override bool IsClosed => _cursor.IsClosed;

    /// <summary>-1, since nothing is changed.</summary>
    public override int RecordsAffected => -1;

    private Seq<ResultColumn> Columns => _cursor.Columns;

    /// <inheritdoc/>
    public override object this[int ordinal] => GetValue(ordinal);

    /// <inheritdoc/>
    public override object this[string name] => GetValue(GetOrdinal(name));

    /// <inheritdoc/>
    public override bool Read() => ReadAsync(async: false, default).Completed();

    /// <inheritdoc/>
    public override Task<bool> ReadAsync(CancellationToken cancellationToken) =>
        ReadAsync(async: true, cancellationToken).AsTask();

    /// <inheritdoc/>
    public override bool NextResult() => NextResultAsync(async: false, default).Completed();

    /// <inheritdoc/>
    public override Task<bool> NextResultAsync(CancellationToken cancellationToken) =>
        NextResultAsync(async: true, cancellationToken).AsTask();

    /// <summary>A batch with output parameters is first run to its end, so that they have their values.</summary>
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
    [return: DynamicallyAccessedMembers(
        DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.PublicProperties)]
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

    /// <summary>Describes the columns, with IsSensitive and Kind. <see cref="CommandBehavior.KeyInfo"/> marks keys.</summary>
    public override DataTable? GetSchemaTable() =>
        Columns is [] ? null : ResultSchema.Of(Columns, _cursor.Behavior.HasFlag(CommandBehavior.KeyInfo));

    ReadOnlyCollection<DbColumn> IDbColumnSchemaGenerator.GetColumnSchema() =>
        ResultSchema.ColumnsOf(ResultSchema.Of(Columns, withKeys: true));

    /// <inheritdoc/>
    public override bool IsDBNull(int ordinal) => _cursor[ordinal].IsNull;

    /// <inheritdoc/>
    public override object GetValue(int ordinal) => ClrValues.ToClr(_cursor[ordinal], Columns[ordinal].Type.Base);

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
    public override Stream GetStream(int ordinal) => GetFieldValue<Stream>(ordinal);

    /// <inheritdoc/>
    public override TextReader GetTextReader(int ordinal) =>
        IsDBNull(ordinal) ? TextReader.Null : GetFieldValue<TextReader>(ordinal);

    /// <inheritdoc/>
    public override IEnumerator GetEnumerator() =>
        new DbEnumerator(this, _cursor.Behavior.HasFlag(CommandBehavior.CloseConnection));

    internal static async ValueTask<DocSqlDataReader> OpenAsync(DocSqlConnection connection, ResultCursor cursor, bool async)
    {
        await cursor.StartAsync(async).ConfigureAwait(false);
        var reader = new DocSqlDataReader(connection, cursor);
        connection.Opened(reader);
        return reader;
    }

    /// <summary>The text of a value as CAST gives it, or null.</summary>
    internal string? GetText(int ordinal) =>
        IsDBNull(ordinal) ? null : ValueText.Format(_cursor[ordinal], Columns[ordinal].Type.Base);

    internal ValueTask<bool> ReadAsync(bool async, CancellationToken cancellation) => _cursor.ReadAsync(async, cancellation);

    internal ValueTask<bool> NextResultAsync(bool async, CancellationToken cancellation) =>
        _cursor.NextResultAsync(async, cancellation);

    internal async ValueTask CloseAsync(bool async)
    {
        if (IsClosed)
            return;

        try
        {
            _connection.Closed(this);
            await _cursor.CloseAsync(async).ConfigureAwait(false);
        }
        finally
        {
            if (_cursor.Behavior.HasFlag(CommandBehavior.CloseConnection))
                await _connection.CloseAsync(async).ConfigureAwait(false);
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

    private ValueGetters Get(int ordinal) => new(in _cursor[ordinal], Columns[ordinal]);
}
