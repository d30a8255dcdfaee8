using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>
/// The two groupings that a server does for the anonymizer: by bucket and person, then by bucket. What leaves the second is a
/// few figures for each bucket. Each method asks for some, and gives the way to read them.
/// </summary>
internal sealed class Levels
{
    private readonly Rel _rows;
    private readonly Seq<Definition> _keys;
    private readonly Definition _user;
    private readonly Totals _perUser = new();
    private readonly Totals _perBucket = new();
    private readonly List<Rel> _details = [];

    /// <param name="rows">Each is about somebody.</param>
    /// <param name="user">Whom.</param>
    /// <param name="keys">What they are grouped by.</param>
    public Levels(Rel rows, Scalar user, Seq<Scalar> keys)
    {
        (_rows, _user) = (rows, Definition.Of("user", user.MadeNullable));
        _keys = keys.Map(key => Definition.Of(PlanText.Describe(key), key.MadeNullable));
        Everyone = UsersAmong(_user.Column.Ref, counted: Literal.True);
    }

    /// <summary>Whether it is certain that no person has two of the rows. Level 1 then has nothing to group.</summary>
    public bool AreOneEach { get; init; }

    public Seq<BaseType> KeyTypes => _keys.Map(key => key.Column.Type.Base);

    public BaseType UserType => _user.Column.Type.Base;

    public Func<Func<Scalar, Value>, Users> Everyone { get; }

    /// <summary>
    /// The plans whose rows reach the provider besides the buckets. Each row starts with the key of its bucket.
    /// </summary>
    public Seq<Rel> Details => [.. _details];

    /// <summary>The person, then what level 1 has found.</summary>
    public Seq<Column> PerUser => [_user.Column, .. _perUser.Calls.Select(call => call.Column)];

    /// <summary>
    /// A row for each bucket: its key, its figures, and if asked the level-1 rows of a bucket that may be suppressed.
    /// </summary>
    public Project Buckets(bool withRows)
    {
        var keys = _keys.Map(key => Definition.Of(key.Column.Name, key.Column.Ref));
        var rows = new Totals();
        if (withRows)
            rows.Add(Samples.First(Users.Enough - 1), Samples.Pack(PerUser.Map<Scalar>(column => column.Ref)));
        Rel people = AreOneEach
            ? new Project(_rows, [.. _keys, _user, .. _perUser.Calls.Select(call => new Definition(call.Column, OfOneRow(call)))])
            : new Aggregate(_rows, [.. _keys, _user], _perUser.Calls);
        return Whole(new Aggregate(people, keys, [.. _perBucket.Calls, .. rows.Calls]));
    }

    /// <summary>The figures of one bucket that is made of level-1 rows of several, in which a person may occur twice.</summary>
    public Project Merged(Seq<Seq<Value>> rows)
    {
        var given = PerUser.Map(column => new Column(column.Name, column.Type));
        var calls = _perUser.Calls.Zip(given[1..], (call, part) => call.MergedFrom(part));
        var perUser = new Aggregate(new Values(given, rows), [_user with { Value = given[0].Ref }], [.. calls]);
        return Whole(new Aggregate(perUser, [], _perBucket.Calls));
    }

    public Func<Bucket, Users> UsersWhere(Scalar test)
    {
        var matching = Scalars.When(_perUser.Greatest(Scalars.When(test, Literal.True)), _user.Column.Ref);
        var read = UsersAmong(matching, counted: matching);
        return bucket => read(figure => bucket[figure]);
    }

    public Func<Bucket, (Value Least, Value Greatest)> Extremes(Scalar least, Scalar greatest)
    {
        var (low, high) = (_perBucket.Least(_perUser.Least(least)), _perBucket.Greatest(_perUser.Greatest(greatest)));
        return bucket => (bucket[low], bucket[high]);
    }

    public Func<Bucket, Contributions> Counts(Scalar value) => AreOneEach && value == Literal.True
        ? bucket => Contributions.Ones(bucket.Users.Count)
        : Added(_perUser.Count(value), mayBeZero: value != Literal.True, isSigned: false);

    public Func<Bucket, Contributions> Sums(Scalar value) => Added(_perUser.Tally(value), mayBeZero: true, isSigned: true);

    /// <summary>The greatest of the people's maximums, and the least of their minimums.</summary>
    public Func<Bucket, Contributions> Ends(Scalar value)
    {
        var (greatest, least) = (_perUser.Greatest(value), _perUser.Least(value));
        var (count, high, low) = (_perBucket.Count(greatest), Few(greatest, Samples.Greatest), Few(least, Samples.Least));
        return bucket => new(bucket[count].AsInteger, Series.Zero, high(bucket), low(bucket));
    }

    /// <summary>
    /// Groups by bucket, some values and the person. The function goes on from there, and keeps the bucket's key first.
    /// </summary>
    public Rel Detail(Seq<Scalar> values, Seq<AggregateCall> calls, Func<Aggregate, Seq<Column>, Rel> then)
    {
        var perUser = new Aggregate(_rows, [.. _keys, .. values.Select(value => Definition.Of("value", value)), _user], calls);
        _details.Add(Whole(then(perUser, _keys.Map(key => key.Column))));
        return _details[^1];
    }

    private static Project Whole(Rel plan) => plan.Keeping(plan.Output);

    private static Literal Number(long number) => Literal.Of(Value.Of(number), BaseType.BigInt);

    private static Call OneIf(Scalar test) => Forms.Case(BaseType.BigInt).Of(test, Number(1), Number(0));

    private static Scalar OfOneRow(AggregateCall call) => call.Function switch
    {
        { Picks: true } => call.Argument,
        { Name: "COUNT" } => OneIf(call.Argument.IsNotNull),
        { Returns: var type } => Forms.Coalesce(type).Of(Totals.Convert(call.Argument, type), Totals.Convert(Number(0), type)),
    };

    private Func<Func<Scalar, Value>, Users> UsersAmong(Scalar user, Scalar counted)
    {
        var (least, greatest, count) = (_perBucket.Least(user), _perBucket.Greatest(user), _perBucket.Count(counted));
        return read => new(Item.Of(read(least), UserType), Item.Of(read(greatest), UserType), read(count).AsInteger);
    }

    // A 0 is no contribution: many of them would shrink the noise below what one person adds.
    private Func<Bucket, Contributions> Added(Scalar perUser, bool mayBeZero, bool isSigned)
    {
        Scalar contributes = mayBeZero ? Forms.NotEqual.Of(perUser, Number(0)) : Literal.True;
        var value = Scalars.When(contributes, perUser);
        var count = mayBeZero ? _perBucket.Retally(OneIf(contributes)) : _perBucket.Count(Literal.True);
        var (total, high) = (_perBucket.Retally(perUser), Few(value, Samples.Greatest));
        var low = isSigned ? Few(value, Samples.Least) : _ => [];
        return bucket => new(bucket[count].AsInteger, bucket[total].AsExact, high(bucket), low(bucket));
    }

    private Func<Bucket, Seq<Numeric>> Few(Scalar value, Func<int, BaseType, AggregateFunction> end)
    {
        var array = _perBucket.Add(end(Contributions.Kept, value.Type.Base), value);
        return bucket => Samples.Unpack(bucket[array], _ => value.Type.Base).Map(each => each.AsExact);
    }
}
