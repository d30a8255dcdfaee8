using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>The true figures of one group. They never leave the anonymizer.</summary>
/// <param name="key">Without the columns that are starred.</param>
/// <param name="users">Who is in it.</param>
/// <param name="figures">The results of level 2.</param>
/// <param name="details">Its rows of each further plan.</param>
internal sealed class Bucket(
    Seq<Value> key, Users users, Func<Column, Value> figures, Func<Rel, IEnumerable<Value[]>> details)
{
    public Seq<Value> Key => key;

    public Users Users => users;

    public Value this[Scalar figure] => figures(((ColumnRef)figure).Column);

    /// <summary>Without their keys.</summary>
    public IEnumerable<Value[]> RowsOf(Rel plan) => details(plan);
}
