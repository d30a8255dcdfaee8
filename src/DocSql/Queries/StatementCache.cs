using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Execution;
using DocSql.Modeling;
using DocSql.Optimizer;
using DocSql.Pipelines;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>How a query runs.</summary>
/// <param name="sizes">Those of its collections, for as long as which this holds.</param>
/// <param name="plan">To split again if a pipeline stops.</param>
/// <param name="split">To run first.</param>
internal sealed class Arrangement(IReadOnlyDictionary<string, CollectionSize> sizes, Rel plan, SplitPlan split)
{
    public IReadOnlyDictionary<string, CollectionSize> Sizes => sizes;

    public Rel Plan => plan;

    public SplitPlan Split { get; } = split;

    public PlainRows? Compiled { get; } = PlainRows.Of(split.Plan);
}

/// <summary>How a query runs whose parameters only choose documents.</summary>
internal sealed class KeyedArrangement(KeyedPlan plan)
{
    public KeyedPlan Plan { get; } = plan;

    public PlainRows? Compiled { get; } = PlainRows.Of(plan.Rest.Plan);
}

/// <summary>A query that is bound and optimized, and lacks only the values of its parameters and variables.</summary>
internal sealed class PreparedQuery(Rel plan)
{
    public Rel Plan => plan;

    public bool HasParameters { get; } = plan.OuterValues is not [];

    /// <summary>Whether it has a subquery or a join, which are planned from what the collections hold at the time.</summary>
    public bool DependsOnData { get; } = plan.Nodes.Any(node => node is Join or Recursion || node.Subqueries.Any());

    /// <summary>How it last ran, unless that depends on the value of a parameter or of a subquery.</summary>
    public Arrangement? Latest { get; set; }

    /// <summary>Holds null when its parameters do more than choose documents.</summary>
    public StrongBox<KeyedArrangement?>? Keyed { get; set; }
}

/// <summary>A batch that is bound. Each of its queries is optimized when it first runs.</summary>
internal sealed class PreparedBatch(BoundBatch batch, bool keysAreUnique)
{
    private readonly ConcurrentDictionary<BoundQuery, PreparedQuery> _queries = new(ReferenceEqualityComparer.Instance);

    public BoundBatch Batch => batch;

    public PreparedQuery Of(BoundQuery query) =>
        _queries.GetOrAdd(query, bound => new(Planner.Optimize(bound.Plan, keysAreUnique)));
}

/// <summary>A parsed text, and its plans for the latest model and each set of parameter types.</summary>
internal sealed class CachedStatement(Script script, Dialect? dialect)
{
    private const int MaxPlans = 8;

    private volatile Plan[] _plans = [];

    public Script Script => script;

    /// <summary>The names of the tables that it needs. Null when it needs all.</summary>
    public Seq<string>? Tables { get; } = script.ListsTables || script.Tables.Any(name => dialect?.HasTable(name) == true)
        ? default(Seq<string>?)
        : script.Tables.Map(name => name.Text);

    public bool WasBoundTo(Model model) => PlansOf(model) is not [];

    public PreparedBatch Prepare(Model model, IReadOnlyDictionary<string, Argument> arguments, bool keysAreUnique)
    {
        var types = script.Parameters.Map(parameter => arguments[parameter.Name].Type);
        var current = PlansOf(model);
        if (Array.Find(current, plan => plan.Types == types).Batch is { } known)
            return known;

        var values = arguments.Select(entry =>
            KeyValuePair.Create<string, Scalar>(entry.Key, new Parameter(entry.Key, entry.Value.Type)));
        var context = model.Context with { Values = model.Context.Values.SetItems(values), Dialect = dialect };
        var prepared = new PreparedBatch(new StatementBinder(context).BindBatch(script.Statements), keysAreUnique);
        _plans = [new(model, types, prepared), .. current.Take(MaxPlans - 1)];
        return prepared;
    }

    private Plan[] PlansOf(Model model) => _plans is [var latest, ..] plans && ReferenceEquals(latest.Model, model) ? plans : [];

    private readonly record struct Plan(Model Model, Seq<SqlType> Types, PreparedBatch Batch);
}

/// <summary>The statements that have been run, by their text. When it is full it starts again.</summary>
internal sealed class StatementCache(Dialect? dialect)
{
    private const int MaxStatements = 1000;
    private const int MaxLength = 16 * 1024;

    private readonly ConcurrentDictionary<string, CachedStatement> _statements = new();

    public CachedStatement Parse(string sql, Action? step = null)
    {
        if (_statements.TryGetValue(sql, out var known))
            return known;

        var script = SqlParser.Read(sql, respell: dialect is null ? null : dialect.Respell, step: step);
        var statement = new CachedStatement(script, dialect);
        if (statement.Script.Statements is [])
            throw new Span(new(sql), 0, 0).Error(SqlStates.Syntax, "There is no statement to run.");
        if (_statements.Count >= MaxStatements)
            _statements.Clear();
        return sql.Length <= MaxLength ? _statements.GetOrAdd(sql, statement) : statement;
    }
}
