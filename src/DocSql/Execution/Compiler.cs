using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Pipelines;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Turns a plan into operators for one execution, and keeps what they share: slots and memory.</summary>
internal sealed class Compiler
{
    private readonly Dictionary<ColumnRef, int> _slots = [];
    private readonly List<Operator> _preloads = [];
    private readonly Dictionary<WorkTable, List<Value[]>> _workTables = [];
    private readonly Evaluators _evaluators;
    private readonly Meter? _meter;
    private long _held;

    public Compiler(Run run, Meter? meter) => (Run, _meter, _evaluators) = (run, meter, new(CompileAccess));

    public Run Run { get; }

    public Meter? Meter => _meter;

    public int SlotCount => _slots.Count;

    /// <param name="plan">A node.</param>
    /// <param name="needed">What its consumers read. It may name columns of other nodes too.</param>
    public Operator Compile(Rel plan, IReadOnlySet<ColumnRef> needed) =>
        _meter is null ? OperatorOf(plan, needed) : _meter.Around(plan, OperatorOf(plan, needed));

    /// <summary>The whole of a plan: first what must be loaded, then its rows.</summary>
    public Operator CompileRoot(Rel plan)
    {
        var rows = Compile(plan, plan.Output.Select(column => column.Ref).ToHashSet());
        return _preloads is [] ? rows : row => _preloads.Append(rows).SelectMany(part => part(row));
    }

    /// <summary>Has an operator that gives no rows run before the plan does.</summary>
    public void Preload(Operator load) => _preloads.Add(load);

    public List<Value[]> RowsOf(WorkTable work) => _workTables.TryGetValue(work, out var rows) ? rows : _workTables[work] = [];

    public Evaluator Compile(Scalar scalar) => _evaluators.Compile(scalar);

    public int Slot(ColumnRef value) => _slots.TryAdd(value, _slots.Count) ? _slots.Count - 1 : _slots[value];

    /// <summary>The slots that a node fills, among those that are needed.</summary>
    public int[] Slots(Rel plan, IEnumerable<ColumnRef> needed)
    {
        var columns = plan.OutputSet;
        return [.. needed.Where(value => columns.Contains(value.Column)).Select(Slot)];
    }

    /// <summary>Reads what is needed of a stored column.</summary>
    public FieldReader ReaderOf(Column column, IEnumerable<ColumnRef> needed) =>
        new(needed.Where(value => value.Column == column)
            .Select(value => (value.Fields, new FieldTarget(Slot(value), BaseType.Stored))));

    public Allowance NewAllowance() => new(bytes =>
    {
        if ((_held += bytes) > Run.MemoryLimit && bytes > 0)
            throw Run.OutOfMemory();
    });

    private Operator OperatorOf(Rel plan, IReadOnlySet<ColumnRef> needed) => plan switch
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
        Window window => new Windowing(this, window, needed).Rows,
        Join join => new HashJoin(this, join, needed).Rows,
        Spool spool => Subqueries.Spool(this, spool, needed),
        Union union => SetOperators.Union(this, union),
        Repeat repeat => SetOperators.Repeat(this, repeat, needed),
        Recursion recursion => SetOperators.Recursion(this, recursion),
        WorkTable work => SetOperators.Work(this, work),
        _ => throw new UnreachableException($"{plan.GetType().Name} cannot run."),
    };

    private Evaluator CompileAccess(Scalar scalar)
    {
        if (scalar is Subquery inner)
            return Subqueries.Compile(this, inner);
        if (scalar is ColumnRef value)
        {
            var slot = Slot(value);
            return row => row[slot];
        }

        var decode = (Decode)scalar;
        var stored = Compile(decode.Stored);
        if (decode.Column is { IsQuiet: true } quiet)
            return row => quiet.Read(stored(row).AsStored);

        if (decode.Stored is not ColumnRef field)
            return row => Run.Decode(decode, stored(row));

        var place = Slot(field);
        return row => Run.Decode(decode, in row[place]);
    }
}
