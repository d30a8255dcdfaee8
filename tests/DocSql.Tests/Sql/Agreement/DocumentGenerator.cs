using MongoDB.Bson;

namespace DocSql.Tests.Sql.Agreement;

/// <summary>
/// Makes nested documents with holes. Values are few, so that they meet, and small, so that arithmetic is exact.
/// </summary>
internal sealed class DocumentGenerator(Dice dice)
{
    private bool _hasHoles;

    public static IReadOnlyList<string> Texts { get; } =
        ["", "a", "A", "ab", "a b", "ba", "é", "Éa", "～", "😀", "a😀b", "$n", "$$ROOT", "a.b", "1", "50%", "it's", "a\n"];

    public static IReadOnlyList<DateTime> Instants { get; } =
    [
        new(1900, 2, 28, 0, 0, 0, DateTimeKind.Utc), new(1969, 12, 31, 23, 59, 59, DateTimeKind.Utc), DateTime.UnixEpoch,
        new(2023, 1, 1, 8, 30, 0, DateTimeKind.Utc), new(2024, 2, 29, 12, 0, 5, DateTimeKind.Utc),
    ];

    /// <summary>The first document has no holes, so that every table and column is discovered.</summary>
    public List<BsonDocument> Collection(string name, int count) =>
    [
        .. Enumerable.Range(0, count).Select(id =>
        {
            _hasHoles = id > 0;
            return new BsonDocument("_id", id).AddRange(name switch { "c" => Nested(), "e" => Flat(), _ => Shallow() });
        }),
    ];

    private BsonDocument Nested() => Object(
        ("n", Integer), ("d", Real), ("s", Text), ("f", Flag), ("t", Instant),
        ("o", () => Object(("x", Integer), ("w", Text), ("p", () => Object(("y", Real))), ("l", () => Array(Instant)))),
        ("tags", () => Array(Text)),
        ("a", () => Array(() => Object(
            ("k", Integer), ("u", Text), ("g", Flag), ("q", () => Object(("z", Integer))), ("b", () => Array(Integer))))),
        ("m", () => Array(() => Array(Real))));

    private BsonDocument Flat() => Object(("j", Integer), ("r", Text), ("v", Real), ("t", Instant));

    private BsonDocument Shallow() => Object(
        ("n", Integer), ("s", Text), ("f", Flag),
        ("p", () => Array(() => Object(("i", Integer), ("u", Text)))), ("z", () => Array(Integer)));

    private BsonValue Integer() => dice.Between(-2, 4);

    private BsonValue Real() => _hasHoles && dice.OneIn(5) ? (BsonValue)dice.Between(-2, 4) : dice.Between(-6, 10) / 4.0;

    private BsonValue Text() => dice.Pick(Texts);

    private BsonValue Flag() => dice.OneIn(2);

    private BsonValue Instant() => dice.Pick(Instants);

    private BsonValue OrNull(Func<BsonValue> make) => _hasHoles && dice.OneIn(7) ? BsonNull.Value : make();

    private BsonArray Array(Func<BsonValue> element) => new(dice.Many(_hasHoles ? 0 : 1, 3, () => OrNull(element)));

    private BsonDocument Object(params (string Name, Func<BsonValue> Make)[] fields) =>
        new(fields.Where(_ => !_hasHoles || !dice.OneIn(6)).Select(field => new BsonElement(field.Name, OrNull(field.Make))));
}
