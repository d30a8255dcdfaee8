using System.Data;
using DocSql.Tests.Engine;
using DocSql.Tests.Provider;

namespace DocSql.Tests.Functions;

public sealed class IntervalParameterTests
{
    [Theory]
    [InlineData(SourceKind.Server)]
    [InlineData(SourceKind.Files)]
    public async Task A_TimeSpan_is_an_interval_and_can_stand_for_a_time_of_day(SourceKind kind)
    {
        await using var db = await TestDatabase.CreateAsync();
        await db.InsertAsync("c", "{ t: ISODate('2024-01-31T10:00:00Z') }", "{ t: ISODate('2024-03-01T11:00:00Z') }");
        using var connection = new DocSqlConnection(db.ConnectionString(kind, "Client Evaluation=Refuse"));
        connection.Open();
        object? Scalar(string sql, TimeSpan span, DbType? type = null)
        {
            using var command = connection.Command(sql, span);
            if (type is { } declared)
                command.Parameters[0].DbType = declared;
            return command.ExecuteScalar();
        }

        Assert.Equal(TimeSpan.FromDays(-400), Scalar("SELECT ?", TimeSpan.FromDays(-400)));
        Assert.Equal(TimeSpan.FromMilliseconds(922_337_203_685_477), Scalar("SELECT ?", TimeSpan.MaxValue));
        Assert.Equal(new DateTime(2024, 1, 1, 10, 0, 0), Scalar("SELECT MIN(t - ?) FROM c", TimeSpan.FromDays(30), DbType.Time));
        Assert.Equal(1L, Scalar("SELECT COUNT(*) FROM c WHERE t - DATE '2024-01-01' > ?", TimeSpan.FromDays(31)));
        Assert.Equal(1L, Scalar("SELECT COUNT(*) FROM c WHERE t::time = ?", TimeSpan.FromHours(11)));
        Assert.Equal(TimeSpan.FromHours(23), Scalar("SELECT MAX(t::time - ?) FROM c", TimeSpan.FromHours(36)));
        Assert.Equal("11:30", Scalar("SELECT TO_CHAR(?, 'HH24:MI')", TimeSpan.FromHours(11.5)));
        Shortcuts.Fails("22003", () => Scalar("SELECT CAST(? AS TIME)", TimeSpan.FromDays(1)));
    }
}
