namespace DocSql.Syntax;

internal sealed partial class SqlGrammar
{
    private readonly Rule<Query> _query = new("query");
    private readonly Rule<Name> _table = new("table");
    private readonly Rule<Name?> _alias = new("alias");

    private Rule<Statement> DefineStatements()
    {
        DefineQuery();
        var (script, statement) = (new Rule<Statement>("script"), new Rule<Statement>("statement"));
        Add(statement, _query);
        Add(statement, ["EXPLAIN", _query], p => new Explain(p.Of(_query)));
        Add(statement, ["SHOW", "TABLES"], _ => new ShowTables());
        Add(statement, ["SHOW", "COLUMNS", OneOf("FROM", ("FROM", true), ("IN", true)), _table], p => new ShowColumns(p.Of(_table)));
        Add(script, statement);
        Add(script, [script, ";"], p => p.Of(script));
        return script;
    }

    private void DefineQuery()
    {
        var item = new Rule<OrderItem>("order item");
        var descending = OneOf("direction", ("", false), ("ASC", false), ("DESC", true));
        var nullsFirst = OneOf<bool?>("null order", ("", null), ("NULLS FIRST", true), ("NULLS LAST", false));
        Add(item, [_expression, descending, nullsFirst], p => new(p.Of(_expression), p.Of(descending), p.Of(nullsFirst)));

        var (limit, offset) = (new Rule<Expression?>("limit"), new Rule<Expression>("offset"));
        Add(limit, ["LIMIT", _arithmetic], p => p.Of(_arithmetic));
        Add(limit, ["LIMIT", "ALL"], _ => null);
        Add(offset, ["OFFSET", _arithmetic, OneOf("ROWS", ("", true), ("ROW", true), ("ROWS", true))], p => p.Of(_arithmetic));

        var paging = new Rule<(Expression? Limit, Expression? Offset)>("paging");
        Add(paging, [], _ => default);
        Add(paging, [limit], p => (p.Of(limit), null));
        Add(paging, [offset], p => (null, p.Of(offset)));
        Add(paging, [limit, offset], p => (p.Of(limit), p.Of(offset)));
        Add(paging, [offset, limit], p => (p.Of(limit), p.Of(offset)));

        var (select, order) = (DefineSelect(), Optional(Many(item), "ORDER", "BY"));
        Add(_query, [select, order, paging], p => new(p.Of(select), p.Of(order), p.Of(paging).Limit, p.Of(paging).Offset));
    }

    private Rule<Select> DefineSelect()
    {
        Add(_alias, [], _ => null);
        Add(_alias, [_name], p => p.Of(_name));
        Add(_alias, ["AS", _name], p => p.Of(_name));

        var item = new Rule<SelectItem>("select item");
        Add(item, ["*"], _ => new StarItem(null));
        Add(item, [_qualifiedName, ".", "*"], p => new StarItem(p.Of(_qualifiedName)[^1]));
        Add(item, [_expression, _alias], p => new ValueItem(p.Of(_expression), p.Of(_alias)));

        var select = new Rule<Select>("select");
        var distinct = OneOf("optional quantifier", ("", false), ("ALL", false), ("DISTINCT", true));
        var (items, from, where) = (Many(item), Optional(DefineSources(), "FROM"), Optional(_expression, "WHERE"));
        var (groups, having) = (Optional(Many(_expression), "GROUP", "BY"), Optional(_expression, "HAVING"));
        Add(select, ["SELECT", distinct, items, from, where, groups, having], p =>
            new(p.Of(distinct), p.Of(items), p.Of(from), p.Of(where), p.Of(groups), p.Of(having)));
        return select;
    }

    private Rule<Source> DefineSources()
    {
        var (list, joined, primary) = (new Rule<Source>("sources"), new Rule<Source>("joined tables"), new Rule<Source>("source"));
        var names = Many(_name);
        var type = OneOf(
            "JOIN",
            ("JOIN", JoinType.Inner), ("INNER JOIN", JoinType.Inner),
            ("LEFT JOIN", JoinType.Left), ("LEFT OUTER JOIN", JoinType.Left),
            ("RIGHT JOIN", JoinType.Right), ("RIGHT OUTER JOIN", JoinType.Right),
            ("FULL JOIN", JoinType.Full), ("FULL OUTER JOIN", JoinType.Full));
        JoinSource Join(Parts p) => new(p.Of(type), p.Of(joined), p.Of(primary));

        Add(_table, [_name], p => p.State.Table(p.Of(_name)));
        Add(primary, [_table, _alias], p => new TableSource(p.Of(_table), p.Of(_alias)));
        Add(primary, ["(", joined, ")"], p => p.Of(joined));
        Add(joined, primary);
        Add(joined, [joined, "CROSS", "JOIN", primary], p => new JoinSource(JoinType.Inner, p.Of(joined), p.Of(primary)));
        Add(joined, [joined, "NATURAL", type, primary], p => Join(p) with { IsNatural = true });
        Add(joined, [joined, type, primary, "ON", _expression], p => Join(p) with { On = p.Of(_expression) });
        Add(joined, [joined, type, primary, "USING", "(", names, ")"], p => Join(p) with { Using = p.Of(names) });
        Add(list, joined);
        Add(list, [list, ",", joined], p => new JoinSource(JoinType.Inner, p.Of(list), p.Of(joined)));
        return list;
    }
}
