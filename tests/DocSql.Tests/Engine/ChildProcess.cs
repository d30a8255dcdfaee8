using System.ComponentModel;
using System.Diagnostics;

namespace DocSql.Tests.Engine;

/// <summary>What a program did. One that could not start or ran out of time has exit code -1.</summary>
public sealed record ChildProcess(int ExitCode, string Output, string Error)
{
    public static async Task<ChildProcess> RunAsync(TimeSpan limit, string program, params string[] arguments)
    {
        using var process = new Process();
        process.StartInfo = new(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var timeout = new CancellationTokenSource(limit);
        try
        {
            process.Start();
            process.StandardInput.Close();
            var streams = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            var text = await streams.WaitAsync(timeout.Token);
            await process.WaitForExitAsync(timeout.Token);
            return new(process.ExitCode, text[0], text[1]);
        }
        catch (Win32Exception e)
        {
            return new(-1, "", e.Message);
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            return new(-1, "", $"{program} did not finish within {limit}.");
        }
    }
}
