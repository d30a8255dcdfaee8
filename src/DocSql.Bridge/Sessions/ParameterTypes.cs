using System.Text.RegularExpressions;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Bridge.Postgres;
using DocSql.Types;

namespace DocSql.Bridge.Sessions;

/// <summary>Reads off a batch that was bound with untyped parameters what the binder has converted each of them to.</summary>
internal static partial class ParameterTypes
{
    public static Dictionary<string, int> Of(Seq<BoundStatement> statements) => statements
        .SelectMany(QueriesOf).SelectMany(query => query.Plan.AllNodes).SelectMany(node => node.Scalars)
        .SelectMany(scalar => scalar.Descendants).OfType<Call>()
        .Where(call => call is { Function.Name: "CAST", Arguments: [Parameter { Type.Base: BaseType.Null }] })
        .DistinctBy(cast => ((Parameter)cast.Arguments[0]).Name)
        .ToDictionary(cast => ((Parameter)cast.Arguments[0]).Name, OidOf);

    // DocSql has one TIMESTAMP, but only the type with a zone heeds one in the value.
    private static int OidOf(Call cast) => cast.Type.Base == BaseType.Timestamp && Zoned().IsMatch(cast.Written.Span?.Text ?? "")
        ? PgType.TimestampWithZone
        : PgType.Of(cast.Type.Base).Oid;

    private static IEnumerable<BoundQuery> QueriesOf(BoundStatement statement) => statement switch
    {
        BoundSelect select => [select.Query],
        BoundAssignment assignment => [assignment.Value],
        BoundIf choice => choice.Then.Concat(choice.Else).SelectMany(QueriesOf).Prepend(choice.Test),
        _ => [],
    };

    [GeneratedRegex(@"timestamptz|with\s+time", RegexOptions.IgnoreCase)]
    private static partial Regex Zoned();
}
