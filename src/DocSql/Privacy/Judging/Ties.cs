using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>An equality of keys. It says which rows belong together, and so is no condition on a person.</summary>
internal sealed record Tie(StoredDatum Left, StoredDatum Right, Condition Condition)
{
    /// <summary>Whether it makes both rows be about one person.</summary>
    public bool IsOfUser =>
        Left.IsPersonal && Right.IsPersonal && (IsOfDocument || (Left.Field.IsUserId && Right.Field.IsUserId));

    /// <summary>Whether it leads to a row of a public table.</summary>
    public bool IsLookup => !(Left.IsPersonal && Right.IsPersonal)
        && (IsOfDocument || Left.Place.References(Right.Place) || Right.Place.References(Left.Place));

    private bool IsOfCopies => Left.Field.KeyLevel is not null && Left.Place.Name == Right.Place.Name;

    private bool IsOfDocument => IsOfCopies && !Left.Field.IsIndex;

    private Tie Reversed => new(Right, Left, Condition);

    public Tie Inside(Enclosure? part) => this with { Condition = Condition.Inside(part) };

    public static Tie? Of(Condition condition) =>
        condition is { Relation: Relation.Equal, Subject.Bare: StoredDatum left, Others: [{ Bare: StoredDatum right }] }
        && left.Read != right.Read && new Tie(left, right, condition) is { } tie
        && (tie.IsOfUser || tie.IsLookup || tie.IsOfCopies)
            ? tie
            : null;

    /// <summary>The ties that lead to each table from those of the person. It refuses rows in which one is not reached.</summary>
    public static Dictionary<TableRead, Seq<Tie>> Routes(Seq<TableRead> tables, Seq<Tie> ties)
    {
        Dictionary<TableRead, Seq<Tie>> routes = new() { [tables.First(read => read.User is not null)] = [] };
        Seq<Tie> steps = [.. ties.SelectMany(tie => new[] { tie, tie.Reversed })];
        Tie? Next(Func<Tie, bool> isFit) =>
            steps.FirstOrDefault(step =>
                isFit(step) && routes.ContainsKey(step.Left.Read) && !routes.ContainsKey(step.Right.Read));

        while (Next(step => step.IsOfUser) is { } step)
            routes[step.Right.Read] = [];

        // Two people who look up the same public row are still two people.
        while (Next(step => step.IsLookup && !step.Right.IsPersonal) is { } step)
            routes[step.Right.Read] = [.. routes[step.Left.Read], step];

        return tables.Where(read => !routes.ContainsKey(read)).MinBy(read => read.User is null) is { } loose
            ? throw (loose.User is null ? QueryRules.JoinPublic : QueryRules.JoinSameUser).Refuse(loose.Written)
            : routes;
    }
}
