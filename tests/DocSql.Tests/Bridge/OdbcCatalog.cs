using System.Runtime.InteropServices;
using System.Text;

namespace DocSql.Tests.Bridge;

/// <summary>The catalog functions of ODBC, most of which System.Data.Odbc does not offer.</summary>
internal sealed class OdbcCatalog : IDisposable
{
    private const string Library = "libodbc.so.2";
    private const short Terminated = -3, NoData = 100;

    private readonly nint _environment, _connection;

    public OdbcCatalog(string connectionString)
    {
        Check(SQLAllocHandle(1, 0, out _environment));
        Check(SQLSetEnvAttr(_environment, attribute: 200, value: 3, 0));
        Check(SQLAllocHandle(2, _environment, out _connection));
        Check(SQLDriverConnectW(_connection, 0, connectionString, Terminated, 0, 0, 0, 0));
    }

    /// <summary>The schema, the name and the type of each.</summary>
    public List<string> Tables() => Read(handle => SQLTablesW(handle, null, 0, null, 0, null, 0, null, 0), 2, 3, 4);

    /// <summary>The name and the type of each, and whether it may be NULL.</summary>
    public List<string> Columns(string table) =>
        Read(handle => SQLColumnsW(handle, null, 0, "public", Terminated, table, Terminated, null, 0), 4, 6, 11);

    public List<string> PrimaryKey(string table) =>
        Read(handle => SQLPrimaryKeysW(handle, null, 0, "public", Terminated, table, Terminated), 4, 5);

    /// <summary>The table and the column that are referenced, then those that reference them.</summary>
    public List<string> ForeignKeys(string? parent, string? child) => Read(
        handle => SQLForeignKeysW(handle, null, 0, null, 0, parent, Terminated, null, 0, null, 0, child, Terminated), 3, 4, 7, 8);

    public List<string> Indexed(string table) =>
        Read(handle => SQLStatisticsW(handle, null, 0, "public", Terminated, table, Terminated, 1, 0), 6, 9);

    public void Dispose()
    {
        Check(SQLDisconnect(_connection));
        Check(SQLFreeHandle(2, _connection));
        Check(SQLFreeHandle(1, _environment));
    }

    private static void Check(short result) => Assert.InRange(result, 0, 1);

    private List<string> Read(Func<nint, short> ask, params short[] columns)
    {
        Check(SQLAllocHandle(3, _connection, out var statement));
        Check(ask(statement));

        List<string> rows = [];
        var buffer = new byte[1000];
        while (SQLFetch(statement) is not NoData and var result)
        {
            Check(result);
            rows.Add(string.Join('|', columns.Select(column =>
            {
                Check(SQLGetData(statement, column, type: 1, buffer, buffer.Length, out var length));
                return length < 0 ? "NULL" : Encoding.UTF8.GetString(buffer, 0, (int)length);
            })));
        }

        Check(SQLFreeHandle(3, statement));
        return rows;
    }

    [DllImport(Library)]
    private static extern short SQLAllocHandle(short type, nint parent, out nint handle);

    [DllImport(Library)]
    private static extern short SQLFreeHandle(short type, nint handle);

    [DllImport(Library)]
    private static extern short SQLSetEnvAttr(nint environment, int attribute, nint value, int length);

    [DllImport(Library, CharSet = CharSet.Unicode)]
    private static extern short SQLDriverConnectW(
        nint connection, nint window, string text, short length, nint a, short b, nint c, short d);

    [DllImport(Library)]
    private static extern short SQLDisconnect(nint connection);

    [DllImport(Library)]
    private static extern short SQLFetch(nint statement);

    [DllImport(Library)]
    private static extern short SQLGetData(nint statement, short column, short type, byte[] buffer, nint size, out nint length);

    // Each text is followed by its length.
    [DllImport(Library, CharSet = CharSet.Unicode)]
    private static extern short SQLTablesW(
        nint statement, string? catalog, short a, string? schema, short b, string? table, short c, string? type, short d);

    [DllImport(Library, CharSet = CharSet.Unicode)]
    private static extern short SQLColumnsW(
        nint statement, string? catalog, short a, string? schema, short b, string? table, short c, string? column, short d);

    [DllImport(Library, CharSet = CharSet.Unicode)]
    private static extern short SQLPrimaryKeysW(
        nint statement, string? catalog, short a, string? schema, short b, string table, short c);

    [DllImport(Library, CharSet = CharSet.Unicode)]
    private static extern short SQLStatisticsW(
        nint statement, string? catalog, short a, string? schema, short b, string table, short c, short all, short exact);

    [DllImport(Library, CharSet = CharSet.Unicode)]
    private static extern short SQLForeignKeysW(
        nint statement,
        string? parentCatalog, short a, string? parentSchema, short b, string? parent, short c,
        string? childCatalog, short d, string? childSchema, short e, string? child, short f);
}
