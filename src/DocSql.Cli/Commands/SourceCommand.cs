using System.CommandLine;

namespace DocSql.Cli.Commands;

/// <summary>A command on a SOURCE.</summary>
internal abstract class SourceCommand : GuardedCommand
{
    private readonly Argument<string> _source;
    private readonly List<(Option<string> Option, string Key)> _keys = [];

    protected SourceCommand(string name, string description)
        : base(name, description) =>
        _source = AddArgument("SOURCE", "A mongodb:// address, a folder or file of exports, or a whole connection string.");

    /// <summary>An option that sets a connection key, over any value that SOURCE gives it.</summary>
    protected void AddKey(string key, string name, string valueName, string description) =>
        _keys.Add((AddOption(name, valueName, description), key));

    protected DocSqlConnectionStringBuilder ReadSettings(ParseResult parsed)
    {
        try
        {
            var settings = new DocSqlConnectionStringBuilder(parsed.GetRequiredValue(_source));
            foreach (var (option, key) in _keys)
            {
                if (parsed.GetValue(option) is { } value)
                    settings[key] = value;
            }

            return settings;
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }
}
