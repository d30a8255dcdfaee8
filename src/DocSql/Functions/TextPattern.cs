using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using DocSql.Mql;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

internal enum PatternSyntax { Glob, Regex, RegexInAnyCase }

/// <summary>A pattern of GLOB or a regular expression, ready to run here or on a server.</summary>
internal sealed class TextPattern
{
    private const int LongestPattern = 32_000;
    private const int MostCached = 256;

    // .NET looks at the clock only when it backtracks, so these bound what it does, and remembers, while going forward.
    private const int LargestUnrolled = 100_000;
    private const int MostRemembered = 30_000_000;

    // MongoDB refuses a regular expression of 16 KiB.
    private const int LongestOnServer = 8000;

    // PCRE gives up after ten million steps, and a server may report that as no match.
    private const double MostWays = 4e6;

    // A pattern that is safe only on shorter text than this would stop too many pipelines.
    private const int ShortText = 64;
    private const int LongText = 1 << 10;
    private const int AnyText = 1 << 24;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);
    private static readonly ConcurrentDictionary<(string, PatternSyntax), TextPattern> Cache = [];

    private readonly RegexNode _tree;
    private readonly int _safeLength;
    private readonly double _loopSize;
    private readonly Lazy<Regex> _backtracking;
    private readonly Lazy<Regex> _linear;

    private TextPattern(RegexNode tree)
    {
        if (tree.Size > LargestUnrolled)
            throw new DocSqlException(SqlStates.PastLimit, "A pattern is too large with its repetitions. Lower their bounds.");

        (_tree, _loopSize) = (tree, tree.LoopSize);
        for (var length = 1; length <= AnyText && tree.Ways(length) <= MostWays; length *= 2)
            _safeLength = length;

        // Only a test that something is absent could hold between the halves of a surrogate pair.
        var text = tree.Write(forServer: false);
        if (text.Contains("(?!", StringComparison.Ordinal) || text.Contains("(?<!", StringComparison.Ordinal))
            text = $@"(?![\udc00-\udfff])(?:{text})";
        _backtracking = new(() => new(text, RegexOptions.CultureInvariant, Patience));
        _linear = new(() => Linear(text) ?? _backtracking.Value);
    }

    public static TextPattern Of(string pattern, PatternSyntax syntax)
    {
        if (Cache.TryGetValue((pattern, syntax), out var known))
            return known;
        if (pattern.Length > LongestPattern)
            throw new DocSqlException(SqlStates.PastLimit, $"A pattern has more than {LongestPattern} characters. Shorten it.");
        if (Cache.Count >= MostCached)
            Cache.Clear();

        return Cache[(pattern, syntax)] = new(syntax == PatternSyntax.Glob
            ? GlobParser.Parse(pattern)
            : new RegexParser(pattern, syntax == PatternSyntax.RegexInAnyCase).Parse());
    }

    /// <summary>Uses the pattern on a text. The linear matcher is slow to build, so it is kept for where it is needed.</summary>
    public T Run<T>(string text, Func<Regex, string, T> use)
    {
        var regex = (text.Length <= Math.Min(_safeLength, LongText) ? _backtracking : _linear).Value;
        if (_loopSize * text.Length > MostRemembered && !regex.Options.HasFlag(RegexOptions.NonBacktracking))
            throw TooSlow();

        try
        {
            return use(regex, text);
        }
        catch (RegexMatchTimeoutException)
        {
            throw TooSlow();
        }
    }

    public Expr MatchOnServer(Expr text) => _tree.Write(forServer: true) switch
    {
        _ when _safeLength < ShortText => Unsupported("a regular expression that looks back, or that could backtrack for long"),
        { Length: > LongestOnServer } => Unsupported("a pattern too long for a regular expression"),
        var regex when _safeLength == AnyText => Matches(text, regex),
        var regex => Let(text, s =>
            If(Op("$gt", Op("$strLenCP", s), _safeLength), Raise(SqlStates.NotSupported), Matches(s, regex))),
    };

    private static DocSqlException TooSlow() => new(
        SqlStates.PastLimit,
        "A pattern takes too long on one value. Simplify it, and avoid back references, lookarounds and word boundaries.");

    private static Regex? Linear(string text)
    {
        try
        {
            return new(text, RegexOptions.CultureInvariant | RegexOptions.NonBacktracking, Patience);
        }
        catch (NotSupportedException)
        {
            // It has no lookarounds, atomic groups or back references, and a limit on size.
            return null;
        }
    }
}
