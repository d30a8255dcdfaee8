using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>A node of a plan. It is a value, and knows nothing of where it will run.</summary>
internal abstract record Rel
{
    /// <summary>Known of a table, and of the projection that ends a SELECT.</summary>
    public Written Written { get; init; }

    public virtual Seq<Rel> Inputs => [];

    /// <summary>Computed, not stored: <c>with</c> would copy a stale value.</summary>
    public virtual IEnumerable<Column> Output => Inputs.SelectMany(input => input.Output);

    public virtual Rel MapInputs(Func<Rel, Rel> map) => this;

    public virtual Rel MapScalars(Func<Scalar, Scalar> map) => this;
}

internal abstract record UnaryRel(Rel Input) : Rel
{
    public sealed override Seq<Rel> Inputs => [Input];

    public sealed override Rel MapInputs(Func<Rel, Rel> map) => this with { Input = map(Input) };
}

/// <summary>Rows that are written out, such as the one empty row of a SELECT without FROM.</summary>
internal sealed record Values(Seq<Column> Columns, Seq<Seq<Value>> Rows) : Rel
{
    public static Values OneRow { get; } = new([], [[]]);

    public override IEnumerable<Column> Output => Columns;
}

/// <summary>A table as the query names it. The optimizer turns it into a <see cref="Scan"/> and <see cref="Unnest"/>s.</summary>
internal sealed record TableScan(TableMapping Table, Seq<Column> Columns) : Rel
{
    public override IEnumerable<Column> Output => Columns;

    /// <summary>The columns that tell its rows apart. Null when the table lacks one of them, or one can be NULL.</summary>
    public Seq<Column>? Key
    {
        get
        {
            var parts = Enumerable.Range(0, Table.Path.Arrays.Count + 1).Select(KeyColumn).ToList();
            return parts.TrueForAll(part => part is { Type.IsNullable: false }) ? new([.. parts.OfType<Column>()]) : null;
        }
    }

    public Column? KeyColumn(int level) => Columns.Where((_, i) => Table.Columns[i].KeyLevel == level).FirstOrDefault();
}

/// <summary>The documents of a collection, each as one stored value.</summary>
internal sealed record Scan(string Collection, Column Document) : Rel
{
    public override IEnumerable<Column> Output => [Document];
}

/// <param name="Array">Anything but an array has no elements.</param>
/// <param name="Element">Holds each element in turn.</param>
/// <param name="Index">Its position, from 0.</param>
internal sealed record ArrayLevel(ColumnRef Array, Column Element, Column Index)
{
    /// <summary>Then the array is an object, its elements are its values, and the index is their name.</summary>
    public bool IsMap => Index.Type.Base == BaseType.Text;
}

/// <summary>
/// Repeats each row for the elements of an array, and of arrays within them, that meet a condition.
/// An outer one keeps a row that has none, with NULL for every level.
/// </summary>
internal sealed record Unnest(Rel Input, Seq<ArrayLevel> Levels, Scalar Condition, bool IsOuter) : UnaryRel(Input)
{
    public override IEnumerable<Column> Output =>
        Input.Output.Concat(Levels.SelectMany(level => new[] { level.Element, level.Index }));

    public override Rel MapScalars(Func<Scalar, Scalar> map) => this with
    {
        Levels = Levels.Map(level => level with { Array = (ColumnRef)map(level.Array) }),
        Condition = map(Condition),
    };
}

/// <summary>Keeps the rows whose predicate is TRUE, so not those where it is NULL.</summary>
internal sealed record Filter(Rel Input, Scalar Predicate) : UnaryRel(Input)
{
    public override Rel MapScalars(Func<Scalar, Scalar> map) => this with { Predicate = map(Predicate) };
}

/// <summary>How a query is used. The anonymizer treats each way differently.</summary>
internal enum Nesting { None, Subquery, View }

internal sealed record Project(Rel Input, Seq<Definition> Items) : UnaryRel(Input)
{
    /// <summary>Not none when it ends a query that stands in FROM.</summary>
    public Nesting Nesting { get; init; }

    public override IEnumerable<Column> Output => Items.Select(item => item.Column);

    public override Rel MapScalars(Func<Scalar, Scalar> map) =>
        this with { Items = Items.Map(item => item with { Value = map(item.Value) }) };
}

/// <summary>A right join is bound as a left join with its sides swapped.</summary>
internal enum JoinKind { Inner, Left, Full }

internal sealed record Join(JoinKind Kind, Rel Left, Rel Right, Scalar Condition) : Rel
{
    public override Seq<Rel> Inputs => [Left, Right];

    public override Rel MapInputs(Func<Rel, Rel> map) => this with { Left = map(Left), Right = map(Right) };

    public override Rel MapScalars(Func<Scalar, Scalar> map) => this with { Condition = map(Condition) };
}

internal sealed record AggregateCall(Column Column, AggregateFunction Function, Scalar Argument, bool IsDistinct)
{
    /// <summary>The order in which it is given the values of a group.</summary>
    public Seq<OrderKey> Order { get; init; }

    public Written Written { get; init; }

    public bool IsMergeable => this is { IsDistinct: false, Order: [], Function.Merging: not null };

    /// <summary>The same result, from that column of the results for the parts of each group.</summary>
    public AggregateCall MergedFrom(Column parts) => this with { Function = Function.Merging!, Argument = parts.Ref };
}

/// <summary>A row for each group. Without keys it gives one row even for no input.</summary>
internal sealed record Aggregate(Rel Input, Seq<Definition> Keys, Seq<AggregateCall> Calls) : UnaryRel(Input)
{
    public override IEnumerable<Column> Output => Keys.Select(key => key.Column).Concat(Calls.Select(call => call.Column));

    public override Rel MapScalars(Func<Scalar, Scalar> map) => this with
    {
        Keys = Keys.Map(key => key with { Value = map(key.Value) }),
        Calls = Calls.Map(call => call with
        {
            Argument = map(call.Argument),
            Order = call.Order.Map(key => key with { Value = map(key.Value) }),
        }),
    };
}

/// <summary>NULL is the least value.</summary>
internal sealed record OrderKey(Scalar Value, bool IsDescending);

internal sealed record Sort(Rel Input, Seq<OrderKey> Keys) : UnaryRel(Input)
{
    public override Rel MapScalars(Func<Scalar, Scalar> map) =>
        this with { Keys = Keys.Map(key => key with { Value = map(key.Value) }) };
}

/// <summary>Both numbers are literals by the time it runs. A NULL count is no limit.</summary>
internal sealed record Limit(Rel Input, Scalar Count, Scalar Offset) : UnaryRel(Input)
{
    public long? Take => Known(Count, "LIMIT");

    public long Skip => Known(Offset, "OFFSET") ?? 0;

    public override Rel MapScalars(Func<Scalar, Scalar> map) => this with { Count = map(Count), Offset = map(Offset) };

    // What folding has left as a call fails when it is evaluated.
    private static long? Known(Scalar number, string clause) => Evaluators.Constant(number) switch
    {
        { IsNull: true } => null,
        { AsInteger: >= 0 and var known } => known,
        _ => throw new DocSqlException(SqlStates.BadArgument, $"{clause} must not be negative."),
    };
}
