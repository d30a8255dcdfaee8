using System.Buffers.Binary;
using DocSql.Algebra;
using DocSql.Bson;
using DocSql.Execution;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;
using static DocSql.Mql.Ops;

namespace DocSql.Privacy.Noise;

/// <summary>Aggregates that give a few of their values as an array, and the rows that travel in such arrays.</summary>
internal static class Samples
{
    public static AggregateFunction Greatest(int count, BaseType type) =>
        Of("$maxN", count, () => new Ends(count, type, sign: -1));

    public static AggregateFunction Least(int count, BaseType type) => Of("$minN", count, () => new Ends(count, type, sign: 1));

    /// <summary>Of rows that <see cref="Pack"/> has made.</summary>
    public static AggregateFunction First(int count) => Of("$firstN", count, () => new Ends(count, BaseType.Stored, sign: 0));

    public static Call Pack(Seq<Scalar> values) =>
        new ScalarFunction("ROW", values.Map(value => value.Type.Base), BaseType.Stored)
        {
            IsStrict = false,
            TakesKeys = true,
            Evaluate = row => ArrayOf(row.ToArray().Zip(values, (value, each) => Bson(value, each.Type.Base))),
            Lower = row => List([.. row.Zip(values, (item, value) => value.Type.IsNullable ? OrNull(item) : item)]),
        }.Of(values);

    public static Seq<Value> Unpack(Value array, Func<int, BaseType> typeAt)
    {
        List<Value> values = [];
        if (array.IsNull)
            return [];
        foreach (var element in array.AsStored)
            values.Add(FieldTarget.ReadComputed(element, typeAt(values.Count)));
        return [.. values];
    }

    private static AggregateFunction Of(string name, int count, Func<Accumulator> start) => new(
        $"{name[1..^1].ToUpperInvariant()}_{count:D}",
        BaseType.Stored,
        start,
        (x, group) => group(new(name, Obj(("input", x), ("n", count)))));

    private static Value ArrayOf(IEnumerable<BsonValue> values) => Value.Of(RawValue.Of(new BsonArray(values)));

    private static BsonValue Bson(Value value, BaseType type) => value.Kind == ValueKind.Stored
        ? new RawBsonDocument(Wrapped(value.AsStored))[0]
        : ((Constant)Const(value, type)).Value;

    private static byte[] Wrapped(RawValue value)
    {
        byte[] document = [0, 0, 0, 0, (byte)value.Type, 0, .. value.Bytes, 0];
        BinaryPrimitives.WriteInt32LittleEndian(document, document.Length);
        return document;
    }

    /// <param name="count">How many values to keep.</param>
    /// <param name="type">Their type.</param>
    /// <param name="sign">1 keeps the least, -1 the greatest, and 0 the first.</param>
    private sealed class Ends(int count, BaseType type, int sign) : Accumulator
    {
        private readonly List<Value> _kept = [];

        public override Value Result => ArrayOf(_kept.Select(value => Bson(value, type)));

        public override void Add(in Value value)
        {
            var at = _kept.Count;
            while (sign != 0 && at > 0 && sign * ValueOrder.Compare(value, _kept[at - 1]) < 0)
                at--;
            if (at == count)
                return;

            _kept.Insert(at, value.Detach());
            if (_kept.Count > count)
                _kept.RemoveAt(count);
        }
    }
}
