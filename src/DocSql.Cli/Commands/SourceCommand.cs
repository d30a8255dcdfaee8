using System.CommandLine;
using System.Text.RegularExpressions;
using DocSql.Cli.Output;

namespace DocSql.Cli.Commands;

/// <summary>A command on a SOURCE. Whatever goes wrong in it ends as a message and an exit code.</summary>
internal abstract partial class SourceCommand : Command
{
    private readonly Argument<string> _source;
    private readonly List<(Option<string> Option, string Key)> _keys = [];

    protected SourceCommand(string name, string description)
        : base(name, description)
    {
        _source = AddArgument("SOURCE", "A mongodb:// address, a folder or file of exports, or a whole connection string.");
        SetAction(async (parsed, cancellation) => (int)await GuardAsync(parsed, cancellation));
    }

    protected abstract Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation);

    protected Argument<string> AddArgument(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        argument.Validators.Add(result =>
        {
            // The parser would take an option that it does not know as the argument.
            var text = result.Tokens[0].Value;
            if (OptionName().Match(text) is { Success: true } option)
                result.AddError($"There is no option {option.Groups[1].Value}.");
            else if (string.IsNullOrWhiteSpace(text))
                result.AddError($"{name} is empty.");
        });
        Add(argument);
        return argument;
    }

    protected Option<string> AddOption(string name, string valueName, string description, params string[] aliases)
    {
        var option = new Option<string>(name, aliases) { HelpName = valueName, Description = description };
        option.Validators.Add(result =>
        {
            // An unset shell variable must not switch off a model or a mapping.
            if (result.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value)))
                result.AddError($"The value of {name} is empty.");
        });
        Add(option);
        return option;
    }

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

    private async Task<ExitCode> GuardAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var output = new StandardOutput();
        try
        {
            var code = await RunAsync(parsed, output, cancellation);
            output.Writer.Flush();
            return code;
        }
        catch (IOException) when (output.HasLostItsReader)
        {
            return ExitCode.Done;
        }
        catch (UsageException error)
        {
            Messages.WrongUsage(parsed, [error.Message]);
            return ExitCode.WrongUsage;
        }
        catch (Exception error)
        {
            Messages.Failure(error);
            return ExitCode.Failed;
        }
    }

    [GeneratedRegex(@"\A(--?[A-Za-z][A-Za-z-]*)(=.*)?\z")]
    private static partial Regex OptionName();
}
