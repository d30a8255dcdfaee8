using DocSql.Types;

namespace DocSql.Syntax;

internal sealed partial class SqlGrammar
{
    private readonly Rule<Query> _query = new("query");
    private readonly Rule<Query> _subquery = new("subquery");
    private readonly Rule<Seq<OrderItem>> _orderBy = new("ORDER BY");
    private readonly Rule<Seq<Name>> _columnNames = new("column names");
    private readonly Rule<Name> _table = new("table");

    private void DefineQueries()
    {
        var item = new Rule<OrderItem>("order item");
        var descending = OneOf("direction", ("", false), ("ASC", false), ("DESC", true));
        var nullsFirst = OneOf<bool?>("null order", ("", null), ("NULLS FIRST", true), ("NULLS LAST", false));
        Add(item, [_expression, descending, nullsFirst], p => new(p.Of(_expression), p.Of(descending), p.Of(nullsFirst)));
        Add(_orderBy, Optional(Many(item), "ORDER", "BY"));
        Add(_columnNames, Optional(Enclosed(Many(_name))));

        var named = new Rule<NamedQuery>("named query");
        var with = new Rule<With?>("WITH");
        var recursive = OneOf("RECURSIVE", ("", false), ("RECURSIVE", true));
        var queries = Many(named);
        Add(named, [_name, _columnNames, "AS", _subquery], p => new(p.Of(_name), p.Of(_columnNames), p.Of(_subquery)));
        Add(with, [], _ => null);
        Add(with, ["WITH", recursive, queries], p => new(p.Of(recursive), p.Of(queries)));

        var body = DefineSetOperations();
        var paging = DefinePaging();
        Add(_query, [with, body, _orderBy, paging], p =>
            new(p.Of(with), p.Of(body), p.Of(_orderBy), p.Of(paging).Limit, p.Of(paging).Offset));
        Add(_subquery, [_queryOpener, _query, ")"], p => p.Of(_query));
    }

    private Rule<(Expression? Limit, Expression? Offset)> DefinePaging()
    {
        var limit = new Rule<Expression?>("limit");
        var offset = new Rule<Expression>("offset");
        var rows = OneOf("ROWS", ("ROW", true), ("ROWS", true));
        var first = OneOf("FIRST", ("FETCH FIRST", true), ("FETCH NEXT", true));
        Add(limit, ["LIMIT", _arithmetic], p => p.Of(_arithmetic));
        Add(limit, ["LIMIT", "ALL"], _ => null);
        Add(limit, [first, _arithmetic, rows, "ONLY"], p => p.Of(_arithmetic));
        Add(limit, [first, rows, "ONLY"], _ => new NumberLiteral("1"));
        Add(offset, ["OFFSET", _arithmetic, Optional(rows)], p => p.Of(_arithmetic));

        var paging = new Rule<(Expression? Limit, Expression? Offset)>("paging");
        Add(paging, [], _ => default);
        Add(paging, [limit], p => (p.Of(limit), null));
        Add(paging, [offset], p => (null, p.Of(offset)));
        Add(paging, [limit, offset], p => (p.Of(limit), p.Of(offset)));
        Add(paging, [offset, limit], p => (p.Of(limit), p.Of(offset)));
        return paging;
    }

    // INTERSECT binds more tightly than UNION and EXCEPT.
    private Rule<QueryBody> DefineSetOperations()
    {
        var body = new Rule<QueryBody>("query body");
        var term = new Rule<QueryBody>("query term");
        var arm = new Rule<QueryBody>("arm");
        var all = OneOf("ALL", ("", false), ("DISTINCT", false), ("ALL", true));
        var rows = Many(Enclosed(_expressions));
        var looser = OneOf("UNION", ("UNION", SetOperator.Union), ("EXCEPT", SetOperator.Except));
        Add(arm, DefineSelect());
        Add(arm, _subquery);
        Add(arm, ["VALUES", rows], p => new ValuesBody(p.Of(rows)));
        Add(term, arm);
        Add(term, [term, "INTERSECT", all, arm], p => Combine(p.Of(term), SetOperator.Intersect, p.Of(all), p.Of(arm)));
        Add(body, term);
        Add(body, [body, looser, all, term], p => Combine(p.Of(body), p.Of(looser), p.Of(all), p.Of(term)));
        return body;
    }

