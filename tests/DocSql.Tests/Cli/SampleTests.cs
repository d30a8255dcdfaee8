using System.Reflection;
using System.Text.RegularExpressions;
using DocSql.Tests.Engine;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DocSql.Tests.Cli;

/// <summary>
/// Each C# sample of the manual is a whole program. It runs on the sample shop, and prints the text block that follows it.
/// </summary>
public sealed partial class SampleTests
{
    private const string Address = "mongodb://localhost/shop";

    // The implicit usings of a new project, and a Console that hides the one which all the running tests share.
    private const string Surroundings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;

        static class Console
        {
            public static readonly StringWriter Out = new(System.Globalization.CultureInfo.InvariantCulture) { NewLine = "\n" };

            public static void WriteLine(object? value) => Out.WriteLine(value);
        }
        """;

    private static readonly Lazy<MetadataReference[]> References = new(() =>
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ]);

    public static TheoryData<string, int> Samples()
    {
        TheoryData<string, int> samples = [];
        foreach (var page in Manual.Pages)
        {
            for (var number = 1; number <= Opening().Count(Manual.Read(page)); number++)
                samples.Add(page, number);
        }

        return samples;
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public async Task A_sample_prints_what_is_shown_below_it(string page, int number)
    {
        var text = Manual.Read(page);
        var sample = CodeAndOutput().Match(text, Opening().Matches(text)[number - 1].Index);
        var code = sample.Groups["code"].Value;
        Assert.True(sample.Success, "A sample starts with ```csharp at the start of a line.");
        Assert.DoesNotMatch(OtherHost(), code.Replace($"\"{Address}\"", "").Replace($"\"{Address};", ""));

        await using var db = await TestDatabase.CreateAsync();
        foreach (var collection in (string[])["customers", "orders", "products"])
            await db.InsertAsync(collection, File.ReadAllLines(Path.Combine(Tool.Shop, $"{collection}.json")));

        var program = Compile(code.Replace(Address, db.ServerSource));
        await Task.Factory.StartNew(
            () => program.EntryPoint!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default).WaitAsync(Tool.Patience);

        Assert.Equal(sample.Groups["output"].Value, $"{program.GetType("Console")!.GetField("Out")!.GetValue(null)}");
    }

    private static Assembly Compile(string code)
    {
        var compilation = CSharpCompilation.Create(
            $"Sample{Guid.NewGuid():N}",
            [CSharpSyntaxTree.ParseText(code), CSharpSyntaxTree.ParseText(Surroundings)],
            References.Value,
            new(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));
        using var image = new MemoryStream();

        // CS1701 and CS1702 say that a package was built for an earlier .NET. The SDK hides them too.
        Assert.Empty(compilation.Emit(image).Diagnostics
            .Where(found => found is { Severity: >= DiagnosticSeverity.Warning, Id: not ("CS1701" or "CS1702") })
            .Select(found => found.ToString()));
        return Assembly.Load(image.ToArray());
    }

    // Looser than what is run, so that a sample which is marked in another way fails and is not passed over.
    [GeneratedRegex(@"^[ >]*(```+|~~~+) *(csharp|cs|c#)\s", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Opening();

    [GeneratedRegex(@"\G```csharp\n(?<code>.*?)```\n(\n```text\n(?<output>.*?)```)?", RegexOptions.Singleline)]
    private static partial Regex CodeAndOutput();

    [GeneratedRegex("://|Socks5|MongoServerAddress|MongoClient\\(")]
    private static partial Regex OtherHost();
}
