using DocSql.Algebra;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>Work that stays in process though it handles a stream of the server's rows, and why.</summary>
internal sealed record ClientWork(string Step, string Reason);

/// <summary>A plan whose largest parts that a server can run have become <see cref="ServerQuery"/> nodes.</summary>
internal sealed record SplitPlan(Rel Plan, Seq<ClientWork> ClientWork)
{
    public bool CanRaise { get; } = Plan.AllNodes.Any(node => node is ServerQuery { CanRaise: true });
}
