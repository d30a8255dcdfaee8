using CsCheck;
using DocSql.Tests.Provider;
using MongoDB.Bson;

namespace DocSql.Tests.Discovery;

public sealed class CollisionTests : DiscoveryTest
{
    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 1)]
    public async Task Paths_that_are_spelled_alike_get_a_table_each(int nested, int flat)
    {
        string[] documents = [$"{{ _id: {nested}, a: {{ b: {{ x: 'nested' }} }} }}", $"{{ _id: {flat}, a_b: {{ x: 'flat' }} }}"];
        await Db.InsertAsync("c", [.. documents.Order()]);

        AssertRows("SELECT x FROM c_a_b", "flat");
        AssertRows("SELECT x FROM c_a_b_2", "nested");
    }

    [Fact]
    public async Task A_collection_keeps_its_name_and_a_number_takes_no_name_that_is_wanted()
    {
        await Db.InsertAsync("c", "{ _id: 1, a: { x: 'child' }, a_2: { x: 'second child' } }");
        await Db.InsertAsync("c_a", "{ _id: 1, x: 'collection' }");
        await Db.InsertAsync("c.a", "{ _id: 1, x: 'dotted' }");

        AssertRows("SELECT x FROM c_a", "collection");
        AssertRows("SELECT x FROM c_a_2", "second child");
        AssertRows("SELECT x FROM c_a_3", "dotted");
        AssertRows("SELECT x FROM c_a_4", "child");
    }

    [Fact]
    public async Task A_field_never_replaces_a_key()
    {
        await Db.InsertAsync("c", "{ _id: 1, c__id: 'field', a: [{ a_index_lvl_0: 'inner', c__id: 'other' }] }");

        AssertColumns("c", "*c__id INTEGER, c__id_2 VARCHAR");
        AssertRows("SELECT c__id, a_index_lvl_0, a_index_lvl_0_2, c__id_2 FROM c_a", "1|0|inner|other");
    }

    [Fact]
    public async Task Tables_that_differ_only_in_case_are_both_reachable()
    {
        await Db.InsertAsync("c", "{ _id: 1, ab: { x: 1 }, Ab: { x: 2 } }");

        AssertRows("SELECT x FROM c_ab", "1");
        AssertRows("SELECT x FROM c_Ab", "2");
        OnBoth(source => Assert.Contains("\"c_Ab\"", Shortcuts.Fails("42P01", () => source.Rows("SELECT x FROM C_AB")).Message));
    }

    // Names are drawn from few spellings, short and long, so that most of them clash.
    [Fact]
    public void A_name_means_the_same_whatever_the_order_of_documents_and_of_queries()
    {
        string[] collections = ["a", "a_b", "a.b", "a.c", "a_b_2", "a_b.c", new('a', 120), new('a', 130)];
        string[] fields = ["b", "c", "b_c", "b.c", "2", "b_2", new('x', 70), new('y', 70), new('x', 130), new('x', 131)];
        var random = new PCG(1, 7);
        string Pick(string[] names) => names[random.Next((uint)names.Length)];
        BsonDocument Nested(int depth) => depth == 0 ? new("n", 1) : new(Pick(fields), Nested(depth - 1));

        for (var round = 0; round < 15; round++)
        {
            var documents = collections.ToDictionary(name => name, _ => Enumerable.Range(0, 4)
                .Select(id => Nested(1 + (int)random.Next(3)).Add("_id", id).Add("n", 1).ToJson())
                .ToList());
            void Write(Func<List<string>, IEnumerable<string>> order)
            {
                foreach (var (name, lines) in documents)
                    File.WriteAllLines(Path.Combine(Db.FileSource, $"{name}.json"), order(lines));
            }

            Write(lines => lines);
            using var whole = Db.Source(SourceKind.Files);
            var tables = whole.Rows("SHOW TABLES");
            var names = tables.ConvertAll(row => row.Split('|')[0]);
            var expected = names.ToDictionary(name => name, name => whole.Rows($"SHOW COLUMNS FROM \"{name}\""));
            Assert.All(names, name => Assert.InRange(name.Length, 1, 128));

            Write(Enumerable.Reverse);
            foreach (var name in names)
            {
                using var fresh = Db.Source(SourceKind.Files);
                Assert.Equal(expected[name].Order(), fresh.Rows($"SHOW COLUMNS FROM \"{name}\"").Order());
            }

            using var reversed = Db.Source(SourceKind.Files);
            Assert.Equal(tables.Order(), reversed.Rows("SHOW TABLES").Order());
        }
    }
}
