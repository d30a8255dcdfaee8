namespace DocSql.Cli.Output;

internal enum CellKind { Text, Number, Boolean, Timestamp }

internal sealed record Heading(string Name, CellKind Kind);

/// <summary>Prints the results of a command as they arrive. A format sees each value as text, or as null.</summary>
internal abstract class ResultFormat(StandardOutput output)
{
    protected TextWriter Writer { get; } = output.Writer;

    protected Heading[] Headings { get; private set; } = [];

    /// <summary>The rows of the current result that came before this call.</summary>
    protected long Rows { get; private set; }

    /// <summary>What stands between two results.</summary>
    protected virtual string Gap => "";

    /// <summary>Null names the default.</summary>
    public static ResultFormat Named(string? name, bool isRaw, StandardOutput output) => name?.ToLowerInvariant() switch
    {
        null or "table" => new TableFormat(output),
        "csv" => new CsvFormat(output, isRaw),
        "excel" => new ExcelFormat(output),
        "json" => new JsonFormat(output, isArray: true),
        "jsonl" => new JsonFormat(output, isArray: false),
        _ => throw new UsageException("--format takes table, csv, excel, json or jsonl."),
    };

    /// <summary>After a failure, the rows so far are whole, and the result's end is left out to show it.</summary>
    public async Task WriteAsync(DocSqlDataReader reader, CancellationToken cancellation)
    {
        try
        {
            do
            {
                if (reader.FieldCount > 0)
                    await WriteResultAsync(reader, cancellation);
            }
            while (await reader.NextResultAsync(cancellation));
        }
        finally
        {
            if (!output.HasLostItsReader)
                Writer.Flush();
        }
    }

    protected abstract void Begin();

    protected abstract void Row(string?[] cells);

    protected virtual void End()
    {
    }

    private async Task WriteResultAsync(DocSqlDataReader reader, CancellationToken cancellation)
    {
        Writer.Write(Headings is [] ? "" : Gap);
        Headings = [.. Enumerable.Range(0, reader.FieldCount).Select(at => new Heading(reader.GetName(at), KindOf(reader, at)))];
        Rows = 0;
        Begin();
        for (; await ReadAsync(reader, cancellation); Rows++)
        {
            // GetText holds every DECIMAL exactly, which System.Decimal does not.
            var cells = new string?[Headings.Length];
            for (var at = 0; at < cells.Length; at++)
                cells[at] = reader.GetText(at) is { } text ? Standard(text, Headings[at].Kind) : null;
            Row(cells);
        }

        End();
    }

    // Whatever has been printed goes out before a wait for more.
    private async ValueTask<bool> ReadAsync(DocSqlDataReader reader, CancellationToken cancellation)
    {
        var read = reader.ReadAsync(cancellation);
        try
        {
            if (!read.IsCompleted)
                Writer.Flush();
        }
        finally
        {
            // The reader cannot be closed in the middle of a read.
            await read;
        }

        return await read;
    }

    private static string Standard(string text, CellKind kind) =>
        kind == CellKind.Timestamp ? $"{text.Replace(' ', 'T')}Z" : text;

    private static CellKind KindOf(DocSqlDataReader reader, int ordinal) => Type.GetTypeCode(reader.GetFieldType(ordinal)) switch
    {
        TypeCode.Boolean => CellKind.Boolean,
        >= TypeCode.SByte and <= TypeCode.Decimal => CellKind.Number,
        _ => reader.GetDataTypeName(ordinal) == "TIMESTAMP" ? CellKind.Timestamp : CellKind.Text,
    };
}
