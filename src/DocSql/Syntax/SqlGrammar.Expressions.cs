using DocSql.Types;

namespace DocSql.Syntax;

internal sealed partial class SqlGrammar
{
    private static readonly string[] IntervalUnits = ["YEAR", "QUARTER", "MONTH", "WEEK", "DAY", "HOUR", "MINUTE", "SECOND"];

    private readonly Rule<Expression> _arithmetic = new("arithmetic");
    private readonly Rule<Expression> _primary = new("operand");
    private readonly Rule<Seq<Expression>> _expressions = new("expressions");
    private readonly Rule<Seq<Name>> _qualifiedName = new("qualified name");
    private readonly Rule<TypeName> _type = new("type");

    // One rule for each level of precedence, loosest first.
    private void DefineExpressions()
    {
        var negation = new Rule<Expression>("negation");
        Add(_expressions, Many(_expression));
        Add(_expression, Junction("OR", Junction("AND", negation)));
        Add(negation, DefineComparisons());
        Add(negation, ["NOT", negation], p => new UnaryExpression("NOT", p.Of(negation)));

        var signed = new Rule<Expression>("signed value");
        var concatenation = Level(["||"], signed);
        var power = Level(["^"], concatenation);
        var product = Level(["*", "/", "%"], power);
        var sum = Level(["+", "-"], product);
        Add(_arithmetic, Level(["<<", ">>", "&", "|"], sum));

        var cast = new Rule<Expression>("value");
        var plainType = DefineTypes();
        Add(signed, cast);
        var sign = Symbols("-", "+", "~");
        Add(signed, [sign, signed], p => new UnaryExpression(p.Of(sign), p.Of(signed)));

        Add(cast, _primary);
        DefinePostgresForms(cast);
        Add(cast, [cast, "::", plainType], p => new CastExpression(p.Of(cast), p.Of(plainType), OrNull: false));
        DefineLiterals();
        DefinePrimaries();
        DefineCalls();
    }

    private Rule<Expression> DefineComparisons()
    {
        var test = new Rule<Expression>("comparison");
        var value = _arithmetic;
        var compare = OneOf(
            "comparison operator",
            ("=", "="), ("==", "="), ("<>", "<>"), ("!=", "<>"), ("<", "<"), ("<=", "<="), (">", ">"), (">=", ">="));
        var not = OneOf("optional NOT", ("", false), ("NOT", true));
        var all = OneOf("ANY", ("ANY", false), ("SOME", false), ("ALL", true));
        var like = OneOf("LIKE", ("LIKE", "LIKE"), ("ILIKE", "ILIKE"));
        var escape = new Rule<Expression?>("escape");
        var matches = OneOf("GLOB", ("GLOB", "GLOB"), ("REGEXP", "REGEXP"));
        Add(escape, [], _ => null);
        Add(escape, ["ESCAPE", value], p => p.Of(value));
        Add(escape, ["{", "ESCAPE", value, "}"], p => p.Of(value));

        Add(test, value);
        Add(test, [test, compare, value], p => new BinaryExpression(p.Of(compare), p.Of(test), p.Of(value)));
        Add(test, [test, compare, all, _subquery], p =>
            new QuantifiedExpression(p.Of(test), p.Of(compare), p.Of(all), p.Of(_subquery)));
        Add(test, [test, compare, all, "(", _expression, ")"], p => new PostgresExpression(
            p.Of(all) ? PostgresForm.All : PostgresForm.Any, [p.Of(test), p.Of(_expression)], p.Of(compare)));
        AddTest([test, "IS", not, value], p => new IsExpression(p.Of(test), p.Of(value)));
        AddTest([test, "IS", not, "DISTINCT", "FROM", value], p =>
            new BinaryExpression("IS DISTINCT FROM", p.Of(test), p.Of(value)));
        AddTest([test, not, "BETWEEN", value, "AND", value], p => new BetweenExpression(p.Of(test), p.Of(value), p.Of(value, 1)));
        AddTest([test, not, "IN", "(", _expressions, ")"], p => new InListExpression(p.Of(test), p.Of(_expressions)));
        AddTest([test, not, "IN", _subquery], p => new QuantifiedExpression(p.Of(test), "=", IsAll: false, p.Of(_subquery)));
        AddTest([test, not, like, value, escape], p => new LikeExpression(p.Of(like), p.Of(test), p.Of(value), p.Of(escape)));
        AddTest([test, not, matches, value], p => new BinaryExpression(p.Of(matches), p.Of(test), p.Of(value)));
        var tilde = Symbols("~", "~*", "!~", "!~*");
        Add(test, [test, tilde, value], p => Negated(
            p.Of(tilde).StartsWith('!'),
            new BinaryExpression(p.Of(tilde).EndsWith('*') ? "~*" : "REGEXP", p.Of(test), p.Of(value)),
            p));
        return test;

        void AddTest(object[] terms, Func<Parts, Expression> build) => Add(test, terms, p => Negated(p.Of(not), build(p), p));

        Expression Negated(bool isNegated, Expression positive, Parts p) =>
            isNegated ? new UnaryExpression("NOT", positive with { Span = p.Of(test).Span }) : positive;
    }

