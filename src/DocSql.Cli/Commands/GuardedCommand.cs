using System.CommandLine;
using System.Text;
using System.Text.RegularExpressions;
using DocSql.Cli.Output;

namespace DocSql.Cli.Commands;

/// <summary>A command in which whatever goes wrong ends as a message and an exit code.</summary>
internal abstract partial class GuardedCommand : Command
{
    protected GuardedCommand(string name, string description)
        : base(name, description) => SetAction(async (parsed, cancellation) => (int)await GuardAsync(parsed, cancellation));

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

    protected static async Task<string> ReadInputAsync(CancellationToken cancellation)
    {
        try
        {
            // A byte-order mark overrides the encoding. A read of the console cannot be cancelled, only left behind.
            var input = new StreamReader(Console.OpenStandardInput(), new UTF8Encoding(true, throwOnInvalidBytes: true));
            return await input.ReadToEndAsync(cancellation).WaitAsync(cancellation);
        }
        catch (DecoderFallbackException)
        {
            throw new DocSqlException(
                SqlStates.BadCharacter, "Standard input is neither UTF-8 nor UTF-16 with a byte-order mark. Save it as UTF-8.");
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
