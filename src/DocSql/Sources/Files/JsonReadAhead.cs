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

    private readonly List<Part> _parts = [];
    private int _count;
    private int _current;
    private int _end;

    /// <summary>For when the window slides.</summary>
    public void Forget() => (_count, _current, _end) = (0, 0, 0);

    /// <summary>The document that starts at the window's first unread byte, and the length of its text.</summary>
    public bool TryTake(FileWindow window, out RawValue document, out int length)
    {
        if (window.Start >= _end)
            Transcode(window.Buffer, window.Start, window.Start + window.Unread.Length);

        while (_current < _count && _parts[_current].End <= window.Start)
            _current++;
        (document, length) = (default, 0);
        return _current < _count && _parts[_current].TryTake(window.Start, out document, out length);
    }

    private void Transcode(byte[] text, int start, int limit)
    {
        limit = Math.Min(limit, start + PartSize * MaxParts);
        for ((_count, _current, _end) = (0, 0, start); _end < limit; _count++)
        {
            var least = Math.Min(limit, _end + PartSize);
            var line = text.AsSpan(least..limit).IndexOf("\n{"u8);
            if (_count == _parts.Count)
                _parts.Add(new(new(fields)));
            _parts[_count].Assign(_end, _end = line < 0 ? limit : least + line + 1);
        }

        if (_count > 1 && Environment.ProcessorCount > 1)
            Parallel.For(0, _count, new() { TaskScheduler = TaskScheduler.Default }, at => _parts[at].Transcode(text));
    }

    private sealed class Part(JsonTranscoder transcoder)
    {
        private readonly BsonBuffer _documents = new();
        private readonly List<(int Start, int Length, int Place)> _found = [];
        private int _start;
        private int _next;

        public int End { get; private set; }

        public void Assign(int start, int end)
        {
            (_start, End, _next) = (start, end, 0);
            _documents.Truncate(0);
            _found.Clear();
        }

        public void Transcode(byte[] bytes)
        {
            var text = bytes.AsSpan(0, End);
            try
            {
                for (var at = _start; JsonSkipper.At(text, at) == '{';)
                {
                    if (!transcoder.TryTranscode(text[at..], out var document, out var length))
                        return;

                    _found.Add((at, length, _documents.Length));
                    _documents.Write(document.Bytes);
                    at = JsonSkipper.Space(text, at + length);
                    if (JsonSkipper.At(text, at) == ',')
                        at = JsonSkipper.Space(text, at + 1);
                }
            }
            catch (FileFaultException)
            {
                // The cursor will meet it too, if it is one, and knows where in the file it is.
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
    }
}
