using DocSql.Mql;
using DocSql.Types;

namespace DocSql.Functions;

internal delegate Value Evaluation(ReadOnlySpan<Value> arguments);

/// <summary>Operators that the planner reasons about, or that do not evaluate all of their operands.</summary>
internal enum Form
{
    Ordinary,
    Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
    And, Or, Not, IsNull, In, Like, Case, Coalesce, IsDocument, Same, Fail,
}

/// <summary>One overload of a function or an operator, with both of its implementations.</summary>
internal sealed record ScalarFunction(string Name, Seq<BaseType> Parameters, BaseType Returns)
{
    public Form Form { get; init; }

    /// <summary>NULL in, NULL out. Shared code then guards both bodies, so neither sees a NULL.</summary>
    public bool IsStrict { get; init; } = true;

    /// <summary>The server's operator gives null for null by itself, and needs no guard.</summary>
    public bool ServerKeepsNull { get; init; }

    /// <summary>Whether it only passes its arguments on, so that a server may hold them in their cheaper form.</summary>
    public bool TakesKeys { get; init; }

    /// <summary>Whether arguments that are not NULL can give NULL. It is shown those that are constants.</summary>
    public Func<Seq<Value?>, bool>? CanGiveNull { get; init; }

    /// <summary>Whether some values make it an error, so that it must not run on rows that the query never sees.</summary>
    public bool CanFail { get; init; }

    /// <summary>The server overflows to infinity. That survives further arithmetic, so one check covers a formula.</summary>
    public bool OverflowsToInfinity { get; init; }

    /// <summary>Tries arguments that are constant before the query runs. Each throws for a value that can never work.</summary>
    public Seq<(int Position, Action<Value> Try)> Checks { get; init; }

    /// <summary>Null for the forms that the evaluator itself knows.</summary>
    public Evaluation? Evaluate { get; init; }

    /// <summary>Null when no server can compute it, or for a form that the translator itself knows.</summary>
    public Func<Seq<Expr>, Expr>? Lower { get; init; }

    public bool Equals(ScalarFunction? other) =>
        other is not null && (Name, Parameters, Returns) == (other.Name, other.Parameters, other.Returns);

    public override int GetHashCode() => HashCode.Combine(Name, Returns);
}
