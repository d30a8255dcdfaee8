using System.Diagnostics;
using DocSql.Functions;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Algebra;

/// <summary>Computes a scalar from the current row. It owns scratch space, so it serves one execution.</summary>
internal delegate Value Evaluator(Value[] row);

/// <summary>Turns scalars into evaluators.</summary>
/// <param name="compileAccess">Compiles what depends on the plan: a column, a stored value or a subquery.</param>
internal sealed class Evaluators(Func<Scalar, Evaluator> compileAccess)
{
    private static readonly Evaluators WithoutRow = new(scalar => throw new UnreachableException($"{scalar} is not constant."));

    public static Value Constant(Scalar scalar) => scalar is Literal literal ? literal.Value : WithoutRow.Compile(scalar)([]);

    /// <summary>Null when it reads a row or a parameter, or fails.</summary>
    public static Value? Known(Scalar scalar)
    {
        try
        {
            return scalar.Descendants.All(node => node is Literal or Call) ? Constant(scalar) : null;
        }
        catch (DocSqlException)
        {
            return null;
        }
    }

    public Evaluator Compile(Scalar scalar) => scalar switch
    {
        Literal { Value: var value } => _ => value,
        Call { Form: Form.In } call => In(call),
        Call { Form: Form.Like, Arguments: [var text, Literal { Value: var pattern }, Literal { Value: var escape }] }
            when !pattern.IsNull && !escape.IsNull => Like(Compile(text), new(pattern.AsText, escape.AsText)),
        Call call => Apply(call.Function, [.. call.Arguments.Select(Compile)]),
        _ => compileAccess(scalar),
    };

    private static Evaluator Apply(ScalarFunction function, Evaluator[] operands) => function.Form switch
    {
        Form.And => Junction(operands, decisive: false),
        Form.Or => Junction(operands, decisive: true),
        Form.Not => row => operands[0](row) is { IsNull: false } value ? Value.Of(value.IsFalse) : Value.Null,
        Form.IsNull => row => Value.Of(operands[0](row).IsNull),
        Form.IsDocument => row => Value.Of(operands[0](row).AsStored.Type == BsonType.Document),
        Form.Same => row => Value.Of(operands[0](row) == operands[1](row)),
        Form.Case => Case(operands),
        Form.Coalesce => Coalesce(operands),
        { IsComparison: true } form => Comparison(form, operands),
        _ => Ordinary(function, operands),
    };

    private static Evaluator Comparison(Form form, Evaluator[] operands) => row =>
        operands[0](row) is { IsNull: false } left && operands[1](row) is { IsNull: false } right
            ? Value.Of(form.Accepts(ValueOrder.Compare(left, right)))
            : Value.Null;

    private static Evaluator Ordinary(ScalarFunction function, Evaluator[] operands)
    {
        var arguments = new Value[operands.Length];
        var evaluate = function.Evaluate!;
        var isStrict = function.IsStrict;
        return row =>
        {
            for (var i = 0; i < operands.Length; i++)
            {
                if ((arguments[i] = operands[i](row)).IsNull && isStrict)
                    return Value.Null;
            }

            return evaluate(arguments);
        };
    }

    private static Evaluator Junction(Evaluator[] operands, bool decisive) => row =>
    {
        var unknown = false;
        foreach (var operand in operands)
        {
            var value = operand(row);
            if (value.IsNull)
                unknown = true;
            else if (value.IsTrue == decisive)
                return value;
        }

        return unknown ? Value.Null : Value.Of(!decisive);
    };

    private static Evaluator Case(Evaluator[] operands) => row =>
    {
        for (var i = 0; i < operands.Length - 1; i += 2)
        {
            if (operands[i](row).IsTrue)
                return operands[i + 1](row);
        }

        return operands[^1](row);
    };

    private static Evaluator Coalesce(Evaluator[] operands) => row =>
    {
        foreach (var operand in operands)
        {
            if (operand(row) is { IsNull: false } value)
                return value;
        }

        return Value.Null;
    };

    private static Evaluator Like(Evaluator text, LikePattern pattern) =>
        row => text(row) is { IsNull: false } value ? Value.Of(pattern.IsMatch(value.AsText)) : Value.Null;

    private Evaluator In(Call call)
    {
        var sought = Compile(call.Arguments[0]);
        var (literals, others) = call.Arguments[1..].Partition(item => item is Literal);
        var known = literals.Select(Constant).ToHashSet();
        var computed = others.Select(Compile).ToArray();
        var listsNull = known.Contains(Value.Null);
        return row =>
        {
            var value = sought(row);
            if (value.IsNull || known.Contains(value))
                return value.IsNull ? Value.Null : Value.Of(true);

            var unknown = listsNull;
            foreach (var item in computed)
            {
                var other = item(row);
                if (other == value)
                    return Value.Of(true);
                unknown |= other.IsNull;
            }

            return unknown ? Value.Null : Value.Of(false);
        };
    }
}
