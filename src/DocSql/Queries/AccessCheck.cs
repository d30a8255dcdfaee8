using DocSql.Binding;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>Refuses a batch that would show a connection what it may not see. Nothing has run by then.</summary>
internal static class AccessCheck
{
    public static void RequireNothingSensitive(BoundBatch batch)
    {
        Require(batch.Statements);
        foreach (var (parameter, variable) in batch.Outputs)
            Require(variable.Type.Sensitivity, parameter.Span, $"The parameter {parameter.Name} is sensitive", "Leave it out.");
    }

    private static void Require(Seq<BoundStatement> statements)
    {
        foreach (var statement in statements)
        {
            switch (statement)
            {
                case BoundSelect select:
                    Require(select.Query, select.Span);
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

    private static void Require(BoundQuery query, Span span)
    {
        const string remedy = "Do not let it decide which rows there are, or their order.";
        Require(query.Rows, span, "The rows of this result are sensitive", remedy);
        foreach (var (name, type, _, _) in query.Columns)
            Require(type.Sensitivity, span, $"The column {Name.Quote(name)} is sensitive", "Leave it out of the select list.");
    }

    private static void Require(Sensitivity? cause, Span span, string problem, string remedy)
    {
        if (cause is not null)
        {
            throw span.Error(
                SqlStates.NotPermitted, $"{problem}, which Access=NonSensitive refuses. That comes from {cause}. {remedy}");
        }
    }
}
