using System.Data.Common;

namespace DocSql;

/// <summary>Makes the objects of the provider, for programs that are written against ADO.NET alone.</summary>
public sealed class DocSqlFactory : DbProviderFactory
{
    /// <summary>The one factory. It is a field because <see cref="DbProviderFactories"/> looks for one.</summary>
    public static readonly DocSqlFactory Instance = new();

    private DocSqlFactory()
    {
    }

    /// <inheritdoc/>
    public override bool CanCreateBatch => true;

    /// <inheritdoc/>
    public override DbBatch CreateBatch() => new DocSqlBatch(new());

    /// <inheritdoc/>
    public override DbBatchCommand CreateBatchCommand() => new DocSqlBatchCommand();

    /// <inheritdoc/>
    public override DbConnection CreateConnection() => new DocSqlConnection();

    /// <inheritdoc/>
    public override DbCommand CreateCommand() => new DocSqlCommand();

    /// <inheritdoc/>
    public override DbParameter CreateParameter() => new DocSqlParameter();

    /// <inheritdoc/>
    public override DbConnectionStringBuilder CreateConnectionStringBuilder() => new DocSqlConnectionStringBuilder();

    /// <inheritdoc/>
    public override DbDataAdapter CreateDataAdapter() => new DocSqlDataAdapter();

    /// <inheritdoc/>
    public override DbDataSource CreateDataSource(string connectionString) => new DocSqlDataSource(connectionString);
}
