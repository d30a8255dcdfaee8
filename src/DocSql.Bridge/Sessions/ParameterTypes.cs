using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Types;

namespace DocSql.Bridge.Sessions;

/// <summary>Reads off a batch that was bound with untyped parameters what the binder has converted each of them to.</summary>
internal static class ParameterTypes
{
    public static Dictionary<string, BaseType> Of(Seq<BoundStatement> statements) => statements
        .SelectMany(QueriesOf).SelectMany(query => query.Plan.AllNodes).SelectMany(node => node.Scalars)
        .SelectMany(scalar => scalar.Descendants).OfType<Call>()
        .Where(call => call is { Function.Name: "CAST", Arguments: [Parameter { Type.Base: BaseType.Null }] })
        .DistinctBy(cast => ((Parameter)cast.Arguments[0]).Name)
        .ToDictionary(cast => ((Parameter)cast.Arguments[0]).Name, cast => cast.Type.Base);

    private static IEnumerable<BoundQuery> QueriesOf(BoundStatement statement) => statement switch
    {
        BoundSelect select => [select.Query],
        BoundAssignment assignment => [assignment.Value],
        BoundIf choice => choice.Then.Concat(choice.Else).SelectMany(QueriesOf).Prepend(choice.Test),
        _ => [],
    };
}
