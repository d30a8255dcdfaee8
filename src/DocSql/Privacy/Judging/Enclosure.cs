using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

internal enum EnclosureKind { Optional, Limited, Grouped }

/// <summary>
/// A part of a query in which a condition does something else than outside it: the optional side of a join, or what a subquery
/// limits or groups. Known by identity.
/// </summary>
/// <param name="kind">Which of the three.</param>
/// <param name="tables">What it reads.</param>
/// <param name="keys">What it is sorted or grouped by.</param>
internal sealed class Enclosure(EnclosureKind kind, Seq<TableRead> tables, Seq<Scalar> keys = default)
{
    public EnclosureKind Kind => kind;

    public Seq<TableRead> Tables => tables;

    public Seq<Scalar> Keys => keys;
}
