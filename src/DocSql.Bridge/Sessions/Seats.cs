using System.Security.Cryptography;
using DocSql.Bridge.Protocol;

namespace DocSql.Bridge.Sessions;

/// <summary>The sessions that are open, by the numbers that a request to cancel names. It is shared between threads.</summary>
internal sealed class Seats(int most)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<int, Seat> _taken = [];
    private int _last;

    public Seat Take()
    {
        lock (_gate)
        {
            if (_taken.Count >= most)
                throw new FatalException(
                    BridgeStates.TooManyConnections, $"The bridge has its {most:D} connections. Try again later.");

            while (_taken.ContainsKey(_last = _last % int.MaxValue + 1))
            {
            }

            return _taken[_last] = new(this, _last);
        }
    }

    /// <summary>A wrong number or secret gets no answer, like a right one.</summary>
    public void Cancel(int processId, int secret)
    {
        Seat? seat;
        lock (_gate)
            seat = _taken.GetValueOrDefault(processId);
        if (seat?.Secret == secret)
            seat.Session?.Cancel();
    }

    internal sealed class Seat(Seats seats, int processId) : IDisposable
    {
        public int ProcessId => processId;

        public int Secret { get; } = BitConverter.ToInt32(RandomNumberGenerator.GetBytes(sizeof(int)));

        public Session? Session { get; set; }

        public void Dispose()
        {
            lock (seats._gate)
                seats._taken.Remove(processId);
        }
    }
}
