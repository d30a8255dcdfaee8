using System.Diagnostics;
using MongoDB.Driver;

namespace DocSql.LogicTest;

/// <summary>What became of one query. A notice is raised for work in process under <c>Client Evaluation=Warn</c>.</summary>
internal sealed record Outcome(Query Query, Failure? Failure, bool HadNotice, TimeSpan Time);

/// <summary>Runs the records of one file, in order.</summary>
internal sealed class FileRun(MongoUrl? server, string keys) : IDisposable
{
    private readonly Tables _tables = new();
    private readonly Dictionary<string, string> _labelled = [];
    private Store? _store;
    private DocSqlDataSource? _source;

    public IEnumerable<Outcome> Run(string path, CancellationToken cancellation)
    {
        foreach (var step in Script.Read(path))
        {
            cancellation.ThrowIfCancellationRequested();
            if (step is Query query)
            {
                yield return Run(query);
                continue;
            }

            // What follows would be judged on the wrong data.
            var complaint = _tables.Execute(step.Sql);
            if (complaint is not null != step is Statement { MustFail: true })
                throw new InvalidDataException($"{path}:{step.Line}: {complaint ?? "the statement should have failed."}");
            Unload();
        }
    }

    public void Dispose()
    {
        Unload();
        _tables.Dispose();
    }

    private void Unload()
    {
        _source?.Dispose();
        _store?.Dispose();
        (_source, _store) = (null, null);
    }

    private Outcome Run(Query query)
    {
        _store ??= new(server);
        _source ??= _store.Load(_tables.Export(), keys);
        using var connection = _source.OpenConnection();
        var hadNotice = false;
        connection.Notice += (_, _) => hadNotice = true;
        var start = Stopwatch.GetTimestamp();
        var failure = Check(query, connection);
        return new(query, failure, hadNotice, Stopwatch.GetElapsedTime(start));
    }

    private Failure? Check(Query query, DocSqlConnection connection)
    {
        try
        {
            using var command = connection.CreateCommand();
            command.CommandText = query.Sql;
            using var reader = command.ExecuteReader();
            return reader.FieldCount == query.Types.Length
                ? Compare(query, Answer.Read(reader, query))
                : new("wrong columns", $"expected {query.Types.Length}, got {reader.FieldCount}");
        }
        catch (Exception e)
        {
            return Failure.Of(e);
        }
    }

    private Failure? Compare(Query query, Answer answer)
    {
        if (query.Expected is { } expected && !answer.Matches(expected))
            return new(Failure.WrongRows, $"expected {Brief(expected)}, got {Brief(answer.Values)}");

        // Queries with one label must agree, even where the file gives no result.
        return query.Label is { } label && !_labelled.TryAdd(label, answer.Digest) && _labelled[label] != answer.Digest
            ? new(Failure.WrongRows, $"{label} was {_labelled[label]}, got {Brief(answer.Values)}")
            : null;
    }

    private static string Brief(IReadOnlyList<string> values) =>
        $"[{string.Join(", ", values.Take(12))}{(values.Count > 12 ? $", … {values.Count} in all" : "")}]";
}
