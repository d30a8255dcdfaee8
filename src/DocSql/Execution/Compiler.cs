using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Pipelines;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Turns a plan into operators for one execution, and keeps what they share: slots, open cursors and memory.</summary>
internal sealed class Compiler
{
    private readonly Dictionary<ColumnRef, int> _slots = [];
    private readonly List<DocumentCursor> _cursors = [];
    private readonly Evaluators _evaluators;
    private long _held;

    public Compiler(Run run) => (Run, _evaluators) = (run, new(CompileAccess));

    public Run Run { get; }

    public int SlotCount => _slots.Count;

    /// <param name="plan">A node.</param>
    /// <param name="needed">What its consumers read. It may name columns of other nodes too.</param>
    public Operator Compile(Rel plan, IReadOnlySet<ColumnRef> needed) => plan switch
    {
        Values values => Scans.Constant(this, values),
        Scan scan => Scans.Collection(this, scan, needed),
        ServerQuery query => Scans.Server(this, query),
        Unnest unnest => new Unnesting(this, unnest, needed).Rows,
        Filter filter => Streaming.Filter(this, filter, needed),
        Project project => Streaming.Project(this, project, needed),
        Limit { Input: Sort sort, Take: { } take } limit when take <= int.MaxValue / 2 - limit.Skip =>
            Streaming.Limit(limit, new Sorting(this, sort, needed, (int)(take + limit.Skip)).Rows),
        Limit limit => Streaming.Limit(limit, Compile(limit.Input, needed)),
        Sort sort => new Sorting(this, sort, needed, keep: null).Rows,
        Aggregate aggregate => new HashAggregate(this, aggregate).Rows,
        Join join => new HashJoin(this, join, needed).Rows,
        _ => throw new UnreachableException($"{plan.GetType().Name} cannot run."),
    };

    public Evaluator Compile(Scalar scalar) => _evaluators.Compile(scalar);

    public int Slot(ColumnRef value) => _slots.TryAdd(value, _slots.Count) ? _slots.Count - 1 : _slots[value];

    /// <summary>The slots that a node fills, among those that are needed.</summary>
    public int[] Slots(Rel plan, IEnumerable<ColumnRef> needed) =>
        plan.OutputSet is var columns ? [.. needed.Where(value => columns.Contains(value.Column)).Select(Slot)] : [];

    /// <summary>Reads what is needed of a stored column.</summary>
    public FieldReader ReaderOf(Column column, IEnumerable<ColumnRef> needed) =>
        new(needed.Where(value => value.Column == column).Select(value => (value.Fields, Slot(value), BaseType.Stored)));

    public DocumentCursor Track(DocumentCursor cursor)
    {
        _cursors.Add(cursor);
        return cursor;
    }

    /// <summary>Counts memory that an operator takes, or with a negative number gives back.</summary>
    public void Hold(long bytes)
    {
        if ((_held += bytes) > Run.MemoryLimit)
        {
            throw new DocSqlException(
                SqlStates.OutOfMemory,
                $"The query holds more than {Run.MemoryLimit:D} bytes of rows in process. Filter or limit it further, or raise Memory Limit.");
        }
    }

    public async ValueTask CloseCursorsAsync(bool async)
    {
        foreach (var cursor in _cursors)
            await cursor.CloseAsync(async).ConfigureAwait(false);
        _cursors.Clear();
    }

    private Evaluator CompileAccess(Scalar scalar)
    {
        if (scalar is ColumnRef value && Slot(value) is var slot)
            return row => row[slot];

        var decode = (Decode)scalar;
        var (stored, type) = (Compile(decode.Stored), decode.Type.Base);
        return row => stored(row) switch
        {
            { IsNull: true } => decode.Type.IsNullable ? Value.Null : throw Run.MissingValue(decode),
            { AsStored: var raw } => StoredValues.Read(raw, type) is { IsNull: false } read ? read : Run.Mismatch(decode, raw.StoredType),
        };
    }
}
