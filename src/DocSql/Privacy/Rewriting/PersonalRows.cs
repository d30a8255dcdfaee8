using System.Diagnostics;
using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Rewriting;

/// <summary>
/// Rows that nobody may see: a plan that reads them, and all that has been asked of them so far. It has no projections,
/// since each value is computed where it is used, from the form in which it was judged.
/// </summary>
/// <param name="Plan">Safe to run, whatever is stored.</param>
/// <param name="User">Whom a row is about. Null while only public tables have been read.</param>
internal sealed record PersonalRows(Rel Plan, Scalar? User) : Rel
{
    /// <summary>What each column of the bound plan stands for.</summary>
    public required ImmutableDictionary<Column, Scalar> Meanings { get; init; }

    /// <summary>The judged expressions that the plan has columns for.</summary>
    public required ImmutableDictionary<Scalar, Scalar> Computed { get; init; }

    /// <summary>The least and the greatest value of each datum in the stored rows that a row was made of.</summary>
    public required ImmutableDictionary<Datum, (Scalar Least, Scalar Greatest)> Extremes { get; init; }

    /// <summary>What tells apart the rows of one person.</summary>
    public required Seq<Scalar> RowKey { get; init; }

    public required Seq<TableRead> Tables { get; init; }

    public Seq<Enclosure> Enclosures { get; init; }

    /// <summary>Whether a constant test lets none of them pass.</summary>
    public bool AreNone { get; init; }

    public Seq<Tie> Ties { get; init; }

    public Seq<Condition> Conditions { get; init; }

    /// <summary>Comparisons with constants that are not in the plan yet, since their other ends may follow.</summary>
    public Seq<Condition> LooseEnds { get; init; }

    /// <summary>What subqueries have grouped by, besides the user.</summary>
    public Seq<Scalar> Groupings { get; init; }

    /// <summary>The ORDER BY of a subquery, which matters only to a LIMIT.</summary>
    public Seq<OrderKey> Order { get; init; }

    public Seq<(Seq<OrderKey> Order, long Count, long Offset)> Limits { get; init; }

    public override IEnumerable<Column> Output => Meanings.Keys;

    /// <summary>The tables that an outer join may have left out of a row.</summary>
    public Seq<TableRead> Optional =>
        [.. Enclosures.Where(part => part.Kind == EnclosureKind.Optional).SelectMany(part => part.Tables)];

    /// <summary>Whether no person can have two of them.</summary>
    public bool AreOneEach => Tables is [{ HasOneRowEach: true }];

    /// <summary>The rows that are about somebody. It refuses rows that may be about two people.</summary>
    public Rel Owned()
    {
        Tie.Routes(Tables, Ties);
        return LooseEnds is [] ? Plan.Where([User!.IsNotNull]) : throw new UnreachableException("A range was left open.");
    }

    public PersonalRows Inside(Enclosure? part) => part is null ? this : this with
    {
        Enclosures = [.. Enclosures, part],
        Conditions = Conditions.Map(condition => condition.Inside(part)),
        Ties = Ties.Map(tie => tie.Inside(part)),
    };

    /// <summary>NULLS FIRST is bound as a key of its own, which tests the value.</summary>
    public static Scalar SortedValue(OrderKey key) =>
        key.Value is Call { Form: Form.IsNull } test ? test.Arguments[0] : key.Value;

    public static PersonalRows Of(TableScan scan)
    {
        var read = new TableRead(scan.Table, scan.Written);
        Seq<StoredDatum> shown =
            [.. scan.Columns.Zip(scan.Table.Columns, (column, field) => new StoredDatum(column, read, field))];
        Seq<StoredDatum> all = read.User is { } hidden ? [.. shown, hidden] : shown;
        return new(QuietScan.Of(scan, read.User?.Column), read.User?.Column.Ref)
        {
            Meanings = shown.ToImmutableDictionary(datum => datum.Column, Scalar (datum) => datum),
            Computed = all.ToImmutableDictionary(Scalar (datum) => datum, ValueOf),
            Extremes = all.ToImmutableDictionary(Datum (datum) => datum, datum => (ValueOf(datum), ValueOf(datum))),
            RowKey = [.. shown.Where(datum => datum.Field.KeyLevel is not null).Select(ValueOf)],
            Tables = [read],
        };

        // Any column may be NULL: a document may break the model's promise, and an outer join may leave the row out.
        static Scalar ValueOf(StoredDatum datum) => datum.Column.Ref.MadeNullable;
    }
}
