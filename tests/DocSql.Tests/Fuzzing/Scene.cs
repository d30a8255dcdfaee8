using DocSql.Tests.Cli;
using DocSql.Tests.Engine;
using DocSql.Tests.Privacy;
using DocSql.Tests.Sources;
using DocSql.Tests.Sql.Runner;
using MongoDB.Bson;

namespace DocSql.Tests.Fuzzing;

/// <summary>Valid statements, with the documents, the model and the options that they were written for.</summary>
internal sealed record Scene(string Name, LoadRecord[] Loads, string Model, string Options, StatementRecord[] Statements)
{
    private static readonly string[] OfBank =
    [
        "SELECT name, COUNT(*), COUNT(DISTINCT accounts__id) FROM accounts JOIN branches ON branch = branches__id GROUP BY name",
        "SELECT branch, MIN(accounts__id), AVG(branch), STDDEV(branch) FROM accounts GROUP BY 1 HAVING COUNT(*) > 5 ORDER BY 1",
        "SELECT COUNT(*), SUM(branch + 1) FROM accounts WHERE branch BETWEEN 0 AND 10 AND branch <> 2 AND branch IN (1, 3)",
        "SELECT n, COUNT(*) FROM (SELECT accounts__id, COUNT(*) AS n FROM accounts_orders GROUP BY accounts__id) t GROUP BY n",
        "SELECT ROUND(branch, 1), COUNT(*) FROM accounts WHERE branch >= 0.5 AND branch < 1.5 GROUP BY 1 LIMIT 3 OFFSET 1",
    ];

    private static readonly string[] OfShop = ["SELECT * FROM order_totals", "DECLARE m money; CALL spent_by(1, m); SELECT m"];

    public static IReadOnlyList<Scene> All { get; } =
    [
        Sample("shop", "shop.model.sql", "Access=Full", OfShop),
        Sample("bank", "model.sql", $"Access=Anonymized;{Population.Salt};Wait For Analysis=true", OfBank),
        .. Directory.GetFiles(
                Path.Combine(Repository.Root, "tests", "DocSql.Tests", "Sql", "Cases"), "*.slt", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal).SelectMany(In),
    ];

    /// <summary>Writes its documents as exports, and gives the path of their folder.</summary>
    public string Export(ExportFolder folder)
    {
        var root = Directory.CreateDirectory(Path.Combine(folder.Root, Name)).FullName;
        foreach (var loads in Loads.GroupBy(load => load.Collection))
            folder.Write($"{Name}/{loads.Key}.bson", [.. loads.SelectMany(load => load.Documents).SelectMany(d => d.ToBson())]);
        return root;
    }

    public string ConnectionString(string source, string modelFile) =>
        $"Data Source=\"{source}\";{(Model == "" ? "" : $"Model=\"{modelFile}\"")};{Options}";

    private static Scene Sample(string name, string model, string options, string[] statements) => new(
        name,
        [
            .. Directory.GetFiles(Tool.Sample(name), "*.json").Where(path => !path.Contains(".mapping.")).Order().Select(path =>
                new LoadRecord(
                    Path.GetFileNameWithoutExtension(path), [.. File.ReadLines(path).Take(60).Select(BsonDocument.Parse)])),
        ],
        File.ReadAllText(Path.Combine(Tool.Sample(name), model)),
        options,
        [.. statements.Select(sql => new QueryRecord(sql, [], []))]);

    /// <summary>Each record of a case file that is no statement starts a scene.</summary>
    private static IEnumerable<Scene> In(string path)
    {
        List<Scene> scenes = [new("", [], "", "", [])];
        foreach (var record in CaseParser.Parse(path, File.ReadAllLines(path)))
        {
            var last = scenes[^1];
            if (record is StatementRecord statement)
            {
                scenes[^1] = last with { Statements = [.. last.Statements, statement] };
                continue;
            }

            scenes.Add(new(
                $"{Path.GetFileName(path)}-{record.Line:D}",
                record is LoadRecord load ? [.. last.Loads, load] : last.Loads,
                (record as ModelRecord)?.Text ?? last.Model,
                (record as OptionsRecord)?.Settings ?? last.Options,
                []));
        }

        return scenes.Where(scene => scene is { Loads: not [], Statements: not [] });
    }
}
