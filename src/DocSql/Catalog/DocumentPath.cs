using System.Text.RegularExpressions;
using DocSql.Types;

namespace DocSql.Catalog;

/// <summary>A place in a document, written as JSONPath: <c>$.items[*].size</c>.</summary>
/// <param name="Arrays">The fields that lead to each array on the way, from the element of the array before it.</param>
/// <param name="Fields">The fields that lead on from the element of the last array.</param>
internal sealed partial record DocumentPath(Seq<Seq<string>> Arrays, Seq<string> Fields)
{
    public static DocumentPath Root { get; } = new([], []);

    public static DocumentPath Id { get; } = Root.Field("_id");

    public Seq<string> Names => [.. Arrays.SelectMany(names => names), .. Fields];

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
            ['.', .. var name] => path.Field(name),
            var quoted => path.Field(Escape().Replace(quoted[2..^2], "$1")),
        });
    }

    public static string Format(Seq<string> names) => string.Concat(names.Select(name =>
        BareName().IsMatch(name) ? $".{name}" : $"['{name.Replace(@"\", @"\\").Replace("'", @"\'")}']"));

    public override string ToString() => $"${string.Concat(Arrays.Select(names => $"{Format(names)}[*]"))}{Format(Fields)}";

    [GeneratedRegex(@"\A\$(?<step>\[\*\]|\.[^.\[\]]+|\['([^'\\]|\\.)*'\])*\z")]
    private static partial Regex Spelling();

    [GeneratedRegex(@"\A[\p{L}_][\p{L}0-9_]*\z")]
    private static partial Regex BareName();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
