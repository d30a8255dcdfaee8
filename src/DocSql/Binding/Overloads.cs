using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

internal static class Overloads
{
    /// <summary>Calls the first overload that takes the arguments. One that takes DOUBLE is the last resort for a DECIMAL.</summary>
    public static Call Resolve(string name, IEnumerable<ScalarFunction> overloads, Seq<Operand> arguments, Span span)
    {
        Seq<ScalarFunction> all = [.. overloads];
        var candidates = all.Where(function => function.Parameters.Count == arguments.Count).ToList();
        if ((Best(arguments) ?? Best(arguments.Map(Approximated))) is { } call)
        {
            if (call.Function.KeepsKind())
                Coercion.RequireOneKind(arguments);
            return call;
        }

        static string Types(IEnumerable<BaseType> types) => $"({string.Join(", ", types.Select(type => type.SqlName))})";
        var accepted = string.Join(" or ", (candidates is [] ? all : [.. candidates]).Select(function => Types(function.Parameters)));
        var remedy = name switch
        {
            "+" or "-" when arguments.Any(argument => argument.Type.IsTemporal) => " Dates take TIMESTAMPADD and TIMESTAMPDIFF.",
            "+" when arguments.All(argument => argument.Type == BaseType.Text) => " Text is joined with ||.",
            "%" => " MOD takes any number.",
            _ => candidates is [] ? "" : " Convert with CAST.",
        };
        throw span.Error(
            candidates is [] ? SqlStates.UnknownFunction : SqlStates.WrongType,
            $"{name} takes {accepted}, not {Types(arguments.Select(argument => argument.Type))}.{remedy}");

        Call? Best(Seq<Operand> given) => candidates.Find(function => given.Zip(function.Parameters).All(pair => pair.First.Fits(pair.Second))) is { } found
            ? found.Of([.. given.Zip(found.Parameters, (argument, type) => argument.To(type))])
            : null;
    }

    private static Operand Approximated(Operand argument) => argument.AsNumber() is { Type: BaseType.Decimal } exact
        ? exact with { Value = Coercion.Cast(exact.Value, BaseType.Double) }
        : argument;
}
