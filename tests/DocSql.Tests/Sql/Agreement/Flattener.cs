using MongoDB.Bson;

namespace DocSql.Tests.Sql.Agreement;

/// <summary>Turns documents into the rows of a table. It shares no code with the library.</summary>
internal static class Flattener
{
    public static IEnumerable<BsonValue[]> Rows(Table table, IEnumerable<BsonDocument> documents) =>
        documents.SelectMany(document => Walk(table, document, table.Path, [document["_id"]]));

    private static IEnumerable<BsonValue[]> Walk(Table table, BsonValue at, string[] path, BsonValue[] key) => (path, at) switch
    {
        ([], _) when table.HoldsValues => [[.. key, at]],
        ([], BsonDocument row) => [[.. key, .. table.Fields.Select(field => row.GetValue(field.Name, BsonNull.Value))]],
        ([Table.Each, .. var rest], BsonArray array) =>
            array.SelectMany((element, index) => Walk(table, element, rest, [.. key, index])),
        ([var name, .. var rest], BsonDocument parent) when parent.Contains(name) => Walk(table, parent[name], rest, key),
        _ => [],
    };
}
