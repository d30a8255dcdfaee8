using DocSql.Bson;

namespace DocSql.Sources.Files;

/// <summary>
/// Transcodes the documents of a text on several cores. It guesses that one starts wherever a line starts with a brace.
/// Only what starts where the cursor has arrived is ever taken, so a wrong guess or a fault just leaves the work to the cursor.
/// </summary>
internal sealed class JsonReadAhead(FieldChoice? fields)
{
    private const int PartSize = 32 * 1024;
    private const int MaxParts = 16;

    private readonly Part?[] _parts = new Part?[MaxParts];
    private int _count;
    private int _current;
    private int _end;

    /// <summary>For before the window slides. Afterwards no other thread reads it.</summary>
    public void Forget()
    {
        foreach (var part in _parts)
            part?.Assign(text: null, 0, 0);
        (_count, _current, _end) = (0, 0, 0);
    }

    /// <summary>The document that starts at the window's first unread byte, and the length of its text.</summary>
    public bool TryTake(FileWindow window, out RawValue document, out int length)
    {
        if (window.Start >= _end)
            Divide(window.Buffer, window.Start, window.Start + window.Unread.Length);

        (document, length) = (default, 0);
        if (_count == 0)
            return false;

        while (_parts[_current]!.End <= window.Start)
            _current++;

        // This thread waits only for work that another has begun, so a busy pool delays nothing.
        var part = _parts[_current]!;
        for (var at = _current; part.IsPending && at <= _count; at++)
            (at < _count ? _parts[at]! : part).Transcode(waits: at == _count);
        return part.TryTake(window.Start, out document, out length);
    }

    private void Divide(byte[] text, int start, int limit)
    {
        Forget();
        limit = Math.Min(limit, start + PartSize * MaxParts);
        for (_end = start; _end < limit; _count++)
        {
            var least = Math.Min(limit, _end + PartSize);
            var end = text.AsSpan(least..limit).IndexOf("\n{"u8) is >= 0 and var line ? least + line + 1 : limit;
            (_parts[_count] ??= new(new(fields))).Assign(text, _end, end);
            _end = end;
        }

        var helpers = Math.Min(_count, Environment.ProcessorCount) - 1;
        if (helpers == 0)
            _count = 0;
        for (; helpers > 0; helpers--)
            _ = Task.Run(() => Array.ForEach(_parts, part => part?.Transcode(waits: false)));
    }

    private sealed class Part(JsonTranscoder transcoder)
    {
        private readonly Lock _gate = new();
        private readonly BsonBuffer _documents = new();
        private readonly List<(int Start, int Length, int Place)> _found = [];
        private volatile byte[]? _pending;
        private int _start;
        private int _next;

        public int End { get; private set; }

        public bool IsPending => _pending is not null;

        public void Assign(byte[]? text, int start, int end)
        {
            lock (_gate)
            {
                _documents.Truncate(0);
                _found.Clear();
                (_start, End, _next, _pending) = (start, end, 0, text);
            }
        }

        /// <param name="waits">Whether to wait for another thread that is at it.</param>
        public void Transcode(bool waits)
        {
            if (!IsPending || !_gate.TryEnter(waits ? Timeout.Infinite : 0))
                return;

            try
            {
                if (_pending is { } text)
                    Transcode(text.AsSpan(0, End));
            }
            catch (FileFaultException)
            {
                // The cursor will meet it too, if it is one, and knows where in the file it is.
            }
            finally
            {
                _pending = null;
                _gate.Exit();
            }
        }

        public bool TryTake(int start, out RawValue document, out int length)
        {
            while (_next < _found.Count && _found[_next].Start < start)
                _next++;

            var isThere = _next < _found.Count && _found[_next].Start == start;
            (document, length) = isThere ? (_documents.DocumentAt(_found[_next].Place), _found[_next].Length) : default;
            return isThere;
        }

        private void Transcode(ReadOnlySpan<byte> text)
        {
            var at = _start;
            while (JsonSkipper.At(text, at) == '{' && transcoder.TryTranscode(text[at..], out var document, out var length))
            {
                _documents.Write(document.Bytes);
                _found.Add((at, length, _documents.Length - document.Length));
                at = JsonSkipper.Space(text, at + length);
                if (JsonSkipper.At(text, at) == ',')
                    at = JsonSkipper.Space(text, at + 1);
            }
        }
    }
}
