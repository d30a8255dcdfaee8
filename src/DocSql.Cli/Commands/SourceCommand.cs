using System.CommandLine;

namespace DocSql.Cli.Commands;

/// <summary>A command on a SOURCE.</summary>
internal abstract class SourceCommand : GuardedCommand
{
    private readonly Argument<string> _source;
    private readonly List<(Option<string> Option, string Key)> _keys = [];

    protected SourceCommand(string name, string description, bool takesMapping = false)
        : base(name, description) => _source = AddArgument(
            "SOURCE",
            $"A mongodb:// address, a folder or file of exports, {(takesMapping ? "a mapping file, " : "")}or a whole "
                + "connection string.");

    protected string SourceText(ParseResult parsed) => parsed.GetRequiredValue(_source);

    protected void AddQueryKeys()
    {
        AddKey("Schema", "--schema", "file", "A mapping file. Without one, tables are discovered.");
        AddKey("Model", "--model", "file", "A model file.");
        AddKey("Access", "--access", "level", "What a query may see: Full, NonSensitive or Anonymized.");
        AddKey("Salt File", "--salt-file", "file", "The salt for Anonymized. The default is the variable DOCSQL_SALT.");
        AddKey("Analysis File", "--analysis", "file", "Where the analysis of personal columns is kept between runs.");
    }

    protected void AddScanKeys()
    {
        AddKey("Scan Method", "--scan-method", "random|idForward|idReverse|all", "The default is random, or all for files.");
        AddKey("Scan Limit", "--scan-limit", "count", "The documents to sample from each collection. The default is 1000.");
    }

    /// <summary>An option that sets a connection key, over any value that SOURCE gives it.</summary>
    protected void AddKey(string key, string name, string valueName, string description) =>
        _keys.Add((AddOption(name, valueName, description), key));

    protected DocSqlConnectionStringBuilder ReadSettings(ParseResult parsed)
    {
        try
        {
            var settings = new DocSqlConnectionStringBuilder(SourceText(parsed));
            foreach (var (option, key) in _keys)
            {
                if (parsed.GetValue(option) is { } value)
                    settings[key] = value;
            }

            // For the options of a JDBC string, which only this checks.
            settings.ToSettings();
            return settings;
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }
}
