using DocSql.Types;

namespace DocSql.Algebra;

/// <summary>The rows of each arm in turn. Each arm is a projection, and their columns are matched by position.</summary>
internal sealed record Union(Seq<Rel> Arms, Seq<Column> Columns) : Rel
{
    public override Seq<Rel> Inputs => Arms;

    public override IEnumerable<Column> Output => Columns;

    public override Rel MapInputs(Func<Rel, Rel> map) => this with { Arms = Arms.Map(map) };
}

/// <summary>Gives each row a number of times, which may be none.</summary>
internal sealed record Repeat(Rel Input, Scalar Count) : UnaryRel(Input)
{
    public override Rel MapScalars(Func<Scalar, Scalar> map) => this with { Count = map(Count) };
}

/// <summary>The rows of the seed, then those that the step makes of them, and so on until it makes no more.</summary>
/// <param name="Seed">The first rows.</param>
/// <param name="Step">Reads the latest rows from the work table.</param>
/// <param name="Work">That table.</param>
/// <param name="Columns">Those of the result, by position.</param>
/// <param name="IsDistinct">Whether a row that has been given before is dropped.</param>
internal sealed record Recursion(Rel Seed, Rel Step, WorkTable Work, Seq<Column> Columns, bool IsDistinct) : Rel
{
    public override Seq<Rel> Inputs => [Seed, Step];

    public override IEnumerable<Column> Output => Columns;

    public override Rel MapInputs(Func<Rel, Rel> map) => this with { Seed = map(Seed), Step = map(Step) };
}

internal sealed record WorkTable(Seq<Column> Columns) : Rel
{
    public override IEnumerable<Column> Output => Columns;
}

/// <summary>
/// The build side of a join with the rows outside a subquery. Its input is read once, before the query starts,
/// and each use gives the rows whose keys equal the outer values.
/// </summary>
internal sealed record Spool(Rel Input, Seq<JoinKey> Keys) : UnaryRel(Input)
{
    public override Rel MapScalars(Func<Scalar, Scalar> map) =>
        this with { Keys = Keys.Map(key => key with { Left = map(key.Left), Right = map(key.Right) }) };
}
