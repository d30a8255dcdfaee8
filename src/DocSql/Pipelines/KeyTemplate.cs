using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Optimizer;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>A finished pipeline with a blank for each value that its <c>$match</c> seeks. No two are in one field.</summary>
internal sealed class KeyTemplate(ServerQuery query, Seq<KeyTemplate.Key> keys)
{
    // No constant is stored as this.
    private static readonly BsonElement Blank = new("$eq", BsonMaxKey.Value);

    private readonly BsonDocument _filter = FilterOf(query);

    /// <summary>Null unless each test is <c>column = @value</c>.</summary>
    /// <param name="tests">Those with parameters.</param>
    /// <param name="documents">What they test.</param>
    /// <param name="choosing">Gives the whole pipeline, once they are conditions.</param>
    public static KeyTemplate? Of(Seq<Scalar> tests, Pipeline documents, Func<Seq<Match>, ServerQuery> choosing)
    {
        Seq<Key> keys = [.. tests.Select(test => KeyOf(test, documents)).OfType<Key>()];
        if (keys.DistinctBy(key => key.Name).Count() < tests.Count)
            return null;

        var query = choosing(keys.Map(key => new MatchBuilder(documents).Inside(key.Subject, [Blank.Value])!));
        return keys.All(key => CanBeFilled(FilterOf(query).GetValue(key.Name, null))) ? new(query, keys) : null;
    }

    /// <summary>Null when the stored forms of some value take more than one test, or cannot be listed.</summary>
    public ServerQuery? For(Func<Parameter, Value> valueOf)
    {
        var filter = new BsonDocument(_filter.Elements);
        foreach (var key in keys)
        {
            if (key.Subject.FormsOf(Simplifier.Simplify(key.Sought.Filled(valueOf))) is not { } forms
                || Match.OneOf(forms) is not { } test)
            {
                return null;
            }

            var tests = new BsonDocument(_filter[key.Name].AsBsonDocument.Elements);
            filter[key.Name] = tests.SetElement(0, test);
        }

        return query with { Stages = [new("$match", filter), .. query.Stages[1..]] };
    }

    private static BsonDocument FilterOf(ServerQuery query) => query.Stages[0]["$match"].AsBsonDocument;

    // The blank may become an $in, and a document holds each name once.
    private static bool CanBeFilled(BsonValue? tests) =>
        tests is BsonDocument own && own.First() == Blank && !own.Contains("$in");

    private static Key? KeyOf(Scalar test, Pipeline documents) =>
        test is Call { Form: Form.Equal, Arguments: [var left, var right] }
            ? KeyOf(left, right, documents) ?? KeyOf(right, left, documents)
            : null;

    private static Key? KeyOf(Scalar column, Scalar sought, Pipeline documents) =>
        Subject.Of(column) is { } subject && documents.PathOf(subject.Field) is { } path
            ? new(subject, sought, path.Dotted)
            : null;

    internal sealed record Key(Subject Subject, Scalar Sought, string Name);
}
