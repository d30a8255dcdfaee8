using System.CommandLine;
using System.Text.RegularExpressions;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Cli.Schemas;
using DocSql.Discovery;
using DocSql.Modeling;

namespace DocSql.Cli.Commands;

/// <summary>docsql schema, with those of its commands that describe tables.</summary>
internal static partial class SchemaCommand
{
    public static Command Create()
    {
        var schema =
            new Command("schema", "Show, compare, draw, share and import mappings.") { new Show(), new Diff(), new Diagram() };
        foreach (var command in StoreCommands.All)
            schema.Add(command);
        return schema;
    }

    /// <summary>Writes a file in one step, or standard output for no path.</summary>
    public static void Write(string text, string? path, StandardOutput output)
    {
        if (path is null)
            output.Writer.Write(text);
        else
            new TextFile(path, "output", "").Save(text, isPrivate: false);
    }

    // By its start, since an export may be huge and a broken mapping should be reported as one.
    private static bool IsMappingFile(string path)
    {
        if (!File.Exists(path))
            return false;

        using var reader = new StreamReader(path);
        var start = new char[500];
        return path.EndsWith(".mapping.json", StringComparison.OrdinalIgnoreCase)
            || Opening().IsMatch(start.AsSpan(0, reader.ReadBlock(start)));
    }

    [GeneratedRegex("""\A\s*\{\s*("\$schema"\s*:\s*"[^"]*"\s*,\s*)?"version"\s*:\s*\d+\s*,\s*"tables"\s*:""")]
    private static partial Regex Opening();

    private abstract class OnTables : SourceCommand
    {
        protected OnTables(string name, string description)
            : base(name, description, takesMapping: true) => AddScanKeys();

        /// <summary>The tables of a mapping file, those that a connection string names, or those that are discovered.</summary>
        protected async Task<Survey> ReadAsync(ParseResult parsed, MappingFile? precedents, CancellationToken cancellation)
        {
            if (IsMappingFile(SourceText(parsed)))
                return new(await new MappingFileStore(SourceText(parsed)).ReadAsync(async: true, cancellation),
                    new Dictionary<string, Shape>());

            var settings = ReadSettings(parsed);
            await using var source = new DocSqlDataSource(settings.ConnectionString);
            return precedents is null && settings.Access is null or AccessLevel.Full
                && await source.Database.FixedMappingAsync(async: true, cancellation) is { } named
                ? new(MappingFile.Of(named), new Dictionary<string, Shape>())
                : await Survey.TakeAsync(settings, new MapChoices().Precedents(precedents ?? new([])), cancellation);
        }
    }

    private sealed class Show() : OnTables(
        "show", "Print the tables as a tree. Of a source, also how often each field and type occurs.")
    {
        protected override async Task<ExitCode> RunAsync(
            ParseResult parsed, StandardOutput output, CancellationToken cancellation)
        {
            foreach (var line in new SchemaTree(await ReadAsync(parsed, precedents: null, cancellation)).Lines)
                output.Writer.WriteLine(line);
            return ExitCode.Done;
        }
    }

    private sealed class Diff : OnTables
    {
        private readonly Option<string> _mapping;

        public Diff()
            : base("diff", "Show how a source has drifted from a mapping. The exit code is 1 if it has.") =>
            _mapping = AddOption("--schema", "file", "The mapping file. The default is the one that SOURCE names.");

        protected override async Task<ExitCode> RunAsync(
            ParseResult parsed, StandardOutput output, CancellationToken cancellation)
        {
            var kept = await KeptAsync(parsed, cancellation);
            var now = await ReadAsync(parsed, kept, cancellation);
            List<(string Line, bool IsCertain)> drift =
                [.. Drift.Changes(kept, Drift.Merged(kept, now.Mapping)).Select(line => (line, true)),
                    .. Drift.Losses(kept, now)];
            foreach (var (line, _) in drift)
                output.Writer.WriteLine(Escapes.Visible(line));

            output.Writer.Flush();
            var count = drift.Count(each => each.IsCertain);
            Messages.Line(count == 0 ? "No drift." : $"{Wording.Count(count, "difference")}.");
            return count == 0 ? ExitCode.Done : ExitCode.Failed;
        }

        private async Task<MappingFile> KeptAsync(ParseResult parsed, CancellationToken cancellation)
        {
            var settings = ReadSettings(parsed);
            if ((parsed.GetValue(_mapping) ?? settings.Schema) is { } path)
                return await new MappingFileStore(path).ReadAsync(async: true, cancellation);

            return settings.ToSettings().SchemaName is { } name
                ? await StoreCommands.FindAsync(settings, name, cancellation)
                : throw new UsageException("--schema is needed, unless SOURCE has a Schema or a Schema Name.");
        }
    }

    private sealed class Diagram : OnTables
    {
        private readonly Option<string> _format, _output, _model;

        public Diagram()
            : base("diagram", "Draw the tables and how they are related.")
        {
            _format =
                AddOption("--format", "mermaid|html", "The default is mermaid, or html for an output file with that extension.");
            _output = AddOption("--output", "file", "The default is standard output.");
            _model = AddOption("--model", "file", "Whose references to draw. Without one, those of a source are guessed.");
        }

        protected override async Task<ExitCode> RunAsync(
            ParseResult parsed, StandardOutput output, CancellationToken cancellation)
        {
            var path = parsed.GetValue(_output);
            var isHtml = parsed.GetValue(_format)?.ToLowerInvariant() switch
            {
                null => Path.GetExtension(path)?.ToLowerInvariant() is ".html" or ".htm",
                "html" => true,
                "mermaid" => false,
                _ => throw new UsageException("--format takes mermaid or html."),
            };

            var survey = await ReadAsync(parsed, precedents: null, cancellation);
            var (settings, mapping) = (ReadSettings(parsed), survey.Mapping.ToMapping());
            var references =
                (parsed.GetValue(_model) ?? settings.Model) is { } model ? await DeclaredAsync(model, mapping, cancellation)
                : IsMappingFile(SourceText(parsed)) ? []
                : await References.SuggestAsync(settings, survey.Mapping, cancellation);

            await using var source = new DocSqlDataSource(settings.ConnectionString);
            Write(
                isHtml
                    ? HtmlDiagram.Page(source.Database.Source.Database, mapping.Tables, references)
                    : string.Concat(MermaidDiagram.Lines(mapping.Tables, references).Select(line => $"{line}\n")),
                path,
                output);
            return ExitCode.Done;
        }

        private static async Task<List<Reference>> DeclaredAsync(string path, Mapping mapping, CancellationToken cancellation)
        {
            var script = await new ModelFile(path).GetAsync(async: true, cancellation);
            var model = Model.Bind(script, new(mapping, Declarations.None, StrictJoins: false, EmptySumIsZero: false), []);
            return
            [
                .. from table in model.Context.Mapping.Tables
                   from column in table.Columns
                   where column.References is not null
                   select new Reference(table.Name, column.Name, column.References!.Value.Table, column.References.Value.Column),
            ];
        }
    }
}
