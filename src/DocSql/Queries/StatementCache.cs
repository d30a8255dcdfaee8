using System.Collections.Concurrent;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Optimizer;
using DocSql.Pipelines;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>A query that is bound and optimized, and lacks only the values of its parameters.</summary>
internal sealed class PreparedQuery
{
    private readonly Rel _plan;
    private readonly bool _hasParameters;
    private SplitPlan? _split;

    public PreparedQuery(BoundQuery bound)
    {
        (Columns, _plan) = (bound.Columns, Planner.Optimize(bound.Plan));
        _hasParameters = _plan.Nodes.SelectMany(node => node.Scalars).SelectMany(scalar => scalar.Descendants).OfType<Parameter>().Any();
    }

    public Seq<ResultColumn> Columns { get; }

    public Rel With(Func<Parameter, Value> values) => _hasParameters ? Planner.Fill(_plan, values) : _plan;

    /// <summary>Splits the plan that <see cref="With"/> gave.</summary>
    public SplitPlan Split(Rel plan) => _hasParameters ? Pushdown.Split(plan, isCautious: false) : _split ??= Pushdown.Split(plan, isCautious: false);
}

/// <summary>A parsed text, and its plans for the latest tables and each set of parameter types.</summary>
internal sealed class CachedStatement(Script script)
{
    private const int MaxPlans = 8;

    private volatile ImmutableList<(Mapping Mapping, Seq<SqlType> Types, PreparedQuery Query)> _plans = [];

    public Script Script => script;

    public PreparedQuery Prepare(Query query, BindingContext context)
    {
        var types = script.Parameters.Map(parameter => context.Parameters[parameter.Name]);
        var current = _plans.RemoveAll(plan => plan.Mapping != context.Mapping);
        if (current.Find(plan => plan.Types == types).Query is { } known)
            return known;

        var prepared = new PreparedQuery(new QueryBinder(context, query).Bind());
        _plans = [(context.Mapping, types, prepared), .. current.Take(MaxPlans - 1)];
        return prepared;
    }
}

/// <summary>The statements that have been run, by their text. When it is full it starts again.</summary>
internal sealed class StatementCache
{
    private const int MaxStatements = 1000;
    private const int MaxLength = 16 * 1024;

    private readonly ConcurrentDictionary<string, CachedStatement> _statements = new();

    public CachedStatement Parse(string sql)
    {
        if (_statements.TryGetValue(sql, out var known))
            return known;

        var statement = new CachedStatement(SqlParser.Read(sql));
        if (_statements.Count >= MaxStatements)
            _statements.Clear();
        return sql.Length <= MaxLength ? _statements.GetOrAdd(sql, statement) : statement;
    }
}
