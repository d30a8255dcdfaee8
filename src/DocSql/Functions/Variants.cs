using DocSql.Mql;
using DocSql.Types;

namespace DocSql.Functions;

/// <summary>Overloads that are another function with its arguments given differently.</summary>
internal static class Variants
{
    /// <summary>A function of two arguments, with them the other way round.</summary>
    public static ScalarFunction Swapped(this ScalarFunction function) => function with
    {
        Parameters = [function.Parameters[1], function.Parameters[0]],
        Evaluate = a => function.Evaluate!([a[1], a[0]]),
        Lower = a => function.Lower!([a[1], a[0]]),
    };

    /// <summary>The function without its last argument, which is then this text.</summary>
    public static ScalarFunction Defaulting(this ScalarFunction function, string text) => function with
    {
        Parameters = function.Parameters[..^1],
        Evaluate = a => function.Evaluate!([.. a, Value.Of(text)]),
        Lower = function.Lower is { } lower ? a => lower([.. a, (Expr)text]) : null,
    };
}
