using System.Text.RegularExpressions;
using DocSql.Types;

namespace DocSql.Catalog;

/// <summary>A place in a document, written as JSONPath: <c>$.items[*].size</c>.</summary>
/// <param name="Arrays">
/// The fields that lead to each array on the way, from the element of the array before it. A map counts as an array of its
/// values, and the way to it ends in <see cref="AnyField"/>.
/// </param>
/// <param name="Fields">The fields that lead on from the element of the last array.</param>
internal sealed partial record DocumentPath(Seq<Seq<string>> Arrays, Seq<string> Fields)
{
    /// <summary>Written <c>.*</c>. No stored name holds a NUL.</summary>
    public const string AnyField = "\0";

    public static DocumentPath Root { get; } = new([], []);

    public static DocumentPath Id { get; } = Root.Field("_id");

    public Seq<string> Names => [.. Arrays.SelectMany(names => names), .. Fields];

    /// <summary>Those that names in SQL are made of.</summary>
    public Seq<string> Words => [.. Names.Where(name => name != AnyField)];

    /// <summary>Whether it is the values of a map.</summary>
    public bool IsEntries => this is { Arrays: [.., [.., AnyField]], Fields: [] };

    /// <summary>Each field, <see cref="AnyField"/> for a map, and null for an array.</summary>
    public IEnumerable<string?> Steps => Arrays
        .SelectMany(names => names is [.., AnyField] ? names : names.Append<string?>(null)).Concat(Fields);

    /// <summary>Whether a value here may be, or hold, one at the other.</summary>
    public bool Holds(DocumentPath inner) => Names is var outer && inner.Names is var names && outer.Count <= names.Count
        && outer.Zip(names).All(pair => pair.First == pair.Second || pair.First == AnyField || pair.Second == AnyField);

    public DocumentPath Entries() => Field(AnyField).Elements();

    public DocumentPath Field(string name) => this with { Fields = [.. Fields, name] };

    public DocumentPath Elements() => new([.. Arrays, Fields], []);

    /// <summary>Null when the text is not such a path.</summary>
    public static DocumentPath? Parse(string text)
    {
        if (Spelling().Match(text) is not { Success: true } match)
            return null;

        return match.Groups["step"].Captures.Aggregate(Root, (path, step) => step.Value switch
        {
            "[*]" => path.Elements(),
            ".*" => path.Entries(),
            ['.', .. var name] => path.Field(name),
            var quoted => path.Field(Escape().Replace(quoted[2..^2], "$1")),
        });
    }

    public static string Format(Seq<string> names) => string.Concat(names.Select(name =>
        BareName().IsMatch(name) ? $".{name}" : $"['{name.Replace(@"\", @"\\").Replace("'", @"\'")}']"));

    public override string ToString() =>
        $"${string.Concat(Steps.Select(step => step switch { null => "[*]", AnyField => ".*", _ => Format([step]) }))}";

    [GeneratedRegex(@"\A\$(?<step>\[\*\]|\.[^.\[\]]+|\['([^'\\]|\\.)*'\])*\z")]
    private static partial Regex Spelling();

    [GeneratedRegex(@"\A[\p{L}_][\p{L}0-9_]*\z")]
    private static partial Regex BareName();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
