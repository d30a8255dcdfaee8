using System.Globalization;

namespace DocSql.Tests.Sql.Agreement;

/// <summary>A piece of SQL in both dialects.</summary>
internal sealed record Phrase(string DocSql, string Sqlite)
{
    public static implicit operator Phrase(string both) => new(both, both);

    public static Phrase operator +(Phrase left, Phrase right) => new(left.DocSql + right.DocSql, left.Sqlite + right.Sqlite);

    public static Phrase Join(string separator, IEnumerable<Phrase> parts) =>
        parts.Aggregate((all, part) => all + separator + part);

    /// <summary>Takes this as a format, with <c>{0}</c> for the first part.</summary>
    public Phrase With(params IReadOnlyList<Phrase> parts) => new(
        string.Format(CultureInfo.InvariantCulture, DocSql, [.. parts.Select(part => part.DocSql)]),
        string.Format(CultureInfo.InvariantCulture, Sqlite, [.. parts.Select(part => part.Sqlite)]));
}

/// <summary>An expression and its type.</summary>
internal sealed record Typed(Phrase Sql, Kind Kind);
