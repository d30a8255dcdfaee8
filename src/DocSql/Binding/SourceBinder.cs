using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>A stored table in FROM.</summary>
internal sealed record TableUse(TableScan Scan, Name Alias);

/// <summary>Binds one FROM clause.</summary>
internal sealed class SourceBinder(BindingContext context)
{
    private const int MaxTables = 64;

    private readonly List<TableUse> _tables = [];
    private readonly List<Scalar> _conditions = [];

    public IReadOnlyList<TableUse> Tables => _tables;

    public IReadOnlyList<Scalar> Conditions => _conditions;

    /// <summary>Null unless a sensitive value decides which rows there are.</summary>
    public Sensitivity? Sensitivity { get; private set; }

    public TableScan? TableOf(Column column) =>
        _tables.Select(table => table.Scan).FirstOrDefault(scan => scan.Columns.Contains(column));

    public (Rel Plan, Scope Scope) Bind(Source? source) => source switch
    {
        null => (Values.OneRow, Scope.Empty),
        TableSource { Table: var name } table when Named(name) is var (query, nesting) =>
            Derived(query, table.Alias ?? new(name, []), nesting),
        _ when context.Dialect?.Bind(context, source) is { } own => own,
        FunctionSource call => throw call.Span.Error(SqlStates.NotSupported, "A function cannot stand in FROM. Name a table."),
        TableSource table => BindTable(table),
        QuerySource inner => Derived(QueryBinder.Bind(context, inner.Query).Via("a subquery"), inner.Alias, Nesting.Subquery),
        JoinSource join => BindJoin(join),
        _ => throw new UnreachableException(),
    };

    private (BoundQuery, Nesting)? Named(Name name) =>
        name.Matches(context.NamedQueries, named => named.Name.Text) is [var innermost, ..]
            ? (innermost.Bind(context).Via($"{innermost.Name}"), Nesting.Subquery)
        : context.Declarations.Views.TryGetValue(name.Text, out var found) && found is var (view, earlier)
            ? (QueryBinder.Bind(context.Within(name, earlier), view.Query).Renamed(view.Columns).Via($"the view {view.Name}"),
                Nesting.View)
        : null;

    private (Rel, Scope) Derived(BoundQuery query, Alias? alias, Nesting nesting)
    {
        Sensitivity ??= query.Rows;
        return (
            query.Plan with { Nesting = nesting },
            alias is null ? new([], query.Values) : Scope.Of(alias.Name, query.Renamed(alias.Columns).Values));
    }

    private (Rel, Scope) BindTable(TableSource source)
    {
        var table = context.Table(source.Table);
        var scan = new TableScan(table, table.Columns.Map(column => new Column(column.Name, column.Type)))
        {
            Written = new(source.Table.Span),
        };
        var (alias, names) = source.Alias ?? new(source.Table with { Text = table.Name }, []);
        if (names.Count > scan.Columns.Count)
        {
            throw names[^1].Span.Error(
                SqlStates.Syntax, $"There are {names.Count} names for {scan.Columns.Count} columns. Remove some.");
        }

        if (_tables.Count == MaxTables)
        {
            throw source.Span.Error(
                SqlStates.TooComplex, $"One FROM can name at most {MaxTables} tables. Move some into subqueries.");
        }

        _tables.Add(new(scan, alias));
        Sensitivity ??= table.Sensitivity;
        var columns = scan.Columns.Select((column, at) =>
            new NamedValue(names.ElementAtOrDefault(at)?.Text ?? column.Name, column.Ref));
        return (scan, Scope.Of(alias, [.. columns], table));
    }

    private (Rel, Scope) BindJoin(JoinSource join)
    {
        var ((left, leftScope), (right, rightScope)) = (Bind(join.Left), Bind(join.Right));
        var shared = join.IsNatural
            ? [.. leftScope.Columns.Select(column => new Name(column.Name, IsQuoted: true, join.Right.Span))
                .Where(rightScope.Has)]
            : join.Using;

        Operand Side(Scope scope, Name name) => new(scope.Column([name]).Value, name.Span);
        var condition = join.On is not null
            ? new ExpressionBinder(context, leftScope.Beside(rightScope), "ON").BindTest(join.On)
            : Scalars.And(
                shared.Map<Scalar>(name => ExpressionBinder.Compare(Forms.Equal, Side(leftScope, name), Side(rightScope, name))));
        _conditions.Add(condition);
        Sensitivity ??= condition.Type.Sensitivity?.Via(join.On is null ? "USING" : "ON");

        var (outerLeft, outerRight) = (
            join.Type is JoinType.Right or JoinType.Full ? leftScope.OrNull() : leftScope,
            join.Type is JoinType.Left or JoinType.Full ? rightScope.OrNull() : rightScope);
        var merged = shared.Map(name => join.Type switch
        {
            JoinType.Right => outerRight.Column([name]),
            JoinType.Full when Coercion.Unify([Side(outerLeft, name), Side(outerRight, name)]) is var sides =>
                outerLeft.Column([name]) with { Value = Forms.Coalesce(sides[0].Type.Base).Of(sides) },
            _ => outerLeft.Column([name]),
        });
        var hidden = shared.SelectMany(name => new[] { outerLeft.Column([name]), outerRight.Column([name]) }).ToHashSet();
        var scope = outerLeft.Beside(outerRight);

        var plan = join.Type switch
        {
            JoinType.Inner => new Join(JoinKind.Inner, left, right, condition),
            JoinType.Left => new Join(JoinKind.Left, left, right, condition),
            JoinType.Right => new Join(JoinKind.Left, right, left, condition),
            _ => new Join(JoinKind.Full, left, right, condition),
        };
        return (plan, scope with { Columns = [.. merged, .. scope.Columns.Where(column => !hidden.Contains(column))] });
    }
}
