using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Ado;
using DocSql.Queries;
using DocSql.Sources.Server;

namespace DocSql;

/// <summary>Builds and checks a connection string. Keys and named values ignore letter case.</summary>
[SuppressMessage("Design", "CA1010", Justification = "The base class fixes the collection interfaces.")]
public sealed class DocSqlConnectionStringBuilder : DbConnectionStringBuilder
{
    /// <summary>Starts with no keys.</summary>
    public DocSqlConnectionStringBuilder()
    {
    }

    /// <summary>Starts from a connection string, or from an address or a path alone.</summary>
    /// <exception cref="ArgumentException">A key is not known, or its value is not one that it takes.</exception>
    public DocSqlConnectionStringBuilder(string? connectionString) => ConnectionString = connectionString;

    /// <summary>The whole string. An address or a path alone is taken as the <see cref="DataSource"/>.</summary>
    [AllowNull]
    public new string ConnectionString
    {
        get => base.ConnectionString;
        set => base.ConnectionString = ConnectionKeys.Complete(value);
    }

    /// <summary>A mongodb:// or mongodb+srv:// address with a database, or a folder or file of exports.</summary>
    public string DataSource
    {
        get => Get(ConnectionKeys.DataSource, "");
        set => this[ConnectionKeys.DataSource] = value;
    }

    /// <summary>A mapping file. Without one, collections are discovered when they are first used.</summary>
    public string? Schema
    {
        get => Get<string?>(ConnectionKeys.Schema, null);
        set => this[ConnectionKeys.Schema] = value;
    }

    /// <summary>A mapping that is stored in the database, as <c>name</c> for its latest version or as <c>name@3</c>.</summary>
    public string? SchemaName
    {
        get => Get<string?>(ConnectionKeys.SchemaName, null);
        set => this[ConnectionKeys.SchemaName] = value;
    }

    /// <summary>The most documents that a server sends at a time. Null leaves that to the server.</summary>
    public int? FetchSize
    {
        get => Get<int?>(ConnectionKeys.FetchSize, null);
        set => this[ConnectionKeys.FetchSize] = value;
    }

    /// <summary>Whether a server may sort and group on disk. True by default.</summary>
    public bool AllowDiskUse
    {
        get => Get(ConnectionKeys.AllowDiskUse, true);
        set => this[ConnectionKeys.AllowDiskUse] = value;
    }

    /// <summary>Whether a data source and an open connection show their passwords and salt in their connection strings.</summary>
    public bool PersistSecurityInfo
    {
        get => Get(ConnectionKeys.PersistSecurityInfo, false);
        set => this[ConnectionKeys.PersistSecurityInfo] = value;
    }

    /// <summary>A model file: it says what is NOT NULL, of which kind and sensitive, and declares views and procedures.</summary>
    public string? Model
    {
        get => Get<string?>(ConnectionKeys.Model, null);
        set => this[ConnectionKeys.Model] = value;
    }

    /// <summary>How much the connection may see. Null for the strictest that the model calls for.</summary>
    public AccessLevel? Access
    {
        get => Get<AccessLevel?>(ConnectionKeys.Access, null);
        set => this[ConnectionKeys.Access] = value;
    }

    /// <summary>The secret that anonymization draws its noise from: 16 random bytes or more, best in hexadecimal.</summary>
    public string? Salt
    {
        get => Get<string?>(ConnectionKeys.Salt, null);
        set => this[ConnectionKeys.Salt] = value;
    }

    /// <summary>A file that holds the salt. With neither this nor <see cref="Salt"/>, the variable DOCSQL_SALT is read.</summary>
    public string? SaltFile
    {
        get => Get<string?>(ConnectionKeys.SaltFile, null);
        set => this[ConnectionKeys.SaltFile] = value;
    }

    /// <summary>Where the analysis of personal columns is kept. Without one it is kept in memory.</summary>
    public string? AnalysisFile
    {
        get => Get<string?>(ConnectionKeys.AnalysisFile, null);
        set => this[ConnectionKeys.AnalysisFile] = value;
    }

    /// <summary>Whether a query waits for the analysis of its columns. By default that runs in the background.</summary>
    public bool WaitForAnalysis
    {
        get => Get(ConnectionKeys.WaitForAnalysis, false);
        set => this[ConnectionKeys.WaitForAnalysis] = value;
    }

    /// <summary>The name of the profile that says what the server lacks, or Auto to have it detected.</summary>
    public string Engine
    {
        get => Get(ConnectionKeys.Engine, ConnectionKeys.AutoEngine);
        set => this[ConnectionKeys.Engine] = value;
    }

    /// <summary>Which documents discovery reads: by default a random sample on a server, and all of a file.</summary>
    public ScanMethod ScanMethod
    {
        get => Get(ConnectionKeys.ScanMethod, ServerSource.IsAddress(DataSource) ? ScanMethod.Random : ScanMethod.All);
        set => this[ConnectionKeys.ScanMethod] = value;
    }

