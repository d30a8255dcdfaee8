using DocSql.Binding;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>Refuses a batch that would show a connection what it may not see. Nothing has run by then.</summary>
internal static class AccessCheck
{
    public static void RequireServed(AccessLevel access)
    {
        if (access == AccessLevel.Anonymized)
        {
            throw new DocSqlException(
                SqlStates.NotPermitted,
                "Access=Anonymized refuses every query, because this version has no anonymizer. It is the default for a model with @user_id. "
                + "Whoever may see rows connects with Access=NonSensitive or Access=Full.");
        }
    }

    public static void RequireNothingSensitive(BoundBatch batch)
    {
        Require(batch.Statements);
        foreach (var (parameter, variable) in batch.Outputs)
            Require(variable.Type.Sensitivity, parameter.Span, $"The parameter {parameter.Name} would be sensitive", "Do not ask for it.");
    }

    private static void Require(Seq<BoundStatement> statements)
    {
        foreach (var statement in statements)
        {
            switch (statement)
            {
                case BoundSelect { Query: var query, Span: var span }:
                    Require(query.Rows, span, "The rows of this result are sensitive", "Do not let it decide which rows there are, or their order.");
                    foreach (var column in query.Columns)
                        Require(column.Type.Sensitivity, span, $"The column {Name.Quote(column.Name)} is sensitive", "Leave it out of the select list.");
                    break;
                case BoundListing listing:
                    Require(listing.Control, listing.Span, "Whether this runs is sensitive", "Move it out of the IF.");
                    break;
                case BoundIf choice:
                    Require([.. choice.Then, .. choice.Else]);
                    break;
            }
        }
    }

    private static void Require(Sensitivity? cause, Span span, string problem, string remedy)
    {
        if (cause is not null)
            throw span.Error(SqlStates.NotPermitted, $"{problem}, which Access=NonSensitive refuses. That comes from {cause}. {remedy}");
    }
}
