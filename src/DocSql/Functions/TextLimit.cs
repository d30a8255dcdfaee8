using DocSql.Mql;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>Keeps the functions that can multiply a text from taking all memory, here or on a server.</summary>
internal static class TextLimit
{
    // The size of the largest document.
    private const int Longest = 1 << 24;

    /// <summary>Call before making a text of that many UTF-16 units.</summary>
    public static void Require(Int128 length)
    {
        if (length > Longest)
        {
            throw new DocSqlException(
                SqlStates.PastLimit, $"A function would make a text of more than {Longest} characters. Ask for less.");
        }
    }

    /// <summary>Leaves the query to be finished in process when a size is more than a server should take on.</summary>
    public static Expr AtMost(Expr size, int most, Expr result) => If(Op("$gt", size, most), Raise(SqlStates.PastLimit), result);
}
