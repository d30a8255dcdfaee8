using System.Net.Sockets;
using System.Text.RegularExpressions;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Sources.Server;

/// <summary>Gives the driver's exceptions a SQLSTATE and a remedy.</summary>
internal static partial class ServerErrors
{
    public const int Unauthorized = 13;

    private const int HostUnreachable = 6, HostNotFound = 7, NetworkTimeout = 89;
    private const int KeyNotFound = 211; // Of a replica set that has only just started.
    private const int CursorNotFound = 43, CursorKilled = 237;
    private const int SnapshotTooOld = 239, SnapshotUnavailable = 246;
    private const int ConversionFailure = 241;
    private const int Interrupted = 11601;

    /// <summary>Null for an exception that is not the server's or the network's doing.</summary>
    public static DocSqlException? Translate(Exception error, string location, bool isConnecting = false) => error switch
    {
        MongoAuthenticationException => new(
            SqlStates.LoginFailed,
            $"{location} refused the login. "
            + "Check the user, the password, and authSource: the database in which the user is defined."),
        MongoCommandException { Code: Unauthorized } => new(
            SqlStates.NotPermitted, $"{location} does not let this user read that. Log in as a user with the read role.", error),
        MongoExecutionTimeoutException or MongoCommandException { Code: Interrupted or CursorKilled } =>
            new(SqlStates.Cancelled, $"{location} stopped the query.", error),
        MongoCommandException { Code: SnapshotTooOld or SnapshotUnavailable } => new(
            SqlStates.RunAgain, $"{location} no longer has the snapshot of this transaction. Begin another.", error),
        NotSupportedException or MongoConnectionException { InnerException: NotSupportedException } when isConnecting => new(
            SqlStates.LoginFailed,
            "The driver lacks this way of logging in. For MONGODB-AWS, add the package MongoDB.Driver.Authentication.AWS and "
                + "call MongoClientSettings.Extensions.AddAWSAuthentication() first."),
        MongoIncompatibleDriverException =>
            new(SqlStates.UnableToConnect, $"{location} is too old. DocSql needs MongoDB 4.4 or later.", error),
        TimeoutException when error.Message.Contains("AuthenticationException", StringComparison.Ordinal) => new(
            SqlStates.UnableToConnect, $"TLS with {location} failed{Reason(error)}. Check tlsCAFile and the host's name."),
        TimeoutException => new(
            SqlStates.UnableToConnect,
            $"Cannot reach {location}{Reason(error)}. Check the address, and that the server runs.",
            error)
        { IsOfNetwork = true },
        MongoConnectionException or MongoCursorNotFoundException or MongoNotPrimaryException or MongoNodeIsRecoveringException
            or MongoWaitQueueFullException or MongoConnectionPoolPausedException or SocketException or IOException
            or MongoCommandException
        {
            Code: HostUnreachable or HostNotFound or NetworkTimeout or CursorNotFound
                or KeyNotFound
        } => new(
                isConnecting ? SqlStates.UnableToConnect : SqlStates.ConnectionFailure,
                $"The connection to {location} failed{Reason(error)}. Run the query again.",
                error)
        { IsOfNetwork = true },
        BsonSerializationException => new(
            SqlStates.TooComplex, $"The query nests too deeply to be sent to {location}. Split it into simpler parts.", error),
        MongoCommandException command => Refusal(command, location),
        MongoException or FormatException =>
            new(SqlStates.ServerFailure, $"The request to {location} failed: {error.Message}", error),
        _ => null,
    };

    // A server's message can quote a stored value, so neither it nor the driver's exception is passed on.
    private static DocSqlException Refusal(MongoCommandException error, string location)
    {
        var message = error.ErrorMessage ?? "";
        var raised = Marker().Match(message) is { Success: true } marker ? marker.Groups[1].Value
            : message.Contains("$concat ", StringComparison.Ordinal) ? SqlStates.TypeMismatch
            : null;
        return new(
            raised ?? (error.Code == ConversionFailure ? SqlStates.Overflow : SqlStates.ServerFailure),
            raised is not null
                ? $"The pipeline met a value that {location} cannot handle exactly."
                : $"{location} failed the command with code {error.Code:D} {error.CodeName}. "
                    + "Run what EXPLAIN shows in mongosh to see why.")
        {
            StoppedPipeline = true,
        };
    }

    private static string Reason(Exception error) =>
        error.GetBaseException() is SocketException socket ? $" ({socket.Message})"
        : SocketFailure().Match(error.Message) is { Success: true } found ? $" ({found.Groups[1].Value.Trim().TrimEnd('.')})"
        : "";

    [GeneratedRegex(Mql.Ops.RaiseMarker + "([0-9A-Z]{5}):")]
    private static partial Regex Marker();

    [GeneratedRegex(@"(?:SocketException|AuthenticationException)[^:]*: ([^\r\n\[]+)")]
    private static partial Regex SocketFailure();
}
