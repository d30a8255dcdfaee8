using System.Data.Common;
using DocSql;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

// Where programs look for such methods.
#pragma warning disable IDE0130
namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Sets DocSql up for dependency injection.</summary>
public static class DocSqlServiceCollectionExtensions
{
    /// <summary>
    /// Adds one <see cref="DocSqlDataSource"/>, which logs to the application's loggers, and a new <see cref="DocSqlConnection"/>
    /// for each use. Both can also be asked for as <see cref="DbDataSource"/> and <see cref="DbConnection"/>.
    /// </summary>
    /// <param name="services">Those of the application.</param>
    /// <param name="connectionString">Keys and values, or an address or a path alone.</param>
    /// <param name="configure">Is called when the data source is first needed.</param>
    /// <param name="serviceKey">Tells several data sources apart.</param>
    public static IServiceCollection AddDocSqlDataSource(
        this IServiceCollection services,
        string connectionString,
        Action<IServiceProvider, DocSqlDataSourceBuilder>? configure = null,
        object? serviceKey = null)
    {
        DocSqlDataSource Build(IServiceProvider provider)
        {
            var builder = new DocSqlDataSourceBuilder(connectionString).UseLoggerFactory(provider.GetService<ILoggerFactory>());
            configure?.Invoke(provider, builder);
            return builder.Build();
        }

        DocSqlDataSource Source(IServiceProvider provider) => provider.GetRequiredKeyedService<DocSqlDataSource>(serviceKey);

        services.TryAddKeyedSingleton(serviceKey, (provider, _) => Build(provider));
        services.TryAddKeyedSingleton<DbDataSource>(serviceKey, (provider, _) => Source(provider));
        services.TryAddKeyedTransient(serviceKey, (provider, _) => Source(provider).CreateConnection());
        services.TryAddKeyedTransient<DbConnection>(serviceKey, (provider, _) => Source(provider).CreateConnection());
        return services;
    }
}
