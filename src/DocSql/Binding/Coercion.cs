using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>A bound value, and where it was written.</summary>
internal sealed record Operand(Scalar Value, Span Span)
{
    public BaseType Type => Value.Type.Base;

    /// <summary>Text in quotes or in a parameter, which takes on the type of what it stands beside.</summary>
    public bool IsLooseText => Type == BaseType.Text && Value is Literal or Parameter;
}

/// <summary>The conversions that happen without a CAST.</summary>
internal static class Coercion
{
    /// <summary>A mixed field or a text parameter as a number. Anything else is left as it is.</summary>
    public static Operand AsNumber(this Operand operand) => operand with
    {
        Value = (operand.Type, operand.Value.Type.Numbers) switch
        {
            (BaseType.Mixed, var numbers) => MixedValues.NumberIn(numbers ?? BaseType.Double).Of(operand.Value),
            (BaseType.Text, { } numbers) => Cast(operand.Value, numbers),
            _ => operand.Value,
        },
    };

    public static bool Fits(this Operand operand, BaseType target) => (target.IsNumber ? operand.AsNumber() : operand).Type switch
    {
        var type when Casts.IsWidening(type, target) => true,
        var type when type.IsNumberOrBoolean => target.IsNumber && type < target,
        BaseType.Mixed => target is BaseType.Text or BaseType.Timestamp,

        // A TimeSpan is also how .NET gives a time of day.
        BaseType.Interval => target == BaseType.Time && operand.Value is Parameter,
        _ => operand.IsLooseText
            && (target.IsTemporal || target == BaseType.Interval || (target == BaseType.Boolean && IsUntyped(operand))),
    };

    public static Scalar To(this Operand operand, BaseType target)
    {
        if (!operand.Fits(target))
        {
            throw operand.Span.Error(
                SqlStates.WrongType, $"{target.SqlName} is needed here, not {operand.Type.SqlName}. Convert it with CAST.");
        }

        // Of a mixed field beside a timestamp only the dates count, as only the numbers do beside a number.
        var source = target.IsNumber ? operand.AsNumber() : operand;
        return source.Type == BaseType.Mixed && target == BaseType.Timestamp
            ? MixedValues.TimestampIn.Of(source.Value)
            : Folded(Cast(source.Value, target), operand.Span);
    }

    /// <summary>A number counts as true when it is not 0.</summary>
    public static Scalar AsTest(this Operand operand) => operand.Type switch
    {
        BaseType.Mixed => MixedValues.TruthIn.Of(operand.Value),
        { IsNumber: true } => Forms.NotEqual.Of(operand.Value, Literals.Integer(0)),
        _ when operand.Fits(BaseType.Boolean) => operand.To(BaseType.Boolean),
        _ => throw operand.Span.Error(
            SqlStates.WrongType, $"A condition is needed here, not {operand.Type.SqlName}. Compare it with something."),
    };

    public static Scalar AsText(this Operand operand) => Cast(operand.Value, BaseType.Text);

    /// <summary>A conversion that is known to exist.</summary>
    public static Scalar Cast(Scalar value, BaseType target) => value switch
    {
        _ when value.Type.Base == target => value,
        Literal { Value.IsNull: true } => value with { Type = value.Type with { Base = target } },
        Literal { Spelling: { } exact } when target == BaseType.Decimal && Numeric.Parse(exact) is { } number =>
            Literal.Of(Value.Of(number), target),
        _ => Casts.Find(value.Type.Base, target)!.Of(value),
    };

    /// <summary>Converts a literal now, so that a bad one is reported with its place.</summary>
    public static Scalar Folded(Scalar value, Span span)
    {
        try
        {
            return value is Call { Arguments: [Literal] }
                && Literal.Of(Evaluators.Constant(value), value.Type.Base) is var known
                ? known with { Type = known.Type with { Kind = value.Type.Kind, Sensitivity = value.Type.Sensitivity } }
                : value;
        }
        catch (DocSqlException error)
        {
            throw span.Error(error.SqlState, value.Type.Base.IsTemporal
                ? $"This is not a valid {value.Type}. "
                    + $"Write it as {ValueText.Literal(Value.Of(1_738_331_100_000), value.Type.Base)}."
                : error.Message);
        }
    }

