using System.Security.Cryptography;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Execution;
using DocSql.Privacy;
using DocSql.Privacy.Noise;
using DocSql.Queries;
using DocSql.Queries.Anonymizing;
using DocSql.Syntax;
using DocSql.Tests.Sources;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Tests.Privacy;

/// <summary>
/// A small database, asked under each of 2000 fixed salts. The true figures are read once, and go through the same
/// anonymizer as those of a connection.
/// </summary>
internal sealed class Sweep : IDisposable
{
    public const int Count = 2000;

    private static readonly Salt[] Salts = [.. Enumerable.Range(0, Count).Select(at => new Salt(Key(at)))];

    private readonly ExportFolder _folder = new();

    /// <param name="documents">Of the collection p. Each needs a uid.</param>
    /// <param name="model">Goes on from the uid in the list of its columns.</param>
    public Sweep(IEnumerable<string> documents, string model = ")")
    {
        _folder.Write("p.json", string.Join('\n', documents.Select(document => BsonDocument.Parse(document).ToJson())));
        _folder.Write("model", $"CREATE TABLE p (uid @user_id{model}");
        Source = Connect(0);
    }

    public DocSqlDataSource Source { get; }

    public DocSqlDataSource Connect(int salt) => new(
        $"Data Source={_folder.Root};Model={_folder.Root}/model;Salt={Convert.ToHexString(Key(salt))};Wait For Analysis=true");

    /// <summary>For each salt the rows of the anonymizer: the keys, then the aggregates.</summary>
    public List<Seq<Seq<Value>>> Rows(string sql)
    {
        var (part, results, run) = Read(Source, sql);
        return [.. Salts.Select(salt => part.Anonymizer.Publish(results, salt, run))];
    }

    /// <summary>For each salt the last value of the only row. NaN stands for NULL.</summary>
    public double[] Numbers(string sql) => [.. Rows(sql).Select(rows => Number(Assert.Single(rows)[^1]))];

    public static double Number(Value value) => value.IsNull ? double.NaN : value.AsExact.ToDouble();

    /// <summary>The share of the salts under which something holds.</summary>
    public static double Rate(Func<int, bool> holds) => Enumerable.Range(0, Count).Count(holds) / (double)Count;

    public static (Anonymized Part, Seq<List<Value[]>> Results, Run Run) Read(DocSqlDataSource source, string sql)
    {
        var (database, run) = (source.Database, source.Database.Anonymized.NewRun(CancellationToken.None));
        database.ConnectAsync(async: false, CancellationToken.None).Completed();
        var model = database.WithModelAsync([], model => model, async: false, CancellationToken.None).Completed();
        var query = QueryBinder.Bind(model.Context, ((QueryStatement)SqlParser.Read(sql).Statements[0]).Query);

        var runner = new QueryRunner(database.Settings, run);
        var (plan, _) = new AnonymizingRunner(database.Anonymized, model.Privacy, runner, run)
            .ProtectAsync(query, _ => Value.Of(0), async: false).Completed();
        var part = plan.Nodes.OfType<Anonymized>().Single();
        return (part,
            part.Anonymizer.Plans.Map(input => new PersonalReader(runner, run, async: false).ReadAsync(input).Completed()), run);
    }

    public void Dispose()
    {
        Source.Dispose();
        _folder.Dispose();
    }

    private static byte[] Key(int at) => SHA256.HashData(BitConverter.GetBytes(at));
}
