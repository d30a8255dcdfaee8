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

    private Node? Find(DocumentPath path) => path.Steps.Aggregate((Node?)_documents, (node, step) => step switch
    {
        null => node?.Elements,
        DocumentPath.AnyField => node?.Entries,
        _ => node?.Fields.GetValueOrDefault(step),
    });

    private sealed class Node
    {
        public HashSet<Value> Everyone { get; } = [];

        public Dictionary<StoredTypes, HashSet<Value>> ByType { get; } = [];

        public Dictionary<string, Node> Fields { get; } = [];

        public Node? Elements { get; private set; }

        /// <summary>All its fields as one. It is asked for only once the count is over.</summary>
        public Node Entries => field ??= Fields.Values.Aggregate(new Node(), (all, each) => all.Add(each));

        public void Add(RawValue value, Value user)
        {
            var type = value.StoredType;
            Note(type, user);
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

        private Node Add(Node other)
        {
            foreach (var (type, people) in other.ByType)
            {
                foreach (var user in people)
                    Note(type, user);
            }

            foreach (var (name, node) in other.Fields)
                Field(name).Add(node);
            if (other.Elements is not null)
                (Elements ??= new()).Add(other.Elements);
            return this;
        }

        private void Note(StoredTypes type, Value user)
        {
            Note(Everyone, user);
            Note(ByType.GetValueOrDefault(type) ?? (ByType[type] = []), user);
        }

        private Node Field(string name) => Fields.GetValueOrDefault(name) ?? (Fields[name] = new());
    }
}
