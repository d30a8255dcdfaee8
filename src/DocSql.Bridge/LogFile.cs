using System.Text;

namespace DocSql.Bridge;

/// <summary>A file to append lines to. If it is new, only its owner may read it.</summary>
internal sealed class LogFile : IDisposable
{
    private readonly string _path;

    // Only a pipe stays open, since closing it would end its reader.
    private readonly FileStream? _pipe;

    public LogFile(string path)
    {
        _path = path;
        var stream = Open();
        if (stream.CanSeek)
            stream.Dispose();
        else
            _pipe = stream;
    }

    /// <summary>Opens the file anew, so that it may be renamed or emptied between two lines.</summary>
    public void WriteLine(string line)
    {
        using var file = _pipe is null ? Open() : null;
        (file ?? _pipe)!.Write(Encoding.UTF8.GetBytes(line + Environment.NewLine));
    }

    public void Dispose() => _pipe?.Dispose();

    private FileStream Open()
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.Append,
            Access = FileAccess.Write,
            Share = FileShare.ReadWrite | FileShare.Delete,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        return new(_path, options);
    }
}
