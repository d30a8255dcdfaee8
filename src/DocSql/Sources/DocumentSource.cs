using DocSql.Catalog;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Sources;

/// <param name="Name">As the server or the file spells it.</param>
/// <param name="IsView">A view need not have an <c>_id</c>, nor a unique one.</param>
/// <param name="Stamp">For a file, something that changes when its content does.</param>
/// <param name="HasCollation">Whether the server compares its text by the rules of a language unless told not to.</param>
internal sealed record CollectionInfo(string Name, bool IsView = false, string? Stamp = null, bool HasCollation = false)
{
    /// <summary>The collections and views that a view is made of. Null when the server does not tell.</summary>
    public Seq<string>? Reads { get; init; } = [];

    /// <summary>The <c>$jsonSchema</c> that a server checks its documents against.</summary>
    public BsonDocument? Validator { get; init; }

    public bool MayRead(string collection) => Reads?.Contains(collection) ?? true;
}

/// <summary>One database on a server, or one folder of exports. It is shared between threads.</summary>
internal abstract class DocumentSource : IDisposable
{
    /// <summary>The name of the database, the folder or the file.</summary>
    public abstract string Database { get; }

    /// <summary>Where it is, with no user or password.</summary>
    public abstract string Location { get; }

    /// <summary>Checks that it can be reached, and gives its version.</summary>
    public abstract ValueTask<string> ConnectAsync(bool async, CancellationToken cancellation);

    public abstract ValueTask<Seq<CollectionInfo>> ListAsync(bool async, CancellationToken cancellation);

    public abstract ValueTask<CollectionSize> SizeAsync(string collection, bool async, CancellationToken cancellation);

    /// <summary>Whether it is certain that no two documents of a collection have one <c>_id</c>.</summary>
    public virtual bool HasUniqueIds(string collection) => false;

    public virtual BsonDocument? ValidatorOf(CollectionInfo collection) => collection.Validator;

    protected static BsonDocument? ValidatorIn(BsonDocument description) => "options.validator.$jsonSchema".Split('.')
        .Aggregate((BsonDocument?)description, (outer, name) => outer?.GetValue(name, null) as BsonDocument);

    /// <summary>Every document of a collection, with all of its fields or at least the chosen ones.</summary>
    public abstract DocumentCursor Open(string collection, FieldChoice? fields = null);

    public abstract void Dispose();
}
