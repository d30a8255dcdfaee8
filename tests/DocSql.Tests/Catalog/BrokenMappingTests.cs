using System.Text;
using DocSql.Tests.Sources;
using static DocSql.Tests.Catalog.MappingText;

namespace DocSql.Tests.Catalog;

public sealed class BrokenMappingTests : IDisposable
{
    private readonly ExportFolder _folder = new();

    /// <summary>A column, what its error says, and whether the JSON Schema can see the fault too.</summary>
    public static TheoryData<string, string, bool> Columns => new()
    {
        { Column("id", "$.a", "INTEGER"), "another column of this table is called \"id\"", false },
        { Column("", "$.a", "INTEGER"), "cannot be empty", true },
        { Column(new('x', 129), "$.a", "INTEGER"), "128 characters", true },
        { Column("v", "a.b", "INTEGER"), "\"a.b\" is not a path", true },
        { Column("v", "$.a[0]", "INTEGER"), "is not a path", true },
        { Column("v", "$[*]", "INTEGER"), "cannot start with $[*]", true },
        { Column("v", "$", "VARCHAR"), "whole document", true },
        { Column("v", @"$.a\u0000", "VARCHAR"), "NUL", false },
        { Column("v", "$" + string.Concat(Enumerable.Repeat(".a", 201)), "VARCHAR"), "200 steps", false },
        { Column("v", "$.other[*].x", "INTEGER"), "\"t\".\"v\" lies in an array that is not on the table's path", false },
        { Column("v", "$.items[*].deeper[*]", "INTEGER"), "lies in an array", false },
        { Column("v", "$.a", "DATE"), "VARBINARY, TIMESTAMP, not \"DATE\"", true },
        { Column("v", "$.a", "INTEGER", "`stored`: [`int32`]"), "each item of \"stored\" must be one of bool, int,", true },
        { Column("v", "$.a", "INTEGER", "`stored`: `int`"), "\"stored\" must be an array", true },
        { Column("v", "$.a", "INTEGER", "`hiden`: true"), "no property \"hiden\". Did you mean \"hidden\"?", true },
        { Column("v", "$.a", "INTEGER", "`hidden`: `true`"), "\"hidden\" must be true or false", true },
        { Column("v", "$.a", "INTEGER", "`nullable`: false"), "only goes with \"key\": \"id\"", true },
        { Column("v", "$.a", "INTEGER", "`key`: `id`"), "its path must be $._id", false },
        { Column("v", "$._id", "INTEGER", "`key`: `id`"), "repeats a part of the key", false },
        { Column("v", "$.items[*].q", "BIGINT", "`key`: `index`"), "is an index, so its path", true },
        { Column("v", "$.other[*]", "BIGINT", "`key`: `index`"), "is an index, so its path", false },
        { Column("v", "$.items[*]", "INTEGER", "`key`: `index`"), "must be BIGINT", true },
        { Column("v", "$.items[*]", "BIGINT", "`key`: `index`, `stored`: []"), "is not stored", true },
        { "{ `name`: `v`, `path`: `$.a` }", "needs \"type\"", true },
        { "null", "each item of \"columns\" must be an object", true },
    };

    public static TheoryData<string, string, string> Files => new()
    {
        { "", "22P04", "line 1: this is not a mapping in valid JSON" },
        { "{\n`version`: 1\n`tables`: [] }", "22P04", "line 3: this is not a mapping in valid JSON" },
        { "{ `version`: 1, `tables`: [] }\n// mine", "22P04", "line 2: this is not a mapping in valid JSON" },
        { "{ `version`: 1, `tables`: [] } {}", "22P04", "valid JSON" },
        { new('[', 10_000), "22P04", "valid JSON" },
        { "[]", "22P04", "a mapping must be an object" },
        { "{ `tables`: [] }", "22P04", "a mapping needs \"version\"" },
        { "{ `version`: 1.5, `tables`: [] }", "22P04", "\"version\" must be a whole number" },
        { "{ `views`: [],\n`version`: 2 }", "0A000", "line 2: the mapping has version 2" },
        { "{ `version`: 1, `tables`: [],\n`tables`: [] }", "22P04", "line 2: \"tables\" is given twice" },
        { Of(Table("t", "$", Key), Table("t", "$.a", Key)), "22P04", "line 4: another table is called \"t\"" },
        { Of(Table(@"\ud800", "$", Key)), "22P04", "half of a character" },
        { Of(Table("t", "$")), "22P04", "line 2: the table \"t\" shows no column" },
        { Of(Table("t", "$", Key).Replace("`c`", "``")), "22P04", "a collection's name cannot be empty" },
        { Of(Table("t", "$.a", Key).Replace("`columns`", "`rows`: `values`, `columns`")), "22P04", "path ends in [*]" },
    };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Columns))]
    public void A_bad_column_is_reported_with_its_line(string column, string problem, bool schemaSeesIt)
    {
        var text = Of(Table("t", "$.items[*]", Key, column));
        var file = _folder.Write("t.mapping.json", text);
        var error = Refusal(file);

        Assert.Equal("22P04", error.SqlState);
        Assert.StartsWith($"'{file}', line 4: ", error.Message);
        Assert.Contains(problem, error.Message);
        Assert.Equal(!schemaSeesIt, FitsJsonSchema(text));
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_bad_file_stops_the_connection_from_opening(string text, string sqlState, string problem)
    {
        var file = _folder.Write("t.mapping.json", text.Replace('`', '"'));
        var error = Refusal(file);

        Assert.Equal(sqlState, error.SqlState);
        Assert.Contains(file, error.Message);
        Assert.Contains(problem, error.Message);
    }

    [Fact]
    public void A_file_that_cannot_be_read_says_why()
    {
        Assert.Contains("there is no such file", Refusal(Path.Combine(_folder.Root, "absent.json")).Message);
        Assert.Contains("it is a folder", Refusal(_folder.Root).Message);
        var latin1 = _folder.Write("t.mapping.json", Encoding.Latin1.GetBytes(Of(Table("größe", "$", Key))));
        Assert.Contains("Save it as UTF-8", Refusal(latin1).Message);
    }

    private DocSqlException Refusal(string file)
    {
        using var source = Connect(_folder.Root, file);
        return Assert.Throws<DocSqlException>(source.OpenConnection);
    }
}
