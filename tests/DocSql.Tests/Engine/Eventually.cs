using System.Diagnostics;

namespace DocSql.Tests.Engine;

/// <summary>Assertions on what a server does in its own time, such as noticing that a client has left.</summary>
public static class Eventually
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    public static async Task EqualAsync<T>(T expected, Func<Task<T>> read)
    {
        var clock = Stopwatch.StartNew();
        T actual;
        while (!EqualityComparer<T>.Default.Equals(expected, actual = await read()) && clock.Elapsed < Patience)
            await Task.Delay(20);

        Assert.Equal(expected, actual);
    }
}
