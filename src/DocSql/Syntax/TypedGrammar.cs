using DocSql.Types;
using Irony.Parsing;

namespace DocSql.Syntax;

/// <summary>A rule that yields a <typeparamref name="T"/>.</summary>
internal sealed class Rule<T>(string name) : NonTerminal(name)
{
    public List<(BnfTerm[] Terms, Func<Parts, T> Build)> Alternatives { get; } = [];

    /// <summary>Irony does not say which alternative it has reduced, but the children do.</summary>
    public Func<Parts, T> BuilderOf(ParseTreeNode node)
    {
        foreach (var (terms, build) in Alternatives)
        {
            var matches = terms.Length == node.ChildNodes.Count;
            for (var i = 0; matches && i < terms.Length; i++)
                matches = terms[i] == node.ChildNodes[i].Term;
            if (matches)
                return build;
        }

        throw new System.Diagnostics.UnreachableException($"{Name} has no such alternative.");
    }
}

/// <summary>What a rule has made of some text, and how deeply that nests.</summary>
internal sealed record Reduction(object? Value, Span Span, int Depth);

/// <summary>The pieces of one alternative, for the code that builds its node.</summary>
internal readonly struct Parts(ParseTreeNode node, ParseState state)
{
    public ParseState State => state;

    public T Of<T>(Rule<T> rule, int occurrence = 0)
    {
        foreach (var child in node.ChildNodes)
        {
            if (child.Term == rule && occurrence-- == 0)
                return (T)((Reduction)child.Tag).Value!;
        }

        throw new InvalidOperationException($"{node.Term.Name} has no {rule.Name}.");
    }

    public Lexeme Token(int index) => (Lexeme)node.ChildNodes[index].Token.Value;
}

/// <summary>
/// Lets an Irony grammar state each alternative beside the node that it builds. Nodes are made as the parser reduces,
/// so nothing recurses. In an alternative, a string is a keyword or a symbol.
/// </summary>
internal abstract class TypedGrammar : Grammar
{
    /// <summary>How deeply expressions, joins and queries may nest, so that every later phase can recurse.</summary>
    public const int MaxDepth = 256;

    private readonly Dictionary<string, Terminal> _fixed = new(StringComparer.OrdinalIgnoreCase);

    public Terminal? Fixed(string spelling) => _fixed.GetValueOrDefault(spelling);

    protected void Add<T>(Rule<T> rule, object[] terms, Func<Parts, T> build)
    {
        var parts = Array.ConvertAll(terms, TermOf);
        var sequence = SequenceOf(parts);
        if (rule.Rule is null)
            rule.Reduced += (_, e) => e.ResultNode.Tag = Reduce(rule, e.ResultNode, ParseState.Of(e.Context));
        rule.Rule = rule.Rule is null ? sequence : rule.Rule | sequence;
        rule.Alternatives.Add((parts, build));
    }

    /// <summary>An alternative that is another rule as it stands.</summary>
    protected void Add<T, TOther>(Rule<T> rule, Rule<TOther> other)
        where TOther : T => Add(rule, [other], p => p.Of(other));

    protected Rule<T?> Optional<T>(Rule<T> item, params object[] introduction)
    {
        var rule = new Rule<T?>($"optional {item.Name}");
        Add(rule, [], _ => default);
        Add(rule, [.. introduction, item], p => p.Of(item));
        return rule;
    }

    /// <summary>One of several phrases, each standing for a value. An empty phrase makes it optional.</summary>
    protected Rule<T> OneOf<T>(string name, params (string Phrase, T Value)[] phrases)
    {
        var rule = new Rule<T>(name);
        foreach (var (phrase, value) in phrases)
            Add(rule, [.. phrase.Split(' ', StringSplitOptions.RemoveEmptyEntries)], _ => value);
        return rule;
    }

    protected Rule<T> Enclosed<T>(Rule<T> item)
    {
        var rule = new Rule<T>($"enclosed {item.Name}");
        Add(rule, ["(", item, ")"], p => p.Of(item));
        return rule;
    }

    protected Rule<Seq<T>> Many<T>(Rule<T> item, string? separator = ",")
    {
        var growing = new Rule<List<T>>($"{item.Name}s");
        var rule = new Rule<Seq<T>>($"{item.Name} list");
        Add(growing, [item], p => [p.Of(item)]);
        Add(growing, separator is null ? [growing, item] : [growing, separator, item], p =>
        {
            p.Of(growing).Add(p.Of(item));
            return p.Of(growing);
        });
        Add(rule, [growing], p => [.. p.Of(growing)]);
        return rule;
    }

    private static Reduction Reduce<T>(Rule<T> rule, ParseTreeNode node, ParseState state)
    {
        var span = default(Span);
        var depth = 0;
        foreach (var child in node.ChildNodes)
        {
            var inner = child.Tag as Reduction;
            var part = inner?.Span ?? ((Lexeme)child.Token.Value).Span;
            if (part.Source is not null)
                span = span.Source is null ? part : span with { End = part.End };
            depth = Math.Max(depth, inner?.Depth ?? 0);
        }

        var build = rule.BuilderOf(node);
        var value = build(new(node, state));

        // Irony's own tree would take kilobytes for each token.
        node.ChildNodes.Clear();
        if (value is Node { Span.Source: null } fresh)
        {
            fresh.Span = span;
            if (++depth > MaxDepth)
            {
                throw span.Error(
                    SqlStates.TooComplex, $"This nests more than {MaxDepth} levels deep. Split it into simpler parts.");
            }
        }

        return new(value, span, depth);
    }

    private BnfExpression SequenceOf(BnfTerm[] parts) =>
        parts is [] ? new(Empty) : parts.Skip(1).Aggregate(new BnfExpression(parts[0]), (before, part) => before + part);

    private BnfTerm TermOf(object term)
    {
        if (term is not string spelling)
            return (BnfTerm)term;

        _fixed.TryAdd(spelling, new Terminal(spelling));
        return _fixed[spelling];
    }
}