    private void DefinePostgresForms(Rule<Expression> value)
    {
        var e = _expression;
        Add(value, [value, "[", e, "]"], p => new PostgresExpression(PostgresForm.Subscript, [p.Of(value), p.Of(e)]));
        Add(value, [value, "[", e, ":", e, "]"], p =>
            new PostgresExpression(PostgresForm.Slice, [p.Of(value), p.Of(e), p.Of(e, 1)]));
        Add(_primary, ["(", _expressions, ")", ".", _name], p =>
            new PostgresExpression(PostgresForm.Field, p.Of(_expressions), p.Of(_name).Text));
        Add(_primary, ["ARRAY", "[", _expressions, "]"], p => new PostgresExpression(PostgresForm.Array, p.Of(_expressions)));
        Add(_primary, ["ARRAY", _subquery], p =>
            new PostgresExpression(PostgresForm.ArrayOfRows, [new ScalarSubquery(p.Of(_subquery), null)]));
    }

    private void DefineLiterals()
    {
        Add(_primary, [_number], p => new NumberLiteral(p.Token(0).Value));
        Add(_primary, [_text], p => new TextLiteral(p.Token(0).Value));
        Add(_primary, [_blob], p => new BlobLiteral(Convert.FromHexString(p.Token(0).Value)));
        Add(_primary, [_name, _text], p => new TypedLiteral(p.Of(_name), p.Token(1).Value));
        foreach (var (word, known) in new (string, bool?)[] { ("NULL", null), ("TRUE", true), ("FALSE", false) })
            Add(_primary, [word], _ => new TruthLiteral(known));

        var unit = OneOf<string?>("unit", [("", null), .. IntervalUnits.Select(name => (name, (string?)name))]);
        foreach (var amount in new[] { _text, _number })
            Add(_primary, ["INTERVAL", amount, unit], p => new IntervalLiteral(p.Token(1).Value, p.Of(unit)));
        Add(_primary, ["INTERVAL", "-", _number, unit], p => new IntervalLiteral($"-{p.Token(2).Value}", p.Of(unit)));

        // The escapes of ODBC.
        Add(_primary, ["{", "FN", _expression, "}"], p => OdbcFunction(p.Of(_expression)));
        Add(_primary, ["{", _name, _text, "}"], p => new TypedLiteral(OdbcType(p.Of(_name)), p.Token(2).Value));
    }

    // The LOG of ODBC is the natural logarithm.
    private static Expression OdbcFunction(Expression call) => call is CallExpression { Function.Word: "LOG", Arguments: [_] } log
        ? log with { Function = log.Function with { Text = "LN" } }
        : call;

    private static Name OdbcType(Name type) =>
        type with { Text = type.Word switch { "D" => "DATE", "T" => "TIME", "TS" => "TIMESTAMP", _ => type.Text } };

    private static Seq<Name> WithoutSchema(Seq<Name> parts) =>
        parts is [.., { IsPublicSchema: true }, var table, var column] ? [table, column] : parts;

