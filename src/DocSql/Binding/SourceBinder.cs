using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;

namespace DocSql.Binding;

/// <summary>A stored table in FROM.</summary>
internal sealed record TableUse(TableScan Scan, Name Alias);

/// <summary>Binds one FROM clause.</summary>
internal sealed class SourceBinder(BindingContext context)
{
    private readonly List<TableUse> _tables = [];
    private readonly List<Scalar> _conditions = [];

    public IReadOnlyList<TableUse> Tables => _tables;

    public IReadOnlyList<Scalar> Conditions => _conditions;

    public (Rel Plan, Scope Scope) Bind(Source? source) => source switch
    {
        null => (Values.OneRow, Scope.Empty),
        TableSource table => BindTable(table),
        JoinSource join => BindJoin(join),
        _ => throw new UnreachableException(),
    };

    private (Rel, Scope) BindTable(TableSource source)
    {
        var table = context.Table(source.Table);
        var scan = new TableScan(table, table.Columns.Map(column => new Column(column.Name, column.Type)));
        var alias = source.Alias ?? source.Table with { Text = table.Name };
        _tables.Add(new(scan, alias));
        return (scan, Scope.Of(alias, scan.Columns.Map(column => new NamedValue(column.Name, column.Ref))));
    }

    private (Rel, Scope) BindJoin(JoinSource join)
    {
        var ((left, leftScope), (right, rightScope)) = (Bind(join.Left), Bind(join.Right));
        var shared = join.IsNatural
            ? [.. leftScope.Columns.Select(column => new Name(column.Name, IsQuoted: true, join.Right.Span)).Where(rightScope.Has)]
            : join.Using;

        Operand Side(Scope scope, Name name) => new(scope.Column([name]).Value, name.Span);
        var condition = join.On is not null
            ? new ExpressionBinder(context, leftScope.Beside(rightScope), "ON").BindTest(join.On)
            : Scalars.And(shared.Map(name => ExpressionBinder.Compare(Forms.Equal, Side(leftScope, name), Side(rightScope, name))));
        _conditions.Add(condition);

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
