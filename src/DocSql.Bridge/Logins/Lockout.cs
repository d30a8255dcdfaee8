using System.Net;
using DocSql.Bridge.Protocol;

namespace DocSql.Bridge.Logins;

/// <summary>Counts failed logins, for each name at an address and for each address. It is shared between threads.</summary>
internal sealed class Lockout(int maxFailures, TimeSpan time)
{
    // Several people may share an address, and one who mistypes must not lock out the rest.
    private const int NamesOfAddress = 10;

    private readonly Lock _gate = new();
    private readonly Queue<(long Until, IPAddress Address, string Name)> _failures = [];
    private readonly Dictionary<(IPAddress, string?), int> _counts = [];

    /// <summary>Checks a password unless too many have failed. One step, so that guesses sent together all count.</summary>
    public T? Try<T>(IPAddress address, string name, Func<T?> check)
        where T : class
    {
        lock (_gate)
        {
            for (; _failures.TryPeek(out var oldest) && oldest.Until <= Environment.TickCount64; _failures.Dequeue())
                Count(oldest.Address, oldest.Name, -1);

            if (_counts.GetValueOrDefault((address, name)) >= maxFailures
                || _counts.GetValueOrDefault((address, null)) >= NamesOfAddress * maxFailures)
            {
                throw new FatalException(
                    SqlStates.LoginFailed, $"Too many logins have failed. Try again in {time.TotalMinutes:0.#} minutes.");
            }

            if (check() is { } passed)
                return passed;

            _failures.Enqueue((Environment.TickCount64 + (long)time.TotalMilliseconds, address, name));
            Count(address, name, 1);
            return null;
        }
    }

    private void Count(IPAddress address, string name, int change)
    {
        foreach (var key in new (IPAddress, string?)[] { (address, name), (address, null) })
        {
            if ((_counts[key] = _counts.GetValueOrDefault(key) + change) == 0)
                _counts.Remove(key);
        }
    }
}
