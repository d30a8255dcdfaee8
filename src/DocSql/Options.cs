namespace DocSql;

/// <summary>Which documents of a collection are read to discover its tables.</summary>
public enum ScanMethod
{
    /// <summary>A random sample. The default for servers.</summary>
    Random,

    /// <summary>Those with the least <c>_id</c>.</summary>
    IdForward,

    /// <summary>Those with the greatest <c>_id</c>.</summary>
    IdReverse,

    /// <summary>All of them, whatever the scan limit. The default for files.</summary>
    All,
}

/// <summary>What SUM gives for no values.</summary>
public enum EmptySum
{
    /// <summary>NULL, as in standard SQL.</summary>
    Null,

    /// <summary>0, as in the Amazon DocumentDB JDBC driver.</summary>
    Zero,
}

/// <summary>What happens to a stored value that the type of its column cannot hold.</summary>
public enum TypeMismatch
{
    /// <summary>It is read as NULL, with one notice for each column.</summary>
    Warn,

    /// <summary>The query fails with SQLSTATE 22005.</summary>
    Error,
}

/// <summary>What happens to work that the server cannot take.</summary>
public enum ClientEvaluation
{
    /// <summary>It is done in process.</summary>
    Allow,

    /// <summary>It is done in process, with a notice.</summary>
    Warn,

    /// <summary>The query fails with SQLSTATE 0A000.</summary>
    Refuse,
}

/// <summary>How much of the data a connection may see.</summary>
public enum AccessLevel
{
    /// <summary>Everything. Sensitivity is only reported.</summary>
    Full,

    /// <summary>Rows, but a query with a sensitive result is refused with SQLSTATE 42501.</summary>
    NonSensitive,

    /// <summary>Public tables, and personal ones only through the anonymizer. It needs a model and a salt.</summary>
    Anonymized,
}
