using MongoDB.Bson;

namespace DocSql.Tests.Sql.Runner;

/// <summary>All that came of running one command.</summary>
internal sealed record Outcome(IReadOnlyList<ResultText> Results, IReadOnlyList<string> Notices, Exception? Error)
{
    public static async Task<Outcome> OfAsync(DocSqlDataSource source, string sql, params IEnumerable<BsonElement> parameters)
    {
        List<ResultText> results = [];
        List<string> notices = [];
        try
        {
            await using var connection = source.CreateConnection();
            connection.Notice += (_, notice) => notices.Add(notice.Message);
            await connection.OpenAsync();
            await using var command = new DocSqlCommand(sql, connection);
            Bind(command, parameters);
            await using var reader = await command.ExecuteReaderAsync();
            do
                results.Add(await ResultText.ReadAsync(reader));
            while (await reader.NextResultAsync());
            return new(results, notices, null);
        }
        catch (Exception error)
        {
            return new(results, notices, error);
        }
    }

    public static void Bind(DocSqlCommand command, IEnumerable<BsonElement> parameters)
    {
        foreach (var parameter in parameters)
            command.Parameters.AddWithValue(parameter.Name, ToClr(parameter.Value));
    }

    /// <summary>That of a command that must succeed.</summary>
    public ResultText Result => Error is null ? Results.Single() : throw new InvalidOperationException($"{this}");

    public IReadOnlyList<string> Rows => Result.Rows;

    public bool Meets(StatementRecord record) => record switch
    {
        ErrorRecord expected => Error is DocSqlException error
            && error.SqlState == expected.SqlState && error.Message.Contains(expected.Fragment, StringComparison.Ordinal),
        QueryRecord query => Error is null
            && Results.Count == query.Results.Count
            && query.Results.Zip(Results).All(pair => pair.First.Accepts(pair.Second, query.IsOrdered))
            && Notices.Count == query.Notices.Count
            && query.Notices.All(fragment => Notices.Any(notice => notice.Contains(fragment, StringComparison.Ordinal))),
        _ => false,
    };

    public override string ToString() => Error switch
    {
        null => string.Join('\n', [.. Notices.Select(notice => $"notice {notice}"), .. Results.Select(result => $"{result}")]),
        DocSqlException error => $"error {error.SqlState} {error.Message}",
        _ => $"{Error}",
    };

    private static object ToClr(BsonValue value) => value switch
    {
        BsonNull => DBNull.Value,
        BsonDecimal128 exact => exact.Value,
        BsonBinaryData { SubType: BsonBinarySubType.UuidStandard } uuid => uuid.ToGuid(),
        _ => BsonTypeMapper.MapToDotNetValue(value),
    };
}
