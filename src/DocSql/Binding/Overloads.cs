using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

internal static class Overloads
{
    /// <summary>Calls the first overload that takes the arguments. One of DOUBLE is the last resort for a DECIMAL.</summary>
    public static Call Resolve(string name, IEnumerable<ScalarFunction> overloads, Seq<Operand> arguments, Span span)
    {
        Seq<ScalarFunction> all = [.. overloads];
        Seq<ScalarFunction> candidates = [.. all.Where(function => function.Parameters.Count == arguments.Count)];
        if ((First(candidates, arguments) ?? First(candidates, arguments.Map(Approximated))) is { } call)
        {
            if (call.Function.KeepsKind() || call.Type.Base == BaseType.Boolean)
                Coercion.RequireOneKind(arguments);
            foreach (var (at, attempt) in call.Function.Checks.Where(check => check.Position < arguments.Count))
                Check(call.Arguments[at], attempt, arguments[at].Span);
            return call;
        }

        var accepted = string.Join(" or ", (candidates is [] ? all : candidates).Select(function => List(function.Parameters)));
        var remedy = name switch
        {
            "+" or "-" when arguments.Any(argument => argument.Type.IsTemporal) =>
                " Move a time with an interval, such as INTERVAL '1' DAY, or with TIMESTAMPADD.",
            "+" when arguments.All(argument => argument.Type == BaseType.Text) => " Text is joined with ||.",
            "%" => " MOD takes any number.",
            _ => candidates is [] ? "" : " Convert with CAST.",
        };
        throw span.Error(
            candidates is [] ? SqlStates.UnknownFunction : SqlStates.WrongType,
            $"{name} takes {accepted}, not {List(arguments.Map(argument => argument.Type))}.{remedy}");
    }

    private static Call? First(Seq<ScalarFunction> candidates, Seq<Operand> given) =>
        candidates.FirstOrDefault(each => given.Zip(each.Parameters).All(pair => pair.First.Fits(pair.Second))) is { } found
            ? found.Of([.. given.Zip(found.Parameters, (argument, type) => argument.To(type))])
            : null;

    private static void Check(Scalar argument, Action<Value> attempt, Span span)
    {
        if (Evaluators.Known(argument) is not { IsNull: false } known)
            return;

        try
        {
            attempt(known);
        }
        catch (DocSqlException error)
        {
            throw span.Error(error.SqlState, error.Message);
        }
    }

    private static string List(Seq<BaseType> types) => $"({string.Join(", ", types.Select(type => type.SqlName))})";

    private static Operand Approximated(Operand argument) => argument.AsNumber() is { Type: BaseType.Decimal } exact
        ? exact with { Value = Coercion.Cast(exact.Value, BaseType.Double) }
        : argument;
}
