using System.Globalization;
using DocSql.Functions;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Tests.Functions;

/// <summary>The two bodies of every function in the registry agree, on columns and with a constant among them.</summary>
public sealed class FunctionAgreementTests
{
    private const int MostArguments = 6;

    private static readonly Dictionary<BaseType, BsonValue[]> Samples = new()
    {
        [BaseType.Integer] = [0, 1, -1, 2, 7, -13, 12],
        [BaseType.BigInt] = [0L, 1L, -1L, 2L, 3L, -4L, 12L],
        [BaseType.Double] = [0.0, 1.0, -1.0, 0.5, -0.001, 2.675, 10.0, -7.25, 59.9999],
        [BaseType.Decimal] = [0m, 1.00m, -2.5m, 0.125m, 300m, -0.004m],
        [BaseType.Text] = ["", "a", " a b ", "aab", "$a", "é😀é", "é", "a\nb", "."],
        [BaseType.Timestamp] =
            [DateTime.UnixEpoch.AddMilliseconds(-1), .. new[] { -700_000.4, -25_203, 19_782.9, 2e6 }.Select(Day)],
    };

    [Fact]
    public async Task A_function_gives_one_answer_wherever_it_runs()
    {
        var random = new Random(7);
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("c", Enumerable.Range(0, 80).Select(id => new BsonDocument("_id", id).AddRange(
            from type in Samples.Keys
            from at in Enumerable.Range(0, MostArguments)
            where random.Next(12) > 0
            select new BsonElement($"{type}_{at}", random.GetItems(Samples[type], 1)[0]))));
        await using var server = db.Source(SourceKind.Server, "Scan Method=all");
        await using var files = db.Source(SourceKind.Files);

        var calls =
            from name in FunctionRegistry.Names.Concat(["&", "|", "<<", ">>"])
            from function in FunctionRegistry.Find(name)
            where function.Name == name && function is { Lower: not null } && function.Parameters.All(Samples.ContainsKey)
            from constant in Enumerable.Range(-1, function.Parameters.Count > 1 ? function.Parameters.Count + 1 : 1)
            let arguments = function.Parameters.Select((type, at) => at == constant ? Constant(type, random) : $"{type}_{at}")
            select char.IsLetter(name[0]) ? $"{name}({string.Join(", ", arguments)})" : string.Join($" {name} ", arguments);

        var answered = 0;
        Assert.All(calls.ToList(), call =>
        {
            var expected = Outcome(files, call);
            Assert.Equal(expected, Outcome(server, call));
            answered += expected.Count > 1 ? 1 : 0;
        });
        Assert.InRange(answered, 200, int.MaxValue);
    }

    private static BsonValue Day(double number) => DateTime.UnixEpoch.AddDays(number);

    private static string Constant(BaseType type, Random random) => random.GetItems(Samples[type], 1)[0] switch
    {
        BsonDateTime time => $"TIMESTAMP '{time.ToUniversalTime():s}'",
        var value => $"CAST('{value}' AS {type.SqlName})",
    };

    // DISTINCT keeps the call in the pipeline.
    private static List<string> Outcome(DocSqlDataSource source, string call)
    {
        try
        {
            using var command = source.CreateCommand($"SELECT DISTINCT c__id, {call} FROM c ORDER BY 1");
            using var reader = command.ExecuteReader();
            List<string> rows = [];
            while (reader.Read())
            {
                var value = reader[1] switch
                {
                    DBNull => "NULL",
                    double real => (real + 0).ToString("G13", CultureInfo.InvariantCulture),
                    DateTime time => time.ToString("O", CultureInfo.InvariantCulture),
                    var other => Convert.ToString(other, CultureInfo.InvariantCulture),
                };
                rows.Add($"{reader[0]}: {value}");
            }

            return rows;
        }
        catch (DocSqlException error)
        {
            return [error.SqlState];
        }
    }
}
