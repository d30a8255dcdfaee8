using System.Diagnostics;
using System.Globalization;
using DocSql.Tests.Cli;
using Xunit.Abstractions;

namespace DocSql.Tests.Fuzzing;

/// <summary>One input, and a way to try it that says whether it was accepted. Our own exception is a refusal too.</summary>
internal sealed record Trial(string Input, Func<Task<bool>> RunAsync);

/// <summary>Tries a fixed number of inputs, or as many as fit in DOCSQL_FUZZ_SECONDS. DOCSQL_FUZZ_SEED gives others.</summary>
internal sealed class Campaign(ITestOutputHelper output)
{
    private static readonly int? Seconds = Setting("DOCSQL_FUZZ_SECONDS");

    public Random Random { get; } = new(Setting("DOCSQL_FUZZ_SEED") ?? 1);

    public async Task RunAsync(int count, Func<Trial> next)
    {
        // The shortest input for each place that throws.
        Dictionary<string, (string Input, Exception Error)> faults = [];
        var (clock, tried, accepted) = (Stopwatch.StartNew(), 0, 0);
        for (; Seconds is null ? tried < count : clock.Elapsed.TotalSeconds < Seconds; tried++)
        {
            var trial = next();
            try
            {
                accepted += await Task.Run(trial.RunAsync).WaitAsync(Tool.Patience) ? 1 : 0;
            }
            catch (Exception error) when (error is not DocSqlException)
            {
                var place = string.Concat(error.GetType(), error.StackTrace?.Split('\n').FirstOrDefault(IsOurs) ?? error.Message);
                if (!faults.TryGetValue(place, out var known) || trial.Input.Length < known.Input.Length)
                    faults[place] = (trial.Input, error);
            }
            catch (DocSqlException)
            {
                continue;
            }
        }

        output.WriteLine($"{tried:D} inputs, of which {accepted:D} were accepted.");
        Assert.True(faults.Count == 0, string.Concat(faults.Values.Select(fault => $"Input: {fault.Input}\n{fault.Error}\n\n")));

        // Otherwise the inputs are broken too much to get anywhere, or too little.
        Assert.InRange(accepted, tried / 20, tried - (tried / 20));
    }

    private static bool IsOurs(string frame) =>
        frame.Contains("at DocSql.", StringComparison.Ordinal) && !frame.Contains("at DocSql.Tests.", StringComparison.Ordinal);

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;
}
