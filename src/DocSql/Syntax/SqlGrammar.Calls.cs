using DocSql.Types;

namespace DocSql.Syntax;

internal sealed partial class SqlGrammar
{
    private readonly Rule<WindowSpec> _window = new("window");

    private void DefineCalls()
    {
        var e = _expression;
        var call = new Rule<CallExpression>("call");
        var distinct = OneOf("quantifier", ("ALL", false), ("DISTINCT", true));
        Add(call, [_name, "(", ")"], p => new(p.Of(_name), []));
        Add(call, [_name, "(", "*", ")"], p => new(p.Of(_name), [], IsStar: true));
        Add(call, [_name, "(", _expressions, _orderBy, ")"], p =>
            new(p.Of(_name), p.Of(_expressions)) { OrderBy = p.Of(_orderBy) });
        Add(call, [_name, "(", distinct, _expressions, _orderBy, ")"], p =>
            new(p.Of(_name), p.Of(_expressions), p.Of(distinct)) { OrderBy = p.Of(_orderBy) });
        Add(call, [_name, "(", e, "FROM", e, ")"], p => new(p.Of(_name), [p.Of(e), p.Of(e, 1)]));
        Add(call, [_name, "(", e, "FROM", e, "FOR", e, ")"], p => new(p.Of(_name), [p.Of(e), p.Of(e, 1), p.Of(e, 2)]));
        Add(call, [_name, "(", e, "FOR", e, ")"], p =>
            new(p.Of(_name), [p.Of(e), new NumberLiteral("1") { Span = p.Of(e).Span }, p.Of(e, 1)]));
        Add(call, [_name, "(", e, "TO", _name, ")"], p => new(p.Of(_name), [p.Of(e), Word(p.Of(_name, 1))]));

        // As in BUCKET(age BY 10 ALIGN MIDDLE).
        Add(call, [_name, "(", e, "BY", e, ")"], p => new(p.Of(_name), [p.Of(e), p.Of(e, 1)]));
        Add(call, [_name, "(", e, "BY", e, "ALIGN", _name, ")"], p =>
            new(p.Of(_name), [p.Of(e), p.Of(e, 1), Word(p.Of(_name, 1))]));
        Add(call, ["POSITION", "(", _arithmetic, "IN", _arithmetic, ")"], p =>
            Named("POSITION", p, p.Of(_arithmetic), p.Of(_arithmetic, 1)));

        var side = OneOf("side", ("BOTH", "BTRIM"), ("LEADING", "LTRIM"), ("TRAILING", "RTRIM"));
        Add(call, ["TRIM", "(", _expressions, ")"], p => Named("BTRIM", p, p.Of(_expressions)));
        Add(call, ["TRIM", "(", e, "FROM", e, ")"], p => Named("BTRIM", p, p.Of(e, 1), p.Of(e)));
        Add(call, ["TRIM", "(", side, e, ")"], p => Named(p.Of(side), p, p.Of(e)));
        Add(call, ["TRIM", "(", side, "FROM", e, ")"], p => Named(p.Of(side), p, p.Of(e)));
        Add(call, ["TRIM", "(", side, e, "FROM", e, ")"], p => Named(p.Of(side), p, p.Of(e, 1), p.Of(e)));

        var filter = new Rule<Expression?>("filter");
        var over = new Rule<WindowSpec?>("over");
        Add(filter, [], _ => null);
        Add(filter, ["FILTER", "(", "WHERE", e, ")"], p => p.Of(e));
        Add(over, [], _ => null);
        Add(over, ["OVER", _name], p => new(p.Of(_name), [], [], null));
        Add(over, ["OVER", _window], p => p.Of(_window));
        Add(_primary, [call, filter, over], p => (p.Of(filter), p.Of(over)) is (null, null)
            ? p.Of(call)
            : p.Of(call) with { Filter = p.Of(filter), Over = p.Of(over), Span = default });
        DefineWindow();

        static Expression Word(Name name) => new NameExpression([name]) { Span = name.Span };

        static CallExpression Named(string name, Parts p, params Seq<Expression> arguments) =>
            new(new(name, IsQuoted: false, p.Token(0).Span), arguments);
    }

    private void DefineWindow()
    {
        var edge = new Rule<FrameEdge>("frame edge");
        var frame = new Rule<FrameSpec?>("frame");
        var direction = OneOf("direction of frame", ("PRECEDING", -1), ("FOLLOWING", 1));
        var unit = OneOf("frame unit", ("ROWS", FrameUnit.Rows), ("RANGE", FrameUnit.Range), ("GROUPS", FrameUnit.Groups));
        Add(edge, ["CURRENT", "ROW"], _ => new(0, null));
        Add(edge, ["UNBOUNDED", direction], p => new(p.Of(direction), null));
        Add(edge, [_arithmetic, direction], p => new(p.Of(direction), p.Of(_arithmetic)));
        Add(frame, [], _ => null);
        Add(frame, [unit, edge], p => new(p.Of(unit), p.Of(edge), new(0, null)));
        Add(frame, [unit, "BETWEEN", edge, "AND", edge], p => new(p.Of(unit), p.Of(edge), p.Of(edge, 1)));

        var basis = Optional(_name);
        var partition = Optional(_expressions, "PARTITION", "BY");
        Add(_window, ["(", basis, partition, _orderBy, frame, ")"], p =>
            new(p.Of(basis), p.Of(partition), p.Of(_orderBy), p.Of(frame)));
    }
}
