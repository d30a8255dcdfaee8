using System.Text.RegularExpressions;
using DocSql.Binding;
using DocSql.Functions;
using DocSql.Tests.Engine;

namespace DocSql.Tests.Functions;

public sealed partial class FunctionManualTests
{
    private static readonly string Manual = Page("functions.md");

    [Fact]
    public void The_manual_has_each_function_and_no_other()
    {
        var documented = Call().Matches(Manual).Select(call => call.Groups[1].Value).ToHashSet();

        Assert.Empty(CallBinder.Names.Except(documented));
        Assert.Empty(documented.Except(CallBinder.Names));
    }

    [Fact]
    public void The_manual_has_each_operator_and_no_other()
    {
        var documented = Operator().Matches(Manual).Select(use => use.Groups[1].Value.Replace(@"\", "")).ToHashSet();
        var general = Page("sql.md");

        Assert.Empty(documented.Except(FunctionRegistry.Operators));
        Assert.All(
            FunctionRegistry.Operators.Except(documented),
            symbol => Assert.Contains($"`{symbol.Replace("|", @"\|")}`", general, StringComparison.Ordinal));
    }

    [Fact]
    public void The_manual_names_the_functions_that_no_server_runs()
    {
        var row = Manual.Split('\n').Single(line => line.StartsWith("| Always |", StringComparison.Ordinal));
        var inProcess = FunctionRegistry.Names.Where(name =>
            FunctionRegistry.Find(name).All(function => function is { Lower: null, Parameters: not [] }));

        Assert.Equal(inProcess.Order(), row.Split('`').Where((_, at) => at % 2 == 1));
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(Repository.Root, "docs", name));

    [GeneratedRegex(@"`([A-Z][A-Z0-9_]+)\(")]
    private static partial Regex Call();

    [GeneratedRegex(@"`[sx] ([^\s=]+) (?:pattern|y|n)`")]
    private static partial Regex Operator();
}