    private void DefinePrimaries()
    {
        Add(_qualifiedName, [_name], p => [p.Of(_name)]);
        Add(_qualifiedName, [_qualifiedName, ".", _name], p => [.. p.Of(_qualifiedName), p.Of(_name)]);
        Add(_primary, [_qualifiedName], p => new NameExpression(WithoutSchema(p.Of(_qualifiedName))));
        Add(_primary, [_parameter], p => p.State.Parameter(p.Token(0)));
        Add(_primary, ["(", _expressions, ")"], p =>
            p.Of(_expressions) is [var only] ? only : new RowExpression(p.Of(_expressions)));
        Add(_primary, ["(", ")"], _ => new RowExpression([]));
        Add(_primary, ["GROUPING", "SETS", "(", _expressions, ")"], p => new GroupingSets(p.Of(_expressions)));

        var branch = new Rule<(Expression, Expression)>("branch");
        var subject = Optional(_expression);
        var branches = Many(branch, separator: null);
        var otherwise = Optional(_expression, "ELSE");
        Add(branch, ["WHEN", _expression, "THEN", _expression], p => (p.Of(_expression), p.Of(_expression, 1)));
        Add(_primary, ["CASE", subject, branches, otherwise, "END"], p =>
            new CaseExpression(p.Of(subject), p.Of(branches), p.Of(otherwise)));

        var orNull = OneOf("CAST", ("CAST", false), ("TRY_CAST", true));
        Add(_primary, [orNull, "(", _expression, "AS", _type, ")"], p =>
            new CastExpression(p.Of(_expression), p.Of(_type), p.Of(orNull)));

        var ifNothing = new Rule<IfNothing?>("IF NOTHING");
        Add(ifNothing, [], _ => null);
        Add(ifNothing, ["IF", "NOTHING", "THROW"], _ => new(null, OrNull: false));
        Add(ifNothing, ["IF", "NOTHING", _expression], p => new(p.Of(_expression), OrNull: false));
        Add(ifNothing, ["IF", "NOTHING", "OR", "NULL", _expression], p => new(p.Of(_expression), OrNull: true));
        Add(_primary, [_queryOpener, _query, ifNothing, ")"], p => new ScalarSubquery(p.Of(_query), p.Of(ifNothing)));
        Add(_primary, ["EXISTS", _subquery], p => new ExistsExpression(p.Of(_subquery)));
    }

    /// <summary>Returns the rule for a type without a kind, which is all that can follow <c>::</c>.</summary>
    private Rule<TypeName> DefineTypes()
    {
        var plain = new Rule<TypeName>("plain type");
        var size = new Rule<string>("size");
        var more = OneOf(
            "second word",
            ("", ""), ("PRECISION", " PRECISION"), ("VARYING", " VARYING"), ("INTEGER", " INTEGER"), ("INT", " INT"));
        var sizes = Optional(Enclosed(Many(size)));
        var zone = OneOf("zone", ("", 0), ("WITH TIME ZONE", 0), ("WITHOUT TIME ZONE", 0));
        Add(size, [_number], p => p.Token(0).Value);
        Add(plain, [_name, more, sizes, zone], p => new(p.Of(_name) with { Text = p.Of(_name).Text + p.Of(more) }, p.Of(sizes)));
        Add(_type, plain);
        Add(_type, [plain, "<", _name, ">"], p => p.Of(plain) with { Kind = p.Of(_name) });
        return plain;
    }

    private Rule<Expression> Junction(string keyword, Rule<Expression> operand)
    {
        var rule = new Rule<Expression>(keyword);
        var operands = Many(operand, keyword);
        var isAnd = keyword == "AND";
        Add(rule, [operands], p => p.Of(operands) is [var only] ? only : new JunctionExpression(isAnd, p.Of(operands)));
        return rule;
    }

    private Rule<Expression> Level(string[] operators, Rule<Expression> operand)
    {
        var rule = new Rule<Expression>($"level of {operators[0]}");
        var symbol = Symbols(operators);
        Add(rule, operand);
        Add(rule, [rule, symbol, operand], p => new BinaryExpression(p.Of(symbol), p.Of(rule), p.Of(operand)));
        return rule;
    }

    // One rule for them all means one state after them, and Irony builds its tables in time cubic in such states.
    private Rule<string> Symbols(params string[] symbols) =>
        OneOf(string.Join(" or ", symbols), [.. symbols.Select(symbol => (symbol, symbol))]);
}
