using System.Text;
using DocSql.Algebra;
using DocSql.Bson;
using DocSql.Catalog;
using DocSql.Privacy.Noise;
using DocSql.Types;

namespace DocSql.Privacy.Visibility;

/// <summary>Counts who has each field of a collection, and in which stored type. Either may be one person's data.</summary>
/// <param name="userId">The field that says whom a document is about.</param>
/// <param name="salt">The secret.</param>
internal sealed class Census(ColumnMapping userId, Salt salt)
{
    private readonly Node _documents = new();

    public ColumnMapping UserId => userId;

    /// <param name="id">The column that the model calls the user id.</param>
    /// <param name="salt">The secret.</param>
    /// <param name="sample">Shows each document of a sample of the collection to a function.</param>
    public static async ValueTask<Census> TakeAsync(Place id, Salt salt, Func<Action<RawValue>, ValueTask> sample)
    {
        var kinds = UserIds.KindsOf(id);
        var documents = kinds.ToDictionary(kind => kind, _ => 0L);
        if (kinds.Count > 1)
            await sample(CountKind).ConfigureAwait(false);

        var census = new Census(UserIds.As(id.Column, kinds.MaxBy(kind => documents[kind])), salt);
        await sample(census.Add).ConfigureAwait(false);
        return census;

        void CountKind(RawValue document)
        {
            foreach (var kind in kinds.Where(kind => kind.HasAny(At(document, id.Column.Path).StoredType)))
                documents[kind]++;
        }
    }

    /// <summary>Whether enough people have something there, if only a null.</summary>
    public bool IsCommon(DocumentPath path) => Find(path) is { } node && Pass(node.Everyone);

    /// <summary>The types that enough people have there.</summary>
    public StoredTypes CommonTypes(DocumentPath path) => (Find(path)?.ByType ?? [])
        .Where(type => Pass(type.Value))
        .Aggregate(StoredTypes.None, (all, type) => all | type.Key);

    private static RawValue At(RawValue document, DocumentPath path) =>
        path.Fields.Aggregate(document, (value, name) => value.Field(Encoding.UTF8.GetBytes(name)));

    private void Add(RawValue document)
    {
        if (userId.Read(At(document, userId.Path)) is { IsNull: false } user)
            _documents.Add(document, user);
    }

    private bool Pass(HashSet<Value> people) => Users.Of(people, userId.Type.Base).Pass(salt);

    private Node? Find(DocumentPath path)
    {
        static Node? Below(Node? node, Seq<string> names) =>
            names.Aggregate(node, (at, name) => at?.Fields.GetValueOrDefault(name));
        return Below(path.Arrays.Aggregate((Node?)_documents, (node, names) => Below(node, names)?.Elements), path.Fields);
    }

    private sealed class Node
    {
        public HashSet<Value> Everyone { get; } = [];

        public Dictionary<StoredTypes, HashSet<Value>> ByType { get; } = [];

        public Dictionary<string, Node> Fields { get; } = [];

        public Node? Elements { get; private set; }

        public void Add(RawValue value, Value user)
        {
            var type = value.StoredType;
            Note(Everyone, user);
            Note(ByType.GetValueOrDefault(type) ?? (ByType[type] = []), user);
            for (var parts = value.GetEnumerator(); type is StoredTypes.Object or StoredTypes.Array && parts.MoveNext();)
            {
                var part = type == StoredTypes.Array ? Elements ??= new() : Field(Encoding.UTF8.GetString(parts.Name));
                part.Add(parts.Current, user);
            }
        }

        private static void Note(HashSet<Value> people, Value user)
        {
            if (people.Count < Users.Enough)
                people.Add(user);
        }

        private Node Field(string name) => Fields.GetValueOrDefault(name) ?? (Fields[name] = new());
    }
}
