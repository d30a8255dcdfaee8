using DocSql.Tests.Engine;

namespace DocSql.Tests.Provider;

public sealed class ConcurrencyTests
{
    private const int QueriesOfThread = 12;

    [Theory]
    [InlineData(SourceKind.Server)]
    [InlineData(SourceKind.Files)]
    public async Task Threads_that_share_a_data_source_each_get_their_own_answers(SourceKind kind)
    {
        await using var db = await TestDatabase.CreateAsync();
        foreach (var (name, documents) in MixedLoad.Collections)
            await db.InsertAsync(name, documents);
        await using var source = db.Source(kind, MixedLoad.Keys);
        var load = new MixedLoad(source);

        await load.RunAsync(done => done < QueriesOfThread);

        Assert.Equal(MixedLoad.Threads * QueriesOfThread, load.Queries);
    }
}
