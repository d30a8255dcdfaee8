using System.Data.Common;
using DocSql.Tests.Engine;

namespace DocSql.Tests.Sql.Runner;

/// <summary>One way to run a statement. Every record of every case file runs on each of <see cref="All"/>.</summary>
/// <param name="Name">For failure messages.</param>
/// <param name="IsServer">Whether it reads the database, or else the exports.</param>
/// <param name="Settings">Further connection keys.</param>
internal sealed record Target(string Name, bool IsServer, string Settings = "")
{
    public static Target Server { get; } = new("server", IsServer: true) { ProvesPushdown = true };

    public static Target Files { get; } = new("files", IsServer: false);

    /// <summary>The test server, with the planner told that it is another engine.</summary>
    public static IReadOnlyList<Target> Profiles { get; } =
        [.. EngineFacts.Names.Select(engine => new Target(engine, IsServer: true, $"Engine={engine}"))];

    public static IReadOnlyList<Target> All { get; } = [Server, Files, .. Profiles];

    /// <summary>Whether work in process is refused, unless a record allows it.</summary>
    public bool ProvesPushdown { get; init; }

    /// <summary>Of a key that is given twice, the later value counts.</summary>
    public string ConnectionString(TestDatabase db, bool mayUseClient, string options = "")
    {
        var source = new DbConnectionStringBuilder { ["Data Source"] = IsServer ? db.ServerSource : db.FileSource };
        var refusal = ProvesPushdown && !mayUseClient ? "Client Evaluation=Refuse" : "";
        return string.Join(';', new[] { $"{source}", "Scan Method=all", refusal, Settings, options }.Where(part => part != ""));
    }

    public DocSqlDataSource Open(TestDatabase db, bool mayUseClient = false, string options = "") =>
        new(ConnectionString(db, mayUseClient, options));
}
