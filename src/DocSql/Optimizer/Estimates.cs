using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Optimizer;

/// <summary>Guesses how many rows a plan gives, from the sizes of its collections.</summary>
internal sealed class Estimates(IReadOnlyDictionary<string, CollectionSize> sizes, bool isServer)
{
    private const double ElementsInArray = 4;

    // Without an index a server compares each pair of documents, at some microseconds a pair.
    private const double FewRows = 32;
    private const double FewPairs = 100_000;

    public bool IsServer => isServer;

    public static bool IsCheapProduct(double left, double right) => right <= FewRows || left * right <= FewPairs;

    public CollectionSize SizeOf(string collection) => sizes.GetValueOrDefault(collection, CollectionSize.Unknown);

    public double Likely(Rel plan) => Math.Max(1, Rows(plan, trustFilters: true));

    /// <summary>For choices that would be very slow if a filter kept more than was thought.</summary>
    public double AtWorst(Rel plan) => Math.Max(1, Rows(plan, trustFilters: false));

    /// <summary>The rows that an inner join gives, of sides that have that many.</summary>
    public double Joined(double left, double right, IEnumerable<JoinKey> keys)
    {
        // Several keys seldom tell more rows apart than the larger side has.
        var choices = keys.Select(key => Distinct(key.Left, key.Right, Math.Min(left, right))).DefaultIfEmpty(1).ToList();
        var combined = Math.Min(choices.Aggregate((a, b) => a * b), Math.Max(choices.Max(), Math.Max(left, right)));
        return Math.Max(1, left * right / combined);
    }

    /// <summary>The rows that are made, before any filter, of the documents that are looked up for one value.</summary>
    public double Fetched(FarSide far)
    {
        var documents = Math.Max(1, SizeOf(far.Scan.Collection).Documents);
        var rowsOfEach = RowsOfEachDocument(far);
        return far.Field.Column.KeyLevel == 0
            ? 1
            : documents * rowsOfEach / Distinct(far.Value, far.Field, documents) * rowsOfEach;
    }

    /// <summary>Whether looking rows up handles about as few as reading both sides once would.</summary>
    public bool IsWorthLookingUp(FarSide far, Rel near)
    {
        // Too many lookups cost far more than a needless scan, so the filters are only half believed.
        var lookups = Math.Sqrt(Likely(near) * AtWorst(near));
        return far.IsIndexed && lookups * Fetched(far) <= 2 * (lookups + Likely(far.Scan) * RowsOfEachDocument(far));
    }

    private static double RowsOfEachDocument(FarSide far) => Math.Pow(ElementsInArray, far.Field.Column.Path.Arrays.Count);

    private static Seq<JoinKey> KeysOf(Join join) =>
        Equalities.Keys(join.Condition.Conjuncts, join.Left.OutputSet, join.Right.OutputSet);

    // Two columns that are no key have some values in common, but far fewer than they have rows.
    private double Distinct(Scalar left, Scalar right, double rows)
    {
        double? OfKey(Scalar side) => side is Decode { Column.KeyLevel: 0 } key ? SizeOf(key.Table.Collection).Documents : null;

        return Math.Max(1, OfKey(right) ?? OfKey(left) ?? Math.Pow(rows, 2.0 / 3));
    }

    private double Rows(Rel plan, bool trustFilters)
    {
        var inputs = plan.Inputs.Map(input => Rows(input, trustFilters));
        return plan switch
        {
            Values values => values.Rows.Count,
            Scan scan => SizeOf(scan.Collection).Documents,
            Unnest unnest => inputs[0] * Math.Pow(ElementsInArray, unnest.Levels.Count),
            Filter filter => filter.Predicate.Conjuncts.Aggregate(inputs[0], (rows, test) => rows * Share(test, trustFilters)),
            Aggregate groups => groups.Keys is [] ? 1 : inputs[0] / (trustFilters ? 4 : 1),
            Limit limit => Math.Min(inputs[0], Limits.Reach(limit) ?? long.MaxValue),
            Join join => Math.Max(join.Kind == JoinKind.Inner ? 0 : inputs[0], Joined(inputs[0], inputs[1], KeysOf(join))),
            WorkTable => FewRows,
            _ => inputs.Sum(),
        };
    }

    private double Share(Scalar test, bool trustFilters) => test switch
    {
        Call { Form: Form.Equal or Form.In, Arguments: [Decode { Column.KeyLevel: 0 } key, Literal, ..] } call
            when !key.Column.IsQuiet =>
            Math.Min(1, (call.Arguments.Count - 1.0) / Math.Max(1, SizeOf(key.Table.Collection).Documents)),
        _ when !trustFilters => 1,
        Call { Form: Form.IsDocument } => 1,
        Call { Form: Form.Equal or Form.IsNull } => 0.05,
        _ => 0.3,
    };
}
