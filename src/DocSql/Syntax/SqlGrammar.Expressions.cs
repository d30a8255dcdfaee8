using DocSql.Types;

namespace DocSql.Syntax;

internal sealed partial class SqlGrammar
{
    private readonly Rule<Expression> _arithmetic = new("arithmetic");
    private readonly Rule<Seq<Name>> _qualifiedName = new("qualified name");
    private readonly Rule<TypeName> _type = new("type");

    // One rule for each level of precedence, loosest first.
    private void DefineExpressions()
    {
        var negation = new Rule<Expression>("negation");
        var comparison = DefineComparisons();
        Add(_expression, Junction("OR", Junction("AND", negation)));
        Add(negation, comparison);
        Add(negation, ["NOT", negation], p => new UnaryExpression("NOT", p.Of(negation)));

        var signed = new Rule<Expression>("signed value");
        Add(_arithmetic, Level(["+", "-"], Level(["*", "/", "%"], Level(["^"], Level(["||"], signed)))));

        var cast = new Rule<Expression>("value");
        Add(signed, cast);
        foreach (var sign in new[] { "-", "+" })
            Add(signed, [sign, signed], p => new UnaryExpression(sign, p.Of(signed)));

        Add(cast, DefinePrimaries());
        Add(cast, [cast, "::", _name], p => new CastExpression(p.Of(cast), new([p.Of(_name)], []) { Span = p.Of(_name).Span }, OrNull: false));
    }

    private Rule<Expression> DefineComparisons()
    {
        var (test, value) = (new Rule<Expression>("comparison"), _arithmetic);
        var compare = OneOf("comparison operator", ("=", "="), ("==", "="), ("<>", "<>"), ("!=", "<>"), ("<", "<"), ("<=", "<="), (">", ">"), (">=", ">="));
        var not = OneOf("optional NOT", ("", false), ("NOT", true));
        var truth = new Rule<Expression>("truth value");
        var (items, escape) = (Many(_expression), Optional(value, "ESCAPE"));
        foreach (var (word, known) in new (string, bool?)[] { ("NULL", null), ("TRUE", true), ("FALSE", false) })
            Add(truth, [word], _ => new TruthLiteral(known));

        Add(test, value);
        Add(test, [test, compare, value], p => new BinaryExpression(p.Of(compare), p.Of(test), p.Of(value)));
        AddNegatable([test, "IS", not, truth], p => new IsExpression(p.Of(test), p.Of(truth)));
        AddNegatable([test, not, "BETWEEN", value, "AND", value], p => new BetweenExpression(p.Of(test), p.Of(value), p.Of(value, 1)));
        AddNegatable([test, not, "IN", "(", items, ")"], p => new InListExpression(p.Of(test), p.Of(items)));
        AddNegatable([test, not, "LIKE", value, escape], p => new LikeExpression(p.Of(test), p.Of(value), p.Of(escape)));
        return test;

        void AddNegatable(object[] terms, Func<Parts, Expression> build) =>
            Add(test, terms, p => p.Of(not) ? new UnaryExpression("NOT", build(p) with { Span = p.Of(test).Span }) : build(p));
    }

