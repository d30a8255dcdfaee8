using DocSql.Bridge.Logins;
using DocSql.Bridge.Protocol;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql.Bridge.Sessions;

/// <summary>Who is at the other end of a connection, and the database as they may see it.</summary>
internal sealed class Login(User user, Database database, string address, int processId, BridgeOptions options)
{
    public User User => user;

    public Database Database => database;

    public int ProcessId => processId;

    public void Record(string happening, params Seq<(string Name, string? Value)> details) =>
        options.Audit.Write(happening, address, user.Name, details);

    /// <summary>Removing a user, or changing their access or password, also ends their open connections.</summary>
    public void RequireCurrent()
    {
        if (Gate.Known(options.Users).FirstOrDefault(other => other.Name == user.Name) != user)
            throw new FatalException(SqlStates.LoginFailed, "This login has been changed or removed. Connect again.");
    }
}
