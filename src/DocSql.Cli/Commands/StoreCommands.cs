using System.CommandLine;
using System.Text;
using System.Text.RegularExpressions;
using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Discovery.Stored;
using DocSql.Sources.Server;
using MongoDB.Bson;
using MongoDB.Driver;

namespace DocSql.Cli.Commands;

/// <summary>The commands of docsql schema that keep mappings in a database, or take them from the JDBC driver.</summary>
internal static partial class StoreCommands
{
    private const string DefaultName = "default";

    public static IEnumerable<Command> All => [new Push(), new Pull(), new ListSchemas(), new Remove(), new Import()];

    /// <summary>As a connection finds it.</summary>
    public static async Task<MappingFile> FindAsync(
        DocSqlConnectionStringBuilder settings, string name, CancellationToken cancellation)
    {
        await using var source = new DocSqlDataSource(settings.ConnectionString);
        var stored = new StoredSchemas(source.Database.Source, async: true, cancellation);
        return (await stored.FindAsync(name))?.Mapping ?? await JdbcSchemas.FindAsync(stored, name)
            ?? throw StoredSchemas.Missing(name);
    }

    // A file that is there may hold edits that nobody has pushed.
    private static void Save(MappingFile mapping, string? path, bool replaces, StandardOutput output)
    {
        var text = MappingFileWriter.Format(mapping);
        if (path is not null && !replaces && new MappingFileStore(path).HasContent && File.ReadAllText(path) != text)
            throw new DocSqlException(SqlStates.DuplicateName, $"'{path}' holds something else. Say --replace to lose that.");
        SchemaCommand.Write(text, path, output);
    }

    [GeneratedRegex(@"\A[\p{L}\p{Nd}_.-]{1,64}\z")]
    private static partial Regex NameSpelling();

    private abstract class OnStore(string name, string description) : SourceCommand(name, description)
    {
        protected sealed override async Task<ExitCode> RunAsync(
            ParseResult parsed, StandardOutput output, CancellationToken cancellation)
        {
            await using var source = new DocSqlDataSource(ReadSettings(parsed).ConnectionString);
            var documents = source.Database.Source;
            await documents.ConnectAsync(async: true, cancellation);
            try
            {
                await RunAsync(
                    new(parsed, output, new(documents, async: true, cancellation), documents as ServerSource, cancellation));
                return ExitCode.Done;
            }
            catch (MongoWriteException error) when (error.WriteError?.Category == ServerErrorCategory.DuplicateKey)
            {
                throw new DocSqlException(
                    SqlStates.DuplicateName, "Somebody else has just pushed a version. Look at it, then push again.");
            }
            catch (MongoCommandException error) when (error.Code == ServerErrors.Unauthorized)
            {
                throw new DocSqlException(
                    SqlStates.NotPermitted, $"This user may not write to {StoredSchemas.Collection}. Grant that.");
            }
            catch (Exception error) when (ServerErrors.Translate(error, documents.Location) is { } translated)
            {
                throw translated;
            }
        }

        protected abstract Task RunAsync(Request request);
    }

    private sealed record Request(
        ParseResult Parsed, StandardOutput Output, StoredSchemas Stored, ServerSource? Server, CancellationToken Cancellation)
    {
        public IMongoCollection<BsonDocument> Writable => Server?.Server.GetCollection<BsonDocument>(StoredSchemas.Collection)
            ?? throw new DocSqlException(SqlStates.ReadOnly, "Export files are only read. Keep the mapping file beside them.");
    }

    private sealed class Push : OnStore
    {
        private const int MaxBytes = 15 << 20;

        private readonly Option<string> _mapping, _name;

        public Push()
            : base("push", "Store a mapping in the database, as the next version of its name.")
        {
            _mapping = AddOption("--schema", "file", "The mapping file.");
            _name = AddOption("--name", "name", $"The default is {DefaultName}.");
        }

        protected override async Task RunAsync(Request request)
        {
            var name = request.Parsed.GetValue(_name) ?? DefaultName;
            if (!NameSpelling().IsMatch(name))
                throw new UsageException("A name is up to 64 letters, digits and _ . -");

            var file = new MappingFileStore(request.Parsed.GetValue(_mapping) ?? throw new UsageException("--schema is needed."));
            var text = MappingFileWriter.Format(await file.ReadAsync(async: true, request.Cancellation));
            if (Encoding.UTF8.GetByteCount(text) > MaxBytes)
                throw new DocSqlException(SqlStates.PastLimit, "A stored mapping may take 15 MiB. Share this one as a file.");

            var latest = await request.Stored.FindAsync(name);
            var schema = latest?.Text == text ? latest : new(name, (latest?.Version ?? 0) + 1, DateTime.UtcNow, text);
            if (schema != latest)
                await request.Writable.InsertOneAsync(schema.ToDocument(), options: null, request.Cancellation);
            Messages.Line($"{(schema == latest ? "It is stored already" : "Stored")} as {name}@{schema.Version:D}.");
        }
    }

