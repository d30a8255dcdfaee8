using MongoDB.Bson;

namespace DocSql.Tests.Sql.Runner;

/// <summary>
/// What each engine's documentation says that its first release has. It shares nothing with the library's profiles,
/// and an operator that it does not list is a fault on every engine.
/// </summary>
internal static class EngineFacts
{
    private const string Everywhere = """
        $match $project $addFields $unwind $group $sort $skip $limit $count $replaceRoot $sample $lookup
        $sum $avg $min $max $first $last $push $addToSet
        $eq $ne $lt $lte $gt $gte $in $nin $and $or $nor $not $exists $type $regex $options $elemMatch $size
        $cmp $cond $ifNull $let $literal
        $add $subtract $multiply $divide $mod $abs $ceil $floor $sqrt $exp $ln $log $log10
        $concat $substrCP $strLenCP $indexOfCP $substrBytes $strLenBytes $indexOfBytes $split $toLower $toUpper $strcasecmp
        $year $month $dayOfMonth $hour $minute $second $millisecond $dayOfWeek $dayOfYear $week
        $isoWeek $isoWeekYear $isoDayOfWeek $dateToString $dateFromString
        $convert $toBool $toInt $toLong $toDouble $toDecimal $toString $toDate $toObjectId
        $arrayElemAt $isArray $indexOfArray $filter $map $reduce $slice $range $zip $concatArrays
        $objectToArray $arrayToObject $mergeObjects $setUnion $setIntersection $setDifference $setEquals $setIsSubset
        """;

    // The first MongoDB that has them, and which of Amazon's 5.0, 8.0 and elastic do.
    private static readonly (string Operators, int MongoDb, string Amazon)[] Elsewhere =
    [
        (Everywhere, 4, "5.0 8.0 elastic"),
        ("$expr $switch $trim $ltrim $rtrim $regexMatch $regexFind $replaceAll array:$first array:$last", 4, "5.0 8.0"),
        ("pipeline:$lookup", 4, "5.0 8.0"),
        ("$dateAdd $dateSubtract", 5, "5.0 8.0 elastic"),
        ("$dateDiff", 5, "5.0 8.0"),
        ("$dateTrunc $rand", 5, "8.0"),
        ("$pow $dateFromParts $set $unset $replaceWith $bucket", 4, "8.0"),
        ("$dateToParts $round $trunc $isNumber $stdDevPop $stdDevSamp $binarySize", 4, ""),
        ("$sin $cos $tan $asin $acos $atan $atan2 $sinh $cosh $tanh $degreesToRadians $radiansToDegrees", 4, ""),
        ("let:$lookup $facet $graphLookup $unionWith $function $$REMOVE $$CURRENT", 4, ""),
        ("$setWindowFields $shift $rank $denseRank $documentNumber $getField $setField group:$count", 5, ""),
        ("$top $topN $bottom $bottomN $firstN $minN $maxN $sortArray $documents", 6, ""),
        ("$median $percentile $bitAnd $bitOr $bitXor $bitNot", 7, ""),
    ];

    private static readonly Dictionary<string, HashSet<string>> Has = new()
    {
        ["mongodb-8.0"] = OfMongoDb(8),
        ["mongodb-7.0"] = OfMongoDb(7),
        ["mongodb-6.0"] = OfMongoDb(6),
        ["mongodb-5.0"] = OfMongoDb(5),
        ["mongodb-4.4"] = OfMongoDb(4),
        ["documentdb-oss"] = OfMongoDb(7),
        ["amazon-documentdb-8.0"] = OfAmazon("8.0"),
        ["amazon-documentdb-5.0"] = OfAmazon("5.0"),
        ["amazon-documentdb-elastic"] = OfAmazon("elastic"),
    };

    public static IEnumerable<string> Names => Has.Keys;

    public static IEnumerable<string> Faults(string engine, BsonArray pipeline) =>
    [
        .. Uses(pipeline).Distinct().Where(use => !Has[engine].Contains(use)).Select(use => $"{engine} lacks {use}"),
        .. engine.StartsWith("amazon", StringComparison.Ordinal) && !KeepsOrder(pipeline)
            ? [$"{engine} needs $sort last"]
            : Array.Empty<string>(),
    ];

    // Before the end, a sort may only choose the rows for a limit or feed $push.
    private static bool KeepsOrder(BsonArray pipeline)
    {
        var stages = pipeline.Select(stage => stage.AsBsonDocument.GetElement(0).Name).ToList();
        return stages.Zip(stages.Skip(1)).All(pair => pair is not ("$sort", not ("$skip" or "$limit" or "$group")));
    }

    private static HashSet<string> OfMongoDb(int version) => Listed(row => row.MongoDb <= version);

    private static HashSet<string> OfAmazon(string version) => Listed(row => row.Amazon.Split(' ').Contains(version));

    private static HashSet<string> Listed(Func<(string Operators, int MongoDb, string Amazon), bool> has) =>
        [.. Elsewhere.Where(has).SelectMany(row => row.Operators.Split())];

    // An accumulator lies two levels below $group, and three below $setWindowFields.
    private static IEnumerable<string> Uses(BsonValue value, int toAccumulator = -1) => value switch
    {
        BsonString { Value: "$$REMOVE" or "$$CURRENT" } variable => [variable.Value],
        BsonArray items => items.SelectMany(item => Uses(item)),
        BsonDocument fields => fields.SelectMany(field => field switch
        {
            { Name: "$literal" } => [],
            { Name: "$lookup", Value: BsonDocument join } when join.Contains("pipeline") =>
                Uses(join["pipeline"])
                    .Append(join.Contains("let") || join.Contains("localField") ? "let:$lookup" : "pipeline:$lookup"),
            { Name: "$first" or "$last" } when toAccumulator != 0 => Uses(field.Value).Append($"array:{field.Name}"),
            { Name: "$count" } when toAccumulator == 0 => ["group:$count"],
            { Name: ['$', ..] name } =>
                Uses(field.Value, name switch { "$group" => 1, "$setWindowFields" => 2, _ => -1 }).Append(name),
            _ => Uses(field.Value, toAccumulator - 1),
        }),
        _ => [],
    };
}
