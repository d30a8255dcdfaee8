using System.IO.Pipes;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace DocSql.Cli.Output;

/// <summary>Where results go: buffered UTF-8, whatever the locale.</summary>
internal sealed class StandardOutput
{
    private readonly Stream _stream = OpenPipe() ?? Console.OpenStandardOutput();

    public StandardOutput()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows() && IsTerminal)
            Console.OutputEncoding = utf8;
        Writer = new StreamWriter(_stream, utf8, bufferSize: 32 * 1024) { NewLine = "\n" };
    }

    public TextWriter Writer { get; }

    public bool IsTerminal { get; } = !Console.IsOutputRedirected;

    /// <summary>Whether it goes to a file that is empty so far, and not to a pipe.</summary>
    public bool IsAtStartOfFile
    {
        get
        {
            if (IsTerminal || OperatingSystem.IsWindows())
                return false;

            using var file = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            return file is { CanSeek: true, Length: 0 };
        }
    }

    /// <summary>Whether a write failed because the other end of the pipe has had enough, as <c>head</c> does.</summary>
    public bool HasLostItsReader => _stream is PipeStream { IsConnected: false };

    // The console's stream ignores a broken pipe, so the query would run on to its end for nobody.
    private static AnonymousPipeClientStream? OpenPipe()
    {
        try
        {
            return OperatingSystem.IsWindows() ? null : new(PipeDirection.Out, new SafePipeHandle(1, ownsHandle: false));
        }
        catch (IOException)
        {
            return null;
        }
    }
}
