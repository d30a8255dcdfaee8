using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Counts the rows that each node gives, and the time that it and its inputs take, for EXPLAIN ANALYZE.</summary>
internal sealed class Meter
{
    private readonly Dictionary<Rel, Reading> _readings = new(ReferenceEqualityComparer.Instance);

    /// <summary>Null for a node that has become part of another's operator.</summary>
    public Reading? Of(Rel node) => _readings.GetValueOrDefault(node);

    public Operator Around(Rel node, Operator inner)
    {
        _readings.TryAdd(node, new());
        var reading = _readings[node];
        return Rows;

        // The clock runs on while a cursor fetches, and stops while the consumer has a row.
        IEnumerable<DocumentCursor?> Rows(Value[] row)
        {
            reading.Clock.Start();
            foreach (var wait in inner(row))
            {
                if (wait is null)
                {
                    reading.Rows++;
                    reading.Clock.Stop();
                }

                yield return wait;
                reading.Clock.Start();
            }

            reading.Clock.Stop();
        }
    }

    internal sealed class Reading
    {
        public long Rows { get; set; }

        /// <summary>The rows that stand for a pipeline's having given no document.</summary>
        public long StandIns { get; set; }

        public Stopwatch Clock { get; } = new();
    }
}
