using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Mql;

/// <summary>
/// An aggregation expression. User text enters only as a <see cref="Constant"/>, so it never becomes an operator or a path.
/// </summary>
internal abstract record Expr
{
    /// <summary>Whether evaluating it can stop the pipeline, after which the query is finished in process.</summary>
    public bool CanRaise { get; init; }

    /// <summary>Why a server cannot evaluate it, or null when it can.</summary>
    public string? Obstacle { get; init; }

    /// <summary>The levels of BSON that it takes.</summary>
    public int Depth { get; init; }

    public static implicit operator Expr(int value) => new Constant(value);

    public static implicit operator Expr(long value) => new Constant(value);

    public static implicit operator Expr(double value) => new Constant(value);

    public static implicit operator Expr(bool value) => new Constant(value);

    public static implicit operator Expr(string text) => new Constant(text);
}

internal sealed record Constant(BsonValue Value) : Expr;

/// <summary>Fields below the current document, or below a variable. Every name is plain.</summary>
internal sealed record PathExpr(Variable? Root, Seq<string> Names) : Expr
{
    public static PathExpr Document { get; } = new(null, []);

    public PathExpr Parent => this with { Names = Names[..^1] };

    public string Dotted => string.Join('.', Names);

    public PathExpr this[string name] => this with { Names = [.. Names, name] };

    /// <summary>Whether a dotted path can spell the name.</summary>
    public static bool IsPlain(string name) => name is [not '$', ..] && !name.AsSpan().ContainsAny('.', '\0');
}

/// <summary>Known by identity and named when written, unless the server fixes its name.</summary>
internal sealed class Variable(string? fixedName = null)
{
    public string? FixedName => fixedName;

    public PathExpr Value => new(this, []);
}

/// <summary>Stands for the name of a variable, where an operator declares it.</summary>
internal sealed record Declaration(Variable Variable) : Expr;

internal sealed record ArrayExpr(Seq<Expr> Items) : Expr;

/// <summary>An operator with its operand, named arguments, or an object. Its names are all ours.</summary>
internal sealed record ObjectExpr(Seq<(string Name, Expr Value)> Fields) : Expr;

internal sealed record LetExpr(Variable Variable, Expr Value, Expr Body) : Expr;
