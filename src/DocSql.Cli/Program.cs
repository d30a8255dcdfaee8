using System.CommandLine;
using System.CommandLine.Help;
using DocSql.Cli;
using DocSql.Cli.Commands;
using DocSql.Cli.Output;

// The parser's tables take as long to build as a server takes to connect to, so both are done at once.
if (args is ["query" or "shell", ..])
    _ = Task.Run(() => DocSql.Syntax.SqlParser.SharedLanguage);

// Not a RootCommand, which would take its name from the assembly.
var root = new Command("docsql", "SQL for MongoDB, DocumentDB and their export files.")
{
    new HelpOption(),
    new VersionOption(),
    new QueryCommand(),
    new ShellCommand(),
    new DiscoverCommand(),
    SchemaCommand.Create(),
    new AnalyzeCommand(),
    new ServeCommand(),
    UserCommand.Create(),
};

// No response files: @name is a parameter.
var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });

// In the shell, Ctrl-C stops a query and not the program.
TimeSpan? timeToStop = parsed.CommandResult.Command is ShellCommand ? null : TimeSpan.FromSeconds(10);
if (parsed.Action is not System.CommandLine.Invocation.ParseErrorAction)
    return await parsed.InvokeAsync(new() { ProcessTerminationTimeout = timeToStop });

Messages.WrongUsage(parsed, parsed.Errors.Select(error => WithoutSecrets(error.Message)));
return (int)ExitCode.WrongUsage;

// The parser quotes the arguments that it cannot place, and a connection string may hold a password.
string WithoutSecrets(string message) => parsed.Tokens
    .Select(token => token.Value)
    .Where(value => value.Contains("://", StringComparison.Ordinal) || value.Contains('=', StringComparison.Ordinal))
    .OrderByDescending(value => value.Length)
    .Aggregate(message, (text, value) => text.Replace($"'{value}'", "'...'", StringComparison.Ordinal));
