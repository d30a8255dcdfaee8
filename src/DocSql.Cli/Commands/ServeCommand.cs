using System.CommandLine;
using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using DocSql.Bridge;
using DocSql.Bridge.Logins;
using DocSql.Cli.Output;
using DocSql.Sources.Server;

namespace DocSql.Cli.Commands;

internal sealed class ServeCommand : SourceCommand
{
    private const string PasswordVariable = "DOCSQL_CERTIFICATE_PASSWORD";

    private readonly Option<string> _users, _port, _listen, _host, _certificate, _key, _audit, _connections, _idle, _dsn, _pbids;

    private readonly Option<bool> _plaintext =
        new("--allow-plaintext") { Description = "Let other machines log in without TLS." };

    public ServeCommand()
        : base("serve", "Serve a source to Power BI, Excel and other clients of PostgreSQL.")
    {
        _users = AddOption("--users", "file", "The logins, which docsql user add writes.");
        AddKey("Model", "--model", "file", "A model file.");
        AddKey("Schema", "--schema", "file", "A mapping file. Without one, tables are discovered.");
        AddKey("Salt File", "--salt-file", "file", "The salt for Anonymized. The default is the variable DOCSQL_SALT.");
        AddKey("Analysis File", "--analysis", "file", "Where the analysis of personal columns is kept between runs.");
        _port = AddOption("--port", "number", "The default is 5432. 0 takes a free one.");
        _listen = AddOption("--listen", "address", "The IP address to listen on. The default is 127.0.0.1.");
        _certificate = AddOption("--certificate", "file", $"For TLS: PEM, or PFX with its password in {PasswordVariable}.");
        _key = AddOption("--key", "file", "The PEM key of the certificate, if that file lacks it.");
        Add(_plaintext);
        _audit = AddOption("--audit", "file", "The audit log to append to. The default is standard error.");
        _connections = AddOption("--max-connections", "number", "The default is 200.");
        _idle = AddOption("--idle-timeout", "seconds", "When a silent client is dropped. The default is 3600.");
        _host =
            AddOption("--host-name", "name", "The name by which clients reach this machine, for what is printed and written.");
        _dsn = AddOption("--write-dsn", "file", "Write an ODBC file DSN.");
        _pbids = AddOption("--write-pbids", "file", "Write a .pbids file, which opens the source in Power BI.");
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation)
    {
        var users = new UsersFile(parsed.GetValue(_users)
            ?? throw new UsageException("--users is needed. Make the file with docsql user add."));
        var address = parsed.GetValue(_listen) switch
        {
            null or "localhost" => IPAddress.Loopback,
            var text => IPAddress.TryParse(text, out var given)
                ? given
                : throw new UsageException("--listen takes an IP address, such as 0.0.0.0."),
        };

        using var log = parsed.GetValue(_audit) is { } path ? new LogFile(path) : null;
        var options = new BridgeOptions
        {
            Source = ReadSettings(parsed).ConnectionString,
            Users = users,
            Audit = new(log is null ? Console.Error.WriteLine : log.WriteLine),
            Address = new(address, Number(parsed, _port, 0, ushort.MaxValue) ?? 5432),
            Certificate = ReadCertificate(parsed.GetValue(_certificate), parsed.GetValue(_key)),
            AllowsPlaintext = parsed.GetValue(_plaintext),
            MaxConnections = Number(parsed, _connections, 1, 100_000) ?? BridgeOptions.DefaultConnections,
            IdleTimeout = TimeSpan.FromSeconds(Number(parsed, _idle, 1, 2_000_000) ?? BridgeOptions.DefaultIdleSeconds),
        };

        await using var server = await BridgeServer.StartAsync(options, cancellation);
        var host = parsed.GetValue(_host)
            ?? (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any) ? Dns.GetHostName() : $"{address}");
        var client = new ClientSettings(
            host,
            server.Address.Port,
            server.DatabaseName,
            users.Users is [var only] ? only.Name : null,
            options.Certificate is not null);
        foreach (var (option, text) in new[] { (_dsn, client.FileDsn), (_pbids, client.Pbids) })
        {
            if (parsed.GetValue(option) is { } file)
                await File.WriteAllTextAsync(file, text, cancellation);
        }

        output.Writer.WriteLine($"Listening on {server.Address}, {(client.HasTls ? "with" : "without")} TLS.");
        output.Writer.WriteLine($"ODBC: {client.Odbc}");
        output.Writer.WriteLine($"psql: {client.Psql}");
        output.Writer.Flush();

        // Being told to stop is how it ends well.
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Done;
    }

    private static int? Number(ParseResult parsed, Option<string> option, int least, int most) =>
        parsed.GetValue(option) is not { } text ? null
        : int.TryParse(text, out var number) && number >= least && number <= most ? number
        : throw new UsageException($"{option.Name} takes a whole number from {least:D} to {most:D}.");

    private static SslStreamCertificateContext? ReadCertificate(string? path, string? keyPath)
    {
        if (path is null)
            return keyPath is null ? null : throw new UsageException("--key goes with --certificate.");

        try
        {
            var password = Environment.GetEnvironmentVariable(PasswordVariable);
            return SslStreamCertificateContext.Create(
                Certificates.WithKey(path, keyPath, password), Certificates.All(path, password), offline: true);
        }
        catch (Exception error) when (error is CryptographicException or InvalidOperationException or ArgumentException)
        {
            throw new DocSqlException(
                SqlStates.BrokenFile,
                $"'{path}' is not a certificate with its key. "
                    + $"Give a PEM file and its --key, or a PFX file and {PasswordVariable}.");
        }
    }
}
