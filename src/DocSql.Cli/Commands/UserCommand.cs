using System.CommandLine;
using DocSql.Bridge.Logins;
using DocSql.Cli.Output;
using Spectre.Console;

namespace DocSql.Cli.Commands;

/// <summary>docsql user add, remove and list.</summary>
internal static class UserCommand
{
    public static Command Create() =>
        new("user", "Manage the logins of docsql serve.") { new AddUser(), new RemoveUser(), new ListUsers() };

    private abstract class OnUsersFile : GuardedCommand
    {
        private readonly Option<string> _users;

        protected OnUsersFile(string name, string description)
            : base(name, description) => _users = AddOption("--users", "file", "The users file.");

        protected UsersFile FileOf(ParseResult parsed) =>
            new(parsed.GetValue(_users) ?? throw new UsageException("--users is needed."));
    }

    private sealed class AddUser : OnUsersFile
    {
        private readonly Argument<string> _name;
        private readonly Option<string> _access;
        private readonly Option<bool> _stdin = new("--password-stdin") { Description = "Read the password from standard input." };
        private readonly Option<bool> _replace = new("--replace") { Description = "Change a user who is there already." };

        public AddUser()
            : base("add", "Add a login. The file keeps a verifier, never the password.")
        {
            _name = AddArgument("NAME", "Letters, digits and _ . @ -");
            _access = AddOption("--access", "level", "What the login may see: Full, NonSensitive or Anonymized.");
            Add(_stdin);
            Add(_replace);
        }

        protected override async Task<ExitCode> RunAsync(
            ParseResult parsed, StandardOutput output, CancellationToken cancellation)
        {
            var (file, name) = (FileOf(parsed), parsed.GetRequiredValue(_name));
            var access = Enum.GetValues<AccessLevel>().Cast<AccessLevel?>()
                .FirstOrDefault(level => $"{level}".Equals(parsed.GetValue(_access), StringComparison.OrdinalIgnoreCase))
                ?? throw new UsageException("--access is needed: Full, NonSensitive or Anonymized.");
            if (!UsersFile.IsName(name))
                throw new UsageException(
                    "A name is up to 63 letters, digits and _ . @ -, and starts with one of the first three.");
            if (file.HasContent && file.Find(name) is not null && !parsed.GetValue(_replace))
                throw new DocSqlException(
                    SqlStates.DuplicateName, $"There is a user {name} already. Say --replace to change the login.");

            var password = parsed.GetValue(_stdin) ? (await ReadInputAsync(cancellation)).TrimEnd('\r', '\n')
                : Console.IsInputRedirected ? throw new UsageException("Give the password with --password-stdin.")
                : await AskAsync(cancellation);
            if (password == "" || password.Any(char.IsControl))
                throw new UsageException("The password must be one line of text, and not empty.");
            if (!Verifier.IsStable(password))
                throw new UsageException(
                    "Some clients would change a character of this password, such as a ligature. Choose another.");

            var others = file.HasContent ? file.Users.Where(user => user.Name != name) : [];
            file.Save([.. others, new(name, access, Verifier.Of(password).Text)]);
            Messages.Line($"{name} can log in with Access={access}.");
            return ExitCode.Done;
        }

        private static async Task<string> AskAsync(CancellationToken cancellation)
        {
            var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
            Task<string> Ask(string prompt) => console.PromptAsync(new TextPrompt<string>(prompt).Secret(null), cancellation);
            return await Ask("Password:") is var password && password == await Ask("Again:")
                ? password
                : throw new UsageException("The two passwords differ.");
        }
    }

    private sealed class RemoveUser : OnUsersFile
    {
        private readonly Argument<string> _name;

        public RemoveUser()
            : base("remove", "Remove a login. Its open connections end at their next statement.") =>
                _name = AddArgument("NAME", "The user.");

        protected override Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation)
        {
            var file = FileOf(parsed);
            var user = file.Find(parsed.GetRequiredValue(_name))
                ?? throw new DocSqlException(SqlStates.UnknownType, "There is no such user. docsql user list shows them.");
            file.Save(file.Users.Where(other => other != user));
            return Task.FromResult(ExitCode.Done);
        }
    }

    private sealed class ListUsers() : OnUsersFile("list", "List the logins and their access.")
    {
        protected override Task<ExitCode> RunAsync(ParseResult parsed, StandardOutput output, CancellationToken cancellation)
        {
            foreach (var user in FileOf(parsed).Users)
                output.Writer.WriteLine($"{user.Name}\t{user.Access}");
            return Task.FromResult(ExitCode.Done);
        }
    }
}
