using System.Diagnostics;

namespace DocSql;

/// <summary>Sync and async callers share one body. Given <c>async: false</c> it blocks, and returns a finished task.</summary>
internal static class Blocking
{
    public static T Completed<T>(this ValueTask<T> task) =>
        task.IsCompleted ? task.GetAwaiter().GetResult() : throw new UnreachableException("A blocking call did not block.");

    public static void Completed(this ValueTask task)
    {
        if (!task.IsCompleted)
            throw new UnreachableException("A blocking call did not block.");
        task.GetAwaiter().GetResult();
    }
}