    private sealed class Pull : OnStore
    {
        private readonly Option<string> _name, _output;
        private readonly Option<bool> _replace = new("--replace") { Description = "Overwrite an output file that differs." };

        public Pull()
            : base("pull", "Write a stored mapping.")
        {
            _name = AddOption("--name", "name[@version]", $"The default is the latest version of {DefaultName}.");
            _output = AddOption("--output", "file", "The default is standard output.");
            Add(_replace);
        }

        protected override async Task RunAsync(Request request)
        {
            var name = request.Parsed.GetValue(_name) ?? DefaultName;
            var schema = await request.Stored.FindAsync(name) ?? throw StoredSchemas.Missing(name);
            Save(schema.Mapping, request.Parsed.GetValue(_output), request.Parsed.GetValue(_replace), request.Output);
        }
    }

    private sealed class ListSchemas() : OnStore("list", "List the stored mappings and their versions.")
    {
        protected override async Task RunAsync(Request request)
        {
            foreach (var schema in await request.Stored.VersionsAsync(name: null))
                request.Output.Writer.WriteLine($"{Escapes.Visible(schema.Name)}@{schema.Version:D}\t{schema.Saved:s}Z");
        }
    }

    private sealed class Remove : OnStore
    {
        private readonly Option<string> _name;

        public Remove()
            : base("remove", "Remove a stored mapping.") =>
                _name = AddOption("--name", "name[@version]", "With no version, all go.");

        protected override async Task RunAsync(Request request)
        {
            var reference = request.Parsed.GetValue(_name) ?? throw new UsageException("--name is needed.");
            var (name, version) = StoredSchemas.Split(reference);
            var filter = new BsonDocument { { "name", name }, { "version", version ?? 0, version is not null } };
            var count = (await request.Writable.DeleteManyAsync(filter, request.Cancellation)).DeletedCount;
            Messages.Line(count > 0
                ? $"Removed {Wording.Count(count, "version")} of {name}."
                : throw StoredSchemas.Missing(reference));
        }
    }

    private sealed class Import : SourceCommand
    {
        private readonly Option<string> _name, _output;
        private readonly Option<bool> _replace = new("--replace") { Description = "Overwrite an output file that differs." };

        public Import()
            : base("import",
                "Make a mapping of a schema of the Amazon DocumentDB JDBC driver. SOURCE is its exported file, or its database.")
        {
            _name =
                AddOption("--name", "name[@version]", $"Of a schema in a database. The default is {JdbcSchemas.DefaultName}.");
            _output = AddOption("--output", "file", "The default is standard output.");
            Add(_replace);
        }

        protected override async Task<ExitCode> RunAsync(
            ParseResult parsed, StandardOutput output, CancellationToken cancellation)
        {
            var mapping = File.Exists(SourceText(parsed)) && new TextFile(SourceText(parsed), "schema", "") is var file
                ? JdbcSchemas.Parse(await file.ReadAsync(async: true, cancellation), file.Path)
                : await StoredAsync(parsed, cancellation);
            Save(mapping, parsed.GetValue(_output), parsed.GetValue(_replace), output);
            output.Writer.Flush();
            Messages.Line($"Imported {Wording.Count(mapping.Tables.Count, "table")}.");
            return ExitCode.Done;
        }

        private async Task<MappingFile> StoredAsync(ParseResult parsed, CancellationToken cancellation)
        {
            await using var source = new DocSqlDataSource(ReadSettings(parsed).ConnectionString);
            var name = parsed.GetValue(_name) ?? source.Database.Settings.SchemaName ?? JdbcSchemas.DefaultName;
            return await JdbcSchemas.FindAsync(new(source.Database.Source, async: true, cancellation), name)
                ?? throw new DocSqlException(
                    SqlStates.UnableToConnect, $"The JDBC driver has stored no schema {Syntax.Name.Quote(name)} here.");
        }
    }
}