    /// <summary>The size of a sample. 1000 by default.</summary>
    public int ScanLimit
    {
        get => Get(ConnectionKeys.ScanLimit, 1000);
        set => this[ConnectionKeys.ScanLimit] = value;
    }

    /// <summary>Whether two tables of one collection must be joined on their whole shared key. True by default.</summary>
    public bool StrictJoins
    {
        get => Get(ConnectionKeys.StrictJoins, true);
        set => this[ConnectionKeys.StrictJoins] = value;
    }

    /// <summary>What SUM gives for no values.</summary>
    public EmptySum EmptySum
    {
        get => Get(ConnectionKeys.EmptySum, EmptySum.Null);
        set => this[ConnectionKeys.EmptySum] = value;
    }

    /// <summary>What happens to a stored value that the type of its column cannot hold.</summary>
    public TypeMismatch TypeMismatch
    {
        get => Get(ConnectionKeys.TypeMismatch, TypeMismatch.Warn);
        set => this[ConnectionKeys.TypeMismatch] = value;
    }

    /// <summary>What happens to work that the server cannot take.</summary>
    public ClientEvaluation ClientEvaluation
    {
        get => Get(ConnectionKeys.ClientEvaluation, ClientEvaluation.Allow);
        set => this[ConnectionKeys.ClientEvaluation] = value;
    }

    /// <summary>The most bytes of rows that one query may hold in process. 1 GiB by default.</summary>
    public long MemoryLimit
    {
        get => Get(ConnectionKeys.MemoryLimit, 1L << 30);
        set => this[ConnectionKeys.MemoryLimit] = value;
    }

    /// <inheritdoc/>
    [AllowNull]
    public override object this[string keyword]
    {
        get => base[ConnectionKeys.Require(keyword)];
        set
        {
            var name = ConnectionKeys.Require(keyword);
            base[name] = value is null ? null : ConnectionKeys.Parse(name, value);
        }
    }

    /// <inheritdoc/>
    public override bool ContainsKey(string keyword) => base.ContainsKey(ConnectionKeys.NameOf(keyword) ?? keyword);

    /// <inheritdoc/>
    public override bool Remove(string keyword) => base.Remove(ConnectionKeys.NameOf(keyword) ?? keyword);

    /// <inheritdoc/>
    public override bool TryGetValue(string keyword, [NotNullWhen(true)] out object? value) =>
        base.TryGetValue(ConnectionKeys.NameOf(keyword) ?? keyword, out value);

    /// <summary>The text itself if it has none, or asks to keep them.</summary>
    internal static string WithoutSecrets(string text)
    {
        var keys = new DocSqlConnectionStringBuilder(text);
        var address = ConnectionKeys.WithoutPasswords(keys.DataSource);
        if (keys.PersistSecurityInfo || (address == keys.DataSource && keys.Salt is null))
            return text;

        (keys.DataSource, keys.Salt) = (address, null);
        return keys.ConnectionString;
    }

    internal Settings ToSettings(Binding.Dialect? dialect = null)
    {
        if (!JdbcAddress.IsOne(DataSource))
            return ToSettings(dialect, schemaIsOptional: false);

        // A key that is written out wins over the option for it.
        var (address, options) = JdbcAddress.Translate(DataSource);
        var plain = new DocSqlConnectionStringBuilder(ConnectionString) { DataSource = address };
        foreach (var (name, value) in ConnectionKeys.OfJdbc(options).Where(key => !ContainsKey(key.Name)))
            plain[name] = value;
        return plain.ToSettings(dialect, schemaIsOptional: SchemaName is null);
    }

    private Settings ToSettings(Binding.Dialect? dialect, bool schemaIsOptional) => new()
    {
        Dialect = dialect,
        SchemaName = SchemaName,
        SchemaIsOptional = schemaIsOptional,
        FetchSize = FetchSize,
        AllowDiskUse = AllowDiskUse,
        DataSource = DataSource,
        Schema = Schema,
        Model = Model,
        Access = Access,
        Salt = Salt,
        SaltFile = SaltFile,
        AnalysisFile = AnalysisFile,
        WaitForAnalysis = WaitForAnalysis,
        Engine = Mql.EngineProfile.Find(Engine),
        ScanMethod = ScanMethod,
        ScanLimit = ScanLimit,
        StrictJoins = StrictJoins,
        EmptySum = EmptySum,
        TypeMismatch = TypeMismatch,
        ClientEvaluation = ClientEvaluation,
        MemoryLimit = MemoryLimit,
    };

    private T Get<T>(string name, T otherwise) =>
        TryGetValue(name, out var value) ? (T)ConnectionKeys.Parse(name, value) : otherwise;
}
