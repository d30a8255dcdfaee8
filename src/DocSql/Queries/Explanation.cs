using System.Globalization;
using DocSql.Algebra;
using DocSql.Execution;
using DocSql.Mql;
using DocSql.Pipelines;
using DocSql.Syntax;
using DocSql.Types;
using MongoDB.Bson;
using MongoDB.Bson.IO;

namespace DocSql.Queries;

/// <summary>What EXPLAIN shows: a row for each line. A pipeline has a line to itself, so that it can be copied.</summary>
/// <param name="engine">Null for files.</param>
/// <param name="isAnalyzed">Whether the query is run, and each step measured.</param>
internal sealed class Explanation(EngineProfile? engine, bool isAnalyzed)
{
    private static readonly JsonWriterSettings ForShell = new() { OutputMode = JsonOutputMode.Shell };

    // The query's own plan is made last.
    private readonly List<Section> _sections = [];

    public bool IsAnalyzed => isAnalyzed;

    /// <summary>Lines that follow the plans.</summary>
    public List<string> Notes { get; } = [];

    public static Values NoRows => Listed([]);

    public Values Rows => Listed(
        [
            .. _sections[^1].Lines(""),
            .. _sections.SkipLast(1).SelectMany(section => section.Lines("  ").Prepend(section.Title)),
            .. Notes,
            .. ClientWorkLines,
            .. engine is null ? [] : new[] { $"Engine: {engine.Name}" },
        ]);

    private IEnumerable<string> ClientWorkLines => _sections
        .SelectMany(section => section.Split.ClientWork)
        .Distinct()
        .Select(work => $"{work.Step} runs in process: the server cannot take {work.Reason}.");

    public Section Add(SplitPlan split, string title = "Run once beforehand, for its values")
    {
        _sections.Add(new(split, isAnalyzed ? new() : null, title));
        return _sections[^1];
    }

    private static Values Listed(Seq<string> lines) => new Listing<string>(lines).Text("plan", line => line).Rows;

    internal sealed class Section(SplitPlan split, Meter? meter, string title)
    {
        public string Title => title;

        public SplitPlan Split => split;

        public Meter? Meter => meter;

        /// <summary>For when a stored value has stopped the first plan.</summary>
        public void Replace(SplitPlan cautious) => split = cautious;

        public IEnumerable<string> Lines(string indent) => Lines(split.Plan, indent);

        private IEnumerable<string> Lines(Rel node, string indent) =>
            node is ServerQuery query ? PipelineLines(query, indent) : StepLines(node, indent);

        private IEnumerable<string> PipelineLines(ServerQuery query, string indent) =>
        [
            $"{indent}Server pipeline on {Name.Quote(query.Collection)}{Measured(query)}",
            $"{indent}  {new BsonArray(query.Stages).ToJson(ForShell)}",
        ];

        private IEnumerable<string> StepLines(Rel node, string indent) =>
        [
            indent + PlanText.Describe(node) + Measured(node),
            .. node.Inputs.SelectMany(input => Lines(input, $"{indent}  ")),
            .. node.Subqueries.Distinct().SelectMany(inner => Lines(inner.Plan, $"{indent}    ").Prepend($"{indent}  Subquery")),
        ];

        private string Measured(Rel node)
        {
            if (meter?.Of(node) is not { } reading)
                return "";

            var received = node is ServerQuery ? $"documents received: {reading.Rows - reading.StandIns:D}, " : "";
            var time = reading.Clock.Elapsed.TotalMilliseconds;
            return string.Create(CultureInfo.InvariantCulture, $" (rows: {reading.Rows}, {received}time: {time:0.0} ms)");
        }
    }
}
