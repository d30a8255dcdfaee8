using System.Text.RegularExpressions;
using DocSql.Tests.Engine;

namespace DocSql.Tests;

public sealed partial class ArchitectureTests
{
    private static readonly string Library = Path.Combine(Repository.Root, "src", "DocSql");

    [Fact]
    public void Dependencies_between_folders_point_one_way()
    {
        var code = Directory.GetDirectories(Library).ToDictionary(folder => Path.GetFileName(folder), folder => string.Join(
            '\n', Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText)));

        Assert.Contains("Syntax", Dependencies(code["Binding"], code.Keys));
        Assert.Empty(Cycles(code));
    }

    [Theory]
    [InlineData("using DocSql.A;", true)]
    [InlineData("using static DocSql.A.Things;", true)]
    [InlineData("var x = A.Thing.Value;", true)]
    [InlineData("var x = DocSql.A.Thing.Value;", true)]
    [InlineData("var x = other.A.Length; // as A.Thing does", false)]
    [InlineData("var x = \"A.Thing\" + A.Length;", false)]
    public void A_cycle_is_found_however_the_name_is_written(string last, bool isCycle)
    {
        Dictionary<string, string> code =
            new() { ["A"] = "using DocSql.B; class Thing;", ["B"] = "using DocSql.C;", ["C"] = last };

        Assert.Equal(isCycle ? ["A > B > C > A"] : [], Cycles(code));
    }

    private static List<string> Cycles(Dictionary<string, string> code)
    {
        var qualified = code
            .SelectMany(folder => Declaration().Matches(folder.Value).Select(type => $"{folder.Key}.{type.Groups[1]}"))
            .ToHashSet();
        var uses = code.ToDictionary(folder => folder.Key, folder => Dependencies(folder.Value, code.Keys, qualified));
        List<string> cycles = [];
        HashSet<string> visited = [];
        foreach (var folder in code.Keys.Order())
            Visit(folder, []);
        return cycles;

        void Visit(string folder, List<string> path)
        {
            if (path.Contains(folder))
                cycles.Add(string.Join(" > ", [.. path.SkipWhile(step => step != folder), folder]));
            else if (visited.Add(folder))
                uses[folder].FindAll(used => used != folder).ForEach(used => Visit(used, [.. path, folder]));
        }
    }

    // A property may be named like a folder, so without DocSql before it, a folder counts only if one of its types follows.
    private static List<string> Dependencies(string code, IEnumerable<string> folders, HashSet<string>? types = null) =>
    [
        .. DottedName().Matches(CommentOrText().Replace(code, "")).Select(name => name.Value.Split('.'))
            .Select(parts => parts[0] == "DocSql" ? parts[1]
                : parts.Skip(1).Take(2).Any(part => types?.Contains($"{parts[0]}.{part}") == true) ? parts[0]
                : "")
            .Intersect(folders),
    ];

    [GeneratedRegex(@"\b(?:class|struct|interface|enum|record(?! struct| class)) (\w+)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![\w.])\w+(\.\w+)+")]
    private static partial Regex DottedName();

    // Text with braces stays, since it may be interpolated.
    [GeneratedRegex("""(?<!:)//.*|"[^"{}\n]*"(?!\w)""")]
    private static partial Regex CommentOrText();
}
