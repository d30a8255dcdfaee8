using System.Globalization;
using DocSql.Bson;
using DocSql.Catalog;
using DocSql.Sources;
using DocSql.Sources.Server;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace DocSql.Discovery.Stored;

/// <summary>One version of a named mapping in a database.</summary>
internal sealed record StoredSchema(string Name, int Version, DateTime Saved, string Text)
{
    public MappingFile Mapping => MappingFileReader.Parse(Text, $"{Name}@{Version:D}");

    /// <summary>The key lets only one of two writers have a version. The text states its own format.</summary>
    public BsonDocument ToDocument() => new()
    {
        ["_id"] = $"{Name}@{Version:D}",
        ["name"] = Name,
        ["version"] = Version,
        ["saved"] = Saved,
        ["mapping"] = Text,
    };
}

/// <summary>Reads the mappings that a team keeps in its database. Only the command line writes them.</summary>
internal sealed class StoredSchemas(DocumentSource source, bool async, CancellationToken cancellation)
{
    public const string Collection = "_docsqlSchemas";

    /// <summary>Of <c>name</c> or <c>name@version</c>.</summary>
    public static (string Name, int? Version) Split(string reference) =>
        reference.Split('@') is [var name, var digits] && int.TryParse(digits, NumberStyles.None, null, out var version)
            ? (name, version)
            : (reference, null);

    public static DocSqlException Missing(string reference) => new(
        SqlStates.UnableToConnect,
        $"The database has no schema {Syntax.Name.Quote(reference)}. docsql schema list shows those it has.");

    /// <summary>By name, and oldest first.</summary>
    /// <param name="name">Null for all.</param>
    public async ValueTask<List<StoredSchema>> VersionsAsync(string? name) =>
    [
        .. (await ReadAsync(Collection, "name", name is null ? null : [name]).ConfigureAwait(false)).Select(Read)
            .OrderBy(each => each.Name, StringComparer.Ordinal).ThenBy(each => each.Version),
    ];

    /// <summary>The latest version, unless one is named. Null when there is none.</summary>
    public async ValueTask<StoredSchema?> FindAsync(string reference)
    {
        var (name, version) = Split(reference);
        return (await VersionsAsync(name).ConfigureAwait(false)).LastOrDefault(each => each.Version == (version ?? each.Version));
    }

    /// <summary>The documents of a collection in which a field has one of some values. Null stands for any.</summary>
    public async ValueTask<List<BsonDocument>> ReadAsync(string collection, string field, BsonArray? values)
    {
        List<BsonDocument> documents = [];
        if (!(await source.ListAsync(async, cancellation).ConfigureAwait(false)).Any(each => each.Name == collection))
            return documents;

        var cursor = source is ServerSource server && values is not null
            ? server.Aggregate(collection, [new("$match", new BsonDocument(field, new BsonDocument("$in", values)))])
            : source.Open(collection);
        void Keep(RawValue document) => documents.Add(BsonSerializer.Deserialize<BsonDocument>(document.Bytes.ToArray()));
        await Sampler.ReadAsync(cursor, Keep, async, cancellation).ConfigureAwait(false);
        return documents.FindAll(document => values?.Contains(document.GetValue(field, BsonNull.Value)) ?? true);
    }

    private static StoredSchema Read(BsonDocument document) =>
        "name version saved mapping".Split(' ').Select(name => document.GetValue(name, null)).ToList()
            is [BsonString name, { IsNumeric: true } version, BsonDateTime saved, BsonString text]
            ? new(name.Value, version.ToInt32(), saved.ToUniversalTime(), text.Value)
            : throw new DocSqlException(SqlStates.BrokenFile, $"A document in {Collection} is not a stored schema. Remove it.");
}