    // Only a run of UNION grows; the other operators nest.
    private static SetOperation Combine(QueryBody left, SetOperator setOperator, bool isAll, QueryBody right) =>
        setOperator == SetOperator.Union && left is SetOperation { Operator: SetOperator.Union } run && run.IsAll == isAll
            ? run with { Arms = [.. run.Arms, right] }
            : new(setOperator, isAll, [left, right]);

    private Rule<Select> DefineSelect()
    {
        var alias = new Rule<Name>("alias");
        var item = new Rule<SelectItem>("select item");
        var label = Optional(alias);
        Add(alias, _name);
        Add(alias, ["AS", _name], p => p.Of(_name));
        Add(item, ["*"], _ => new StarItem(null));
        Add(item, [_qualifiedName, ".", "*"], p => new StarItem(p.Of(_qualifiedName)[^1]));
        Add(item, [_expression, label], p => new ValueItem(p.Of(_expression), p.Of(label)));

        var select = new Rule<Select>("select");
        var window = new Rule<(Name, WindowSpec)>("named window");
        var distinct = OneOf("optional quantifier", ("", false), ("ALL", false), ("DISTINCT", true));
        var items = Many(item);
        var from = Optional(DefineSources(alias), "FROM");
        var where = Optional(_expression, "WHERE");
        var groups = Optional(_expressions, "GROUP", "BY");
        var having = Optional(_expression, "HAVING");
        var windows = Optional(Many(window), "WINDOW");
        Add(window, [_name, "AS", _window], p => (p.Of(_name), p.Of(_window)));
        Add(select, ["SELECT", distinct, items, from, where, groups, having, windows], p =>
            new(p.Of(distinct), p.Of(items), p.Of(from), p.Of(where), p.Of(groups), p.Of(having)) { Windows = p.Of(windows) });
        return select;
    }

    private Rule<Source> DefineSources(Rule<Name> aliasName)
    {
        var list = new Rule<Source>("sources");
        var joined = new Rule<Source>("joined tables");
        var primary = new Rule<Source>("source");
        var alias = new Rule<Alias?>("table alias");
        var names = Enclosed(Many(_name));
        var ordinality = OneOf("ORDINALITY", ("", false), ("WITH ORDINALITY", true));
        var type = OneOf(
            "JOIN",
            ("JOIN", JoinType.Inner), ("INNER JOIN", JoinType.Inner),
            ("LEFT JOIN", JoinType.Left), ("LEFT OUTER JOIN", JoinType.Left),
            ("RIGHT JOIN", JoinType.Right), ("RIGHT OUTER JOIN", JoinType.Right),
            ("FULL JOIN", JoinType.Full), ("FULL OUTER JOIN", JoinType.Full));
        JoinSource Join(Parts p) => new(p.Of(type), p.Of(joined), p.Of(primary));

        Add(alias, [], _ => null);
        Add(alias, [aliasName, _columnNames], p => new(p.Of(aliasName), p.Of(_columnNames)));
        Add(_table, [_qualifiedName], p => p.State.Table(p.Of(_qualifiedName)));
        Add(primary, [_table, alias], p => new TableSource(p.Of(_table), p.Of(alias)));
        Add(primary, [_name, "(", _expressions, ")", ordinality, alias], p =>
            new FunctionSource(p.Of(_name), p.Of(_expressions), p.Of(ordinality), p.Of(alias)));
        Add(primary, [_subquery, alias], p => new QuerySource(p.Of(_subquery), p.Of(alias)));
        Add(primary, ["(", joined, ")"], p => p.Of(joined));
        Add(primary, ["{", "OJ", joined, "}"], p => p.Of(joined));
        Add(joined, primary);
        Add(joined, [joined, "CROSS", "JOIN", primary], p => new JoinSource(JoinType.Inner, p.Of(joined), p.Of(primary)));
        Add(joined, [joined, "NATURAL", type, primary], p => Join(p) with { IsNatural = true });
        Add(joined, [joined, type, primary, "ON", _expression], p => Join(p) with { On = p.Of(_expression) });
        Add(joined, [joined, type, primary, "USING", names], p => Join(p) with { Using = p.Of(names) });
        Add(list, joined);
        Add(list, [list, ",", joined], p => new JoinSource(JoinType.Inner, p.Of(list), p.Of(joined)));
        return list;
    }
}
