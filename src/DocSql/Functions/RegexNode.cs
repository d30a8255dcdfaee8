using DocSql.Types;

namespace DocSql.Functions;

/// <summary>A part of a regular expression, which can be written for .NET and for a server's PCRE with one meaning.</summary>
internal abstract record RegexNode
{
    /// <summary>Its parts, with the repetitions that must happen written out.</summary>
    public virtual double Size => 1 + Children.Sum(child => child.Size);

    /// <summary>The size of its largest repeated group, all of which backtracking may remember for each character.</summary>
    public virtual double LoopSize => Children.Select(child => child.LoopSize).DefaultIfEmpty().Max();

    protected virtual Seq<RegexNode> Children => [];

    public abstract string Write(bool forServer);

    /// <summary>The most ways that backtracking tries from one place. Infinite for what PCRE must not be given.</summary>
    public virtual double Ways(int textLength) => 1;

    public sealed record Character(CodePoints Set) : RegexNode
    {
        public override string Write(bool forServer) => Set.Write(forServer);
    }

    /// <summary>Matches a place, and is spelled alike for both.</summary>
    public sealed record Anchor(string Text) : RegexNode
    {
        public static Anchor Start { get; } = new("^");

        /// <summary>Unlike <c>$</c>, not also before a final newline.</summary>
        public static Anchor End { get; } = new(@"\z");

        public override string Write(bool forServer) => Text;
    }

    public sealed record Sequence(Seq<RegexNode> Parts) : RegexNode
    {
        protected override Seq<RegexNode> Children => Parts;

        public override string Write(bool forServer) => string.Concat(Parts.Select(part => part.Write(forServer)));

        public override double Ways(int textLength) => Parts
            .Select((part, at) => at + 1 < Parts.Count && StopsAt(part, Parts[at + 1]) ? 1 : part.Ways(textLength))
            .Aggregate(1.0, (all, ways) => all * ways);

        // Giving a character back is of no use if what follows cannot take it.
        private static bool StopsAt(RegexNode part, RegexNode next) => part is Repeat { Inner: Character run } && next switch
        {
            Character other => !run.Set.Overlaps(other.Set),
            Repeat { Least: > 0 } more => StopsAt(part, more.Inner),
            _ => next == Anchor.End,
        };
    }

    public sealed record Choice(Seq<RegexNode> Options) : RegexNode
    {
        protected override Seq<RegexNode> Children => Options;

        public override string Write(bool forServer) => string.Join('|', Options.Select(option => option.Write(forServer)));

        public override double Ways(int textLength) => Options.Sum(option => option.Ways(textLength));
    }

    /// <summary>The opener is what follows the parenthesis, such as <c>?:</c>.</summary>
    public sealed record Group(string Opener, RegexNode Inner) : RegexNode
    {
        public const string Atomic = "?>";

        protected override Seq<RegexNode> Children => [Inner];

        public override string Write(bool forServer) => $"({Opener}{Inner.Write(forServer)})";

        // PCRE looks behind only by a fixed length.
        public override double Ways(int textLength) =>
            Opener switch { Atomic => 1, "?<=" or "?<!" => double.PositiveInfinity, _ => Inner.Ways(textLength) };
    }

    public sealed record Repeat(RegexNode Inner, int Least, int? Most, bool IsLazy) : RegexNode
    {
        public override double Size => Math.Max(Least, 1) * Inner.Size;

        public override double LoopSize => Inner is Character ? 0 : Size;

        public override string Write(bool forServer) => Inner.Write(forServer)
            + (Least, Most) switch { (0, null) => "*", (1, null) => "+", (0, 1) => "?", _ => $"{{{Least:D},{Most:D}}}" }
            + (IsLazy ? "?" : "");

        // Each round of a group also takes room on PCRE's small stack, so it is counted dearly.
        public override double Ways(int textLength)
        {
            var rounds = Math.Max(Least, Math.Min(Most ?? textLength, textLength));
            return Math.Pow(rounds - Least + 1, Inner is Character || Most is not null ? 1 : 3)
                * Math.Pow(Inner.Ways(textLength), rounds);
        }
    }

    public sealed record BackReference(int Number, bool IgnoresCase) : RegexNode
    {
        public override string Write(bool forServer) => $@"(?{(IgnoresCase ? "i" : "")}:\{Number:D})";

        public override double Ways(int textLength) => double.PositiveInfinity;
    }
}
