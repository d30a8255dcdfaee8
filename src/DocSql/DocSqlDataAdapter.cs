using System.Data.Common;

namespace DocSql;

/// <summary>Fills a DataSet or a DataTable from a query.</summary>
public sealed class DocSqlDataAdapter : DbDataAdapter
{
    /// <summary>An adapter whose command is still to be set.</summary>
    public DocSqlDataAdapter()
    {
    }

    /// <summary>An adapter for a command.</summary>
    public DocSqlDataAdapter(DocSqlCommand selectCommand) => SelectCommand = selectCommand;

    /// <summary>An adapter for a query on a connection.</summary>
    public DocSqlDataAdapter(string selectCommandText, DocSqlConnection connection)
        : this(new(selectCommandText, connection))
    {
    }
}
