using System.Data.Common;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Tpch;

/// <summary>The 22 query shapes of TPC-H, over orders that hold their lines, give SQLite's answers.</summary>
public sealed class TpchTests(TpchData data) : IClassFixture<TpchData>
{
    private static readonly string[] Queries = File
        .ReadAllText(Path.Combine(Repository.Root, "tests/DocSql.Tests/Tpch/Queries.sql"))
        .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static TheoryData<int> Numbers => [.. Enumerable.Range(1, 22)];

    [Theory]
    [MemberData(nameof(Numbers))]
    public void On_files(int query) => AssertAgrees(query, data.Plain, SourceKind.Files);

    [Theory]
    [MemberData(nameof(Numbers))]
    public void On_a_server_without_indexes(int query) => AssertAgrees(query, data.Plain, SourceKind.Server);

    [Theory]
    [MemberData(nameof(Numbers))]
    public void On_a_server_with_indexes(int query) => AssertAgrees(query, data.Indexed, SourceKind.Server);

    [Theory]
    [MemberData(nameof(Numbers))]
    public void With_the_operators_of_Amazon_DocumentDB_5(int query) =>
        AssertAgrees(query, data.Indexed, SourceKind.Server, "Engine=amazon-documentdb-5.0");

    private static List<object[]> Rows(DbCommand command)
    {
        using var reader = command.ExecuteReader();
        List<object[]> rows = [];
        while (reader.Read())
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(column => Oracle.Plain(reader.GetValue(column)))]);
        return rows;
    }

    // The last digits of a sum of doubles depend on the order of adding.
    private static bool Agree(object expected, object actual) => (expected, actual) switch
    {
        (double a, double b) => Math.Abs(a - b) <= 1e-10 * Math.Abs(a),
        (long a, int b) => a == b,
        _ => expected.Equals(actual),
    };

    private void AssertAgrees(int query, TestDatabase db, SourceKind kind, string keys = "")
    {
        using var oracle = data.Oracle.CreateCommand(Queries[query - 1]);
        var expected = Rows(oracle);

        // An empty answer, or a sum of nothing, would prove little.
        Assert.NotEmpty(expected);
        Assert.DoesNotContain(DBNull.Value, expected.SelectMany(row => row));

        using var source = db.Source(kind, keys);
        using var command = source.CreateCommand(Queries[query - 1]);
        Assert.Equal(expected, Rows(command), (a, b) => a.Length == b.Length && a.Zip(b, Agree).All(same => same));
    }
}
