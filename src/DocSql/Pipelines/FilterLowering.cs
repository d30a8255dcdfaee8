using DocSql.Algebra;
using DocSql.Mql;
using DocSql.Optimizer;
using DocSql.Types;

namespace DocSql.Pipelines;

/// <summary>Lowers a <see cref="Filter"/>: plain conditions first, and <c>$expr</c> for what they cannot say exactly.</summary>
internal static class FilterLowering
{
    /// <returns>The pipeline, the tests that are left to run in process, and why.</returns>
    public static (Pipeline Pipeline, Seq<Scalar> Left, string? Obstacle) Lower(Seq<Scalar> conjuncts, Pipeline input)
    {
        var context = input.Context;
        var (output, inexact) = (input, new List<Scalar>());
        List<Match> conditions = [];
        foreach (var test in conjuncts)
        {
            if (new MatchBuilder(output).Exact(test) is { } exact)
                conditions.Add(exact);
            else
                inexact.Add(test);

            if (test.TestedObject is { } row)
                output = output.KnowingNotArray(row);
        }

        var translator = new Translator(output);
        var tests = inexact.ConvertAll(test => (Test: test, Expression: translator.Test(test)));
        var taken = tests.FindAll(test => context.Obstacle(test.Expression) is null);

        // A test that can fail must not run before one that stays behind, which may be its guard.
        if (taken.Count < tests.Count)
            taken.RemoveAll(test => test.Test.CanFail);
        Seq<Scalar> lowered = [.. taken.Select(test => test.Test)];
        Seq<Expr> expressions = [.. taken.Select(test => test.Expression)];
        if (lowered is not [])
        {
            var all = CheckedOnce(lowered, expressions, output) ?? Ops.All(expressions);
            conditions.Add(new ExprMatch(all) { Shortcut = Shortcuts.Of(lowered, output) });
        }

        // Before any $unwind these find the documents with some element that may pass, by index.
        var isFirst = input.Stages is [] or [MatchStage];
        var early = MatchBuilder.Loose(isFirst ? [.. inexact] : conjuncts, output.OriginOf);
        return (
            output.Where([.. conditions]).WhereFirst([.. early, .. conjuncts.SelectMany(test => WithinDocument(test, output))]),
            [.. inexact.Except(lowered)],
            context.Obstacle(tests.Select(test => test.Expression)));
    }

    /// <summary>
    /// Tests that read a column again and again, as a range does, would check its type each time. This checks each once, and
    /// goes the long way only for a document with a NULL or a stray value. Null when nothing is gained.
    /// </summary>
    private static Expr? CheckedOnce(Seq<Scalar> tests, Seq<Expr> longWay, Pipeline input)
    {
        var (scope, checks, trusted) = (input, new List<Expr>(), new Dictionary<Scalar, Scalar>());
        var reads = tests.Any(test => test.HasSubquery) ? [] : tests.SelectMany(test => test.Descendants).OfType<Decode>();
        foreach (var (read, _) in reads.CountBy(read => read).Where(read => read.Value > 1))
        {
            if (input.AsStored(read) is not var (stored, decoding))
                continue;

            var value = new Column(read.Column.Name, read.Type with { IsNullable = false });
            (scope, trusted[read]) = (scope.With(value, new(stored)), value.Ref);
            checks.Add(decoding.IsExpected(stored));
        }

        if (checks is [])
            return null;

        var translator = new Translator(scope);
        var shortWay = tests.Map(test => translator.Test(test.Replace(trusted.GetValueOrDefault)));
        var both = Ops.If(Ops.All([.. checks]), Ops.All(shortWay), Ops.All(longWay));
        return input.Context.Obstacle(both) is null ? both : null;
    }

    // EXISTS over a document's own array needs an element that passes, and an index of the elements can find those.
    private static Seq<Match> WithinDocument(Scalar test, Pipeline pipeline)
    {
        if (test is not Subquery { Kind: SubqueryKind.Exists, Plan: var rows }
            || FarSide.SourceOf(rows) is not Values { Columns: [] })
        {
            return [];
        }

        var scope = pipeline;
        foreach (var level in rows.Nodes.OfType<Unnest>().Reverse().SelectMany(unnest => unnest.Levels))
            scope = scope.With(level.Element, new(Ops.Null) { Origin = scope.OriginOf(level) });

        var tests = rows.Nodes.OfType<Filter>().SelectMany(filter => filter.Predicate.Conjuncts);
        return MatchBuilder.Loose([.. tests], scope.OriginOf);
    }
}
