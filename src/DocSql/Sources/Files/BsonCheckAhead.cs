using System.Buffers.Binary;

namespace DocSql.Sources.Files;

/// <summary>
/// Checks the documents of a window on another core, while the cursor reads them. The cursor checks by itself whatever it
/// reaches first.
/// </summary>
internal sealed class BsonCheckAhead
{
    // Telling the cursor of each document would have the two cores fight over one line of their caches.
    private const int Stride = 4096;

    private readonly Lock _gate = new();
    private volatile bool _isStopped;
    private volatile int _checkedUpTo;

    public BsonCheckAhead(FileWindow window, FieldChoice? fields)
    {
        var (bytes, start, end) = (window.Buffer, window.Start, window.Start + window.Unread.Length);
        if (Environment.ProcessorCount > 1 && end - start > Stride)
            _ = Task.Run(() => Check(bytes.AsSpan(0, end), start, fields));
    }

    public bool HasPassed(int documentStart) => documentStart < _checkedUpTo;

    /// <summary>For before the window slides. Afterwards no other thread reads it.</summary>
    public void Stop()
    {
        _isStopped = true;
        lock (_gate)
            _checkedUpTo = 0;
    }

    private void Check(ReadOnlySpan<byte> bytes, int at, FieldChoice? fields)
    {
        using var scope = _gate.EnterScope();
        try
        {
            for (var told = at; !_isStopped; _checkedUpTo = told = at)
            {
                for (int size; at < told + Stride; at += size)
                {
                    if (!BinaryPrimitives.TryReadInt32LittleEndian(bytes[at..], out size) || size > bytes.Length - at)
                        return;
                    BsonValidator.Validate(bytes[at..], fields);
                }
            }
        }
        catch (FileFaultException)
        {
            // The cursor will meet it too, and knows where in the file it is.
        }
    }
}
