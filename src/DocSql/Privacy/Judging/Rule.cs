using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>A restriction on queries over personal data. docs/privacy.md gives the reason for each.</summary>
/// <param name="Name">By which the manual lists it.</param>
/// <param name="Problem">What is not allowed.</param>
/// <param name="Remedy">An accepted way to ask.</param>
internal record Rule(string Name, string Problem, string Remedy)
{
    public DocSqlException Refuse(Written written) => written.Span is { } span
        ? span.Error(SqlStates.NotPermitted, $"The privacy rule {Name} refuses `{span.Excerpt}`. {Problem} {Remedy}")
        : new(SqlStates.NotPermitted, $"The privacy rule {Name} refuses this query. {Problem} {Remedy}");
}

/// <summary>A rule that one look at a part of a query decides.</summary>
internal sealed record Rule<T>(string Name, Func<T, bool> IsBrokenBy, string Problem, string Remedy)
    : Rule(Name, Problem, Remedy);

internal static class Rules
{
    public static void Check<T>(this Seq<Rule<T>> rules, T part, Written written)
    {
        if (rules.FirstOrDefault(rule => rule.IsBrokenBy(part)) is { } broken)
            throw broken.Refuse(written);
    }
}