    /// <summary>The alternatives of CASE or COALESCE, in one type that loses none of them.</summary>
    public static Seq<Scalar> Unify(Seq<Operand> operands)
    {
        RequireOneKind(operands);
        var typed = operands.Where(operand => operand.Type != BaseType.Null).ToList();
        if (typed.Count(operand => operand.Type == BaseType.Mixed) is > 0 and var mixed && mixed < typed.Count)
        {
            // A number stays one beside a mixed field, so that COALESCE(depth, 0) can be summed and ordered as depth can.
            return typed.TrueForAll(operand => operand.Type == BaseType.Mixed || operand.Type.IsNumber)
                ? operands.Map(operand => operand.Type.IsNumber ? AsMixed(operand.Value) : operand.To(BaseType.Mixed))
                : operands.Map(operand => operand.AsText());
        }

        var type = CommonType(operands);
        return operands.Map(operand => operand.To(type));
    }

    /// <summary>Values that can be compared. A column keeps its type where it can, so that its index is usable.</summary>
    public static Seq<Scalar> Comparable(Seq<Operand> operands)
    {
        RequireOneKind(operands);
        var type = CommonType(operands) switch
        {
            BaseType.Mixed => BaseType.Text,
            BaseType.Date when operands.Any(operand => operand.IsLooseText || operand.Type == BaseType.Mixed) =>
                BaseType.Timestamp,
            BaseType.Decimal when operands.Any(IsDoubleColumn)
                && operands.All(o => o.Type != BaseType.Decimal || o.Value is Parameter) => BaseType.Double,
            var common => common,
        };
        return operands.Map(operand => (type.IsNumber ? operand.AsNumber() : operand) switch
        {
            { Type: BaseType.Mixed } when type == BaseType.Boolean => operand.AsTest(),
            { Type.IsInteger: true } whole when type.IsNumber => whole.Value,
            { Type: BaseType.Decimal } exact => Cast(exact.Value, type),
            var other => other.To(type),
        });

        static bool IsDoubleColumn(Operand operand) =>
            operand.AsNumber().Type == BaseType.Double && operand.Value is not (Literal or Parameter);
    }

    /// <summary>A value with no kind goes with any.</summary>
    public static void RequireOneKind(Seq<Operand> operands)
    {
        var kinded = operands.Where(operand => operand.Value.Type.Kind is not null);
        if (kinded.DistinctBy(operand => operand.Value.Type.Kind).ToList() is [var first, var other, ..])
        {
            throw other.Span.Error(
                SqlStates.WrongType,
                $"The kind <{other.Value.Type.Kind}> does not go with <{first.Value.Type.Kind}>. If they are meant to mix, "
                + $"drop one kind with CAST(… AS {other.Type.SqlName}).");
        }
    }

    private static bool IsUntyped(Operand text) => text.Value is Parameter or { Type.IsUntyped: true };

    private static Call AsMixed(Scalar number)
    {
        var mixed = MixedValues.OfNumber(number.Type.Base).Of(number);
        var numbers = number.Type.Base is BaseType.BigInt or BaseType.Decimal ? BaseType.Decimal : BaseType.Double;
        return mixed with { Type = mixed.Type with { Numbers = numbers, Kind = number.Type.Kind } };
    }

    private static BaseType CommonType(Seq<Operand> operands)
    {
        var typed = operands.Where(operand => operand.Type != BaseType.Null).ToList();
        var firm = typed.FindAll(operand => !operand.IsLooseText && operand.Type != BaseType.Mixed);
        if (firm is [])
            return typed.Exists(operand => operand.IsLooseText) ? BaseType.Text : typed is [] ? BaseType.Null : BaseType.Mixed;

        var type = firm.Max(operand => operand.Type);
        if (type.IsNumber)
            type = typed.Select(operand => operand.AsNumber().Type).Where(candidate => candidate.IsNumber).Max();

        var misfit = typed.Find(operand =>
            !operand.Fits(type) && !(operand.Type == BaseType.Mixed && type is BaseType.Boolean or BaseType.Date));
        return misfit is null ? type : throw misfit.Span.Error(
            SqlStates.WrongType, $"{misfit.Type.SqlName} does not go with {type.SqlName}. Convert one of them with CAST.");
    }
}
