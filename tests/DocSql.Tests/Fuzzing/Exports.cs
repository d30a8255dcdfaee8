using System.Text;
using DocSql.Tests.Sources;
using MongoDB.Bson;
using MongoDB.Bson.IO;

namespace DocSql.Tests.Fuzzing;

/// <summary>Makes damaged export files from the documents of the scenes, and from one that has every type.</summary>
internal sealed class Exports
{
    private static readonly BsonDocument EveryType = BsonDocument.Parse("""
        { _id: ObjectId("0123456789abcdef01234567"), d: 0.5, s: "é😀\n", o: { a: [1, [2], { b: null }] }, t: true,
          b: BinData(0, "AQI="), old: BinData(2, "AQI="), u: UUID("00112233-4455-6677-8899-aabbccddeeff"), un: undefined,
          at: ISODate("2024-02-29T10:00:00.123Z"), early: { $date: { $numberLong: "-62135596800001" } }, r: /a+/i,
          c: { $code: "f()" }, cs: { $code: "f()", $scope: { x: 1 } }, sy: { $symbol: "s" }, ts: Timestamp(1, 2),
          l: NumberLong("9007199254740993"), m: NumberDecimal("1.50"), min: MinKey, max: MaxKey, ref: { $ref: "c", $id: 1 } }
        """);

    // Forms that the driver does not write.
    private static readonly string[] Spellings =
    [
        """{"_id":1,"p":{"$dbPointer":{"$ref":"c","$id":{"$oid":"0123456789abcdef01234567"}}}}""",
        """{"r":{"$regex":"a","$options":"i"}}""",
        """{"b":{"$binary":"AQI=","$type":"00"},"u":{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"},"t":{"$date":1700000000}}""",
        """{ _id: Long('1'), n: Int32(2), d: Double(0.5), m: Decimal128('1.5'), b: Binary.createFromBase64('AQI=', 0) }""",
        """{ t: new Date(2024, 1, 2), s: Timestamp({ t: 1, i: 2 }), h: HexData(0, "01") }""",
        """{ r: DBRef('c', 1), x: RegExp("a", "i") }""",
    ];

    private readonly Random _random;
    private readonly BsonDocument[] _documents =
        [.. Scene.All.SelectMany(scene => scene.Loads).Distinct().SelectMany(load => load.Documents.Take(3))];

    private readonly TextMutator _mutator;

    public Exports(Random random)
    {
        _random = random;
        _mutator = new(random, [.. Spellings, .. Enumerable.Range(0, 200).Select(_ => Spell(Document()))]);
    }

    public (string Name, byte[] Bytes) Json()
    {
        string[] documents = [.. Several().Select(each => _random.Next(8) == 0 ? _random.Pick(Spellings) : Spell(each))];
        var text = _mutator.Mutate(_random.Next(4) == 0 ? $"[{string.Join(",\n", documents)}]" : string.Join('\n', documents));
        var encoding = _random.Pick([Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF8]);
        byte[] bytes = _random.Next(4) == 0 ? [.. encoding.Preamble, .. encoding.GetBytes(text)] : Encoding.UTF8.GetBytes(text);
        return Packed("t.json", _random.Next(6) == 0 ? _random.Damage(bytes) : bytes);
    }

    public (string Name, byte[] Bytes) Bson()
    {
        byte[] bytes = [.. Several().SelectMany(document => document.ToBson())];
        do
            bytes = _random.Damage(bytes);
        while (_random.Next(4) == 0);
        return Packed("t.bson", bytes);
    }

    private (string Name, byte[] Bytes) Packed(string name, byte[] bytes) => _random.Next(10) switch
    {
        0 => ($"{name}.gz", ExportFolder.Gzip(bytes)),
        1 => ($"{name}.gz", _random.Damage(ExportFolder.Gzip(bytes))),
        _ => (name, bytes),
    };

    private BsonDocument Document() =>
        _random.Next(2) == 0 ? _random.Pick(_documents) : new(EveryType.Where(_ => _random.Next(4) == 0));

    private BsonDocument[] Several() => [.. Enumerable.Range(0, _random.Next(1, 4)).Select(_ => Document())];

    private string Spell(BsonDocument document) => document.ToJson(new JsonWriterSettings
    {
        OutputMode = _random.Pick(
            [JsonOutputMode.Shell, JsonOutputMode.CanonicalExtendedJson, JsonOutputMode.RelaxedExtendedJson]),
        Indent = _random.Next(4) == 0,
    });
}
