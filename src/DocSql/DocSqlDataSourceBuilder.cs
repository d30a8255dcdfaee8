using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using MongoDB.Driver;

namespace DocSql;

/// <summary>Makes a data source with what a connection string cannot say.</summary>
/// <param name="connectionString">Keys and values, or an address or a path alone.</param>
public sealed class DocSqlDataSourceBuilder(string? connectionString = null)
{
    private Action<MongoClientSettings>? _configure;
    private ILogger _logger = NullLogger.Instance;

    /// <summary>The keys, which may still be changed.</summary>
    public DocSqlConnectionStringBuilder ConnectionStringBuilder { get; } = new(connectionString);

    /// <summary>Has commands logged under the category <c>DocSql</c>.</summary>
    public DocSqlDataSourceBuilder UseLoggerFactory(ILoggerFactory? loggerFactory)
    {
        _logger = loggerFactory?.CreateLogger(Ado.CommandTrace.Name) ?? NullLogger.Instance;
        return this;
    }

    /// <summary>Changes the driver's settings after the address has been read, such as for a proxy or an IAM login.</summary>
    public DocSqlDataSourceBuilder ConfigureClient(Action<MongoClientSettings> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        _configure += configure;
        return this;
    }

    /// <summary>Nothing is contacted until a connection opens.</summary>
    public DocSqlDataSource Build() => new(
        ConnectionStringBuilder.ToSettings() with { ConfigureClient = _configure, Logger = _logger },
        ConnectionStringBuilder.ConnectionString);
}
