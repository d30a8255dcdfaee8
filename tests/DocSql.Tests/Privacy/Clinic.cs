using DocSql.Tests.Sources;
using MongoDB.Bson;

namespace DocSql.Tests.Privacy;

/// <summary>A folder of exports with a model, which a test may change.</summary>
internal sealed class Clinic : IDisposable
{
    public const string Model = "CREATE TABLE patients (patients__id @user_id); CREATE TABLE wards @public;";

    private readonly List<DocSqlDataSource> _sources = [];

    /// <summary>200 patients. Their ages are 20 to 59 and their codes their own; wards 0 to 3 have 50 each.</summary>
    public Clinic(params string[] morePatients)
    {
        var patients = Enumerable.Range(1, 200).Select(i => $$"""
            { _id: {{i}}, age: {{20 + i % 40}}, ward: {{i % 4}}, code: 'c{{i}}', home: { town: 't{{i % 2}}' },
              born: ISODate('{{1960 + i % 35}}-05-01T00:00:00Z') }
            """);
        Write("patients.json", [.. patients, .. morePatients]);
        Write("wards.json", "{ _id: 0, name: 'East', phone: 'zq1' }", "{ _id: 1, name: 'West', phone: 'zq2' }");
        Write("payroll.json", "{ _id: 1, salary: 77001 }");
    }

    public ExportFolder Folder { get; } = new();

    public string AnalysisFile => Path.Combine(Folder.Root, "analysis");

    public void Write(string file, params string[] documents) =>
        Folder.Write(file, string.Join('\n', documents.Select(document => BsonDocument.Parse(document).ToJson())));

    public DocSqlDataSource Source(string keys = Population.Salt, string model = Model)
    {
        _sources.Add(
            new($"Data Source={Folder.Root};Model={Folder.Write($"{Guid.NewGuid():N}", model)};Wait For Analysis=true;{keys}"));
        return _sources[^1];
    }

    public void Dispose()
    {
        _sources.ForEach(source => source.Dispose());
        Folder.Dispose();
    }
}
