using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>Makes the <see cref="ExprMatch.Shortcut"/> of tests, for the values that are stored as most are.</summary>
internal static class Shortcuts
{
    /// <summary>Null unless each test bounds a column by a constant, or says that it is not NULL.</summary>
    public static Match? Of(Seq<Scalar> tests, Pipeline input)
    {
        var demands = tests.Map(DemandOf);
        if (demands.Contains(null))
            return null;

        Seq<Match?> columns =
        [
            .. demands.GroupBy(demand => demand!.Read)
                .Select(column => OfColumn(column.Key, [.. column.SelectMany(demand => demand!.Bounds)], input)),
        ];
        return columns.Contains(null) ? null : Match.All(columns!);
    }

    private static Demand? DemandOf(Scalar test) => test switch
    {
        Call { Form: Form.Not, Arguments: [Call { Form: Form.IsNull, Arguments: [Decode read] }] } => new(read, []),
        Call { Form.IsComparison: true, Arguments: [Literal constant, Decode read] } call =>
            DemandOf(call.Form.Mirrored.Of(read, constant)),
        Call { Form.IsComparison: true, Arguments: [Decode read, Literal constant] } call
            when call.Form is not (Form.Equal or Form.NotEqual) && IsComparedAsStored(read, constant) =>
            new(read, [new(call.Form.ServerOperator, ((Constant)Ops.Const(constant.Value, constant.Type.Base)).Value)]),
        _ => null,
    };

    private static bool IsComparedAsStored(Decode read, Literal constant) => !constant.Value.IsNull && read.Type.Base switch
    {
        { IsInteger: true } => constant.Type.Base.IsInteger,
        BaseType.Double => constant.Type.Base == BaseType.Double && !double.IsNaN(constant.Value.AsDouble),
        BaseType.Timestamp => constant.Type.Base == BaseType.Timestamp,
        _ => false,
    };

    private static Match? OfColumn(Decode read, Seq<BsonElement> bounds, Pipeline input)
    {
        if (Subject.Of(read) is not { } subject || input.Reach(subject.Field) is not PathExpr path
            || Usual(read, bounds) is not { } usual)
        {
            return null;
        }

        Seq<Match> itself = subject.IsId ? [] : [Match.NotArray(path)];
        return Match.All([.. bounds.Concat(usual).Select(test => new FieldMatch(path, [test])), .. itself]);
    }

    /// <summary>What makes a value within those bounds one that is read as it is stored.</summary>
    private static Seq<BsonElement>? Usual(Decode read, Seq<BsonElement> bounds)
    {
        static Seq<BsonElement> OfType(BsonValue type) => [new("$type", type)];

        Seq<BsonElement> Outermost(string strict, string inclusive, long instant) =>
            bounds.Any(bound => bound.Name == strict || bound.Name == inclusive)
                ? []
                : [new(inclusive, new BsonDateTime(instant))];

        return (read.Type.Base, read.Column.Stored) switch
        {
            (BaseType.Integer, _) => OfType("int"),
            (BaseType.BigInt, _) => OfType(new BsonArray { "int", "long" }),
            (BaseType.Text, StoredTypes.String) => OfType("string"),
            (BaseType.Text, StoredTypes.ObjectId) => OfType("objectId"),

            // The anonymizer reads more of these as NULL, such as NaN and the dates before 1900.
            _ when read.Column.IsQuiet => default(Seq<BsonElement>?),
            (BaseType.Double, _) => OfType("double"),
            (BaseType.Timestamp, StoredTypes.Date) =>
                [.. Outermost("$gt", "$gte", Instants.Min), .. Outermost("$lt", "$lte", Instants.Max)],
            _ => default(Seq<BsonElement>?),
        };
    }

    private sealed record Demand(Decode Read, Seq<BsonElement> Bounds);
}