    private Rule<Expression> DefinePrimaries()
    {
        var primary = new Rule<Expression>("operand");
        Add(_qualifiedName, [_name], p => [p.Of(_name)]);
        Add(_qualifiedName, [_qualifiedName, ".", _name], p => [.. p.Of(_qualifiedName), p.Of(_name)]);

        Add(primary, [_qualifiedName], p => new NameExpression(p.Of(_qualifiedName)));
        Add(primary, [_number], p => new NumberLiteral(p.Token(0).Value));
        Add(primary, [_text], p => new TextLiteral(p.Token(0).Value));
        Add(primary, [_blob], p => new BlobLiteral(Convert.FromHexString(p.Token(0).Value)));
        Add(primary, [_name, _text], p => new TypedLiteral(p.Of(_name), p.Token(1).Value));
        Add(primary, [_parameter], p => p.State.Parameter(p.Token(0)));
        Add(primary, ["NULL"], _ => new TruthLiteral(null));
        Add(primary, ["TRUE"], _ => new TruthLiteral(true));
        Add(primary, ["FALSE"], _ => new TruthLiteral(false));
        Add(primary, ["(", _expression, ")"], p => p.Of(_expression));

        var branch = new Rule<(Expression, Expression)>("branch");
        var (subject, branches, otherwise) = (Optional(_expression), Many(branch, separator: null), Optional(_expression, "ELSE"));
        Add(branch, ["WHEN", _expression, "THEN", _expression], p => (p.Of(_expression), p.Of(_expression, 1)));
        Add(primary, ["CASE", subject, branches, otherwise, "END"], p => new CaseExpression(p.Of(subject), p.Of(branches), p.Of(otherwise)));

        DefineCasts(primary);
        DefineCalls(primary);
        return primary;
    }

    private void DefineCasts(Rule<Expression> primary)
    {
        var size = new Rule<string>("size");
        var (words, sizes) = (Many(_name, separator: null), Many(size));
        Add(size, [_number], p => p.Token(0).Value);
        Add(_type, [words], p => new(p.Of(words), []));
        Add(_type, [words, "(", sizes, ")"], p => new(p.Of(words), p.Of(sizes)));

        var orNull = OneOf("CAST", ("CAST", false), ("TRY_CAST", true));
        Add(primary, [orNull, "(", _expression, "AS", _type, ")"], p => new CastExpression(p.Of(_expression), p.Of(_type), p.Of(orNull)));
    }

    private void DefineCalls(Rule<Expression> primary)
    {
        var (e, arguments) = (_expression, Many(_expression));
        var distinct = OneOf("quantifier", ("ALL", false), ("DISTINCT", true));
        Add(primary, [_name, "(", ")"], p => new CallExpression(p.Of(_name), []));
        Add(primary, [_name, "(", "*", ")"], p => new CallExpression(p.Of(_name), [], IsStar: true));
        Add(primary, [_name, "(", arguments, ")"], p => new CallExpression(p.Of(_name), p.Of(arguments)));
        Add(primary, [_name, "(", distinct, arguments, ")"], p => new CallExpression(p.Of(_name), p.Of(arguments), p.Of(distinct)));
        Add(primary, [_name, "(", e, "FROM", e, ")"], p => new CallExpression(p.Of(_name), [p.Of(e), p.Of(e, 1)]));
        Add(primary, [_name, "(", e, "FROM", e, "FOR", e, ")"], p => new CallExpression(p.Of(_name), [p.Of(e), p.Of(e, 1), p.Of(e, 2)]));
        Add(primary, [_name, "(", e, "TO", _name, ")"], p =>
            new CallExpression(p.Of(_name), [p.Of(e), new NameExpression([p.Of(_name, 1)]) { Span = p.Of(_name, 1).Span }]));
        Add(primary, ["POSITION", "(", _arithmetic, "IN", _arithmetic, ")"], p =>
            new CallExpression(new("POSITION", IsQuoted: false, p.Token(0).Span), [p.Of(_arithmetic), p.Of(_arithmetic, 1)]));
    }

    private Rule<Expression> Junction(string keyword, Rule<Expression> operand)
    {
        var (rule, operands) = (new Rule<Expression>(keyword), Many(operand, keyword));
        Add(rule, [operands], p => p.Of(operands) is [var only] ? only : new JunctionExpression(keyword == "AND", p.Of(operands)));
        return rule;
    }

    private Rule<Expression> Level(string[] operators, Rule<Expression> operand)
    {
        var rule = new Rule<Expression>($"level of {operators[0]}");
        Add(rule, operand);
        foreach (var symbol in operators)
            Add(rule, [rule, symbol, operand], p => new BinaryExpression(symbol, p.Of(rule), p.Of(operand)));
        return rule;
    }
}
