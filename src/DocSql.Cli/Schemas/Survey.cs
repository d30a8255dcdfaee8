using System.Globalization;
using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Discovery;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Cli.Schemas;

/// <summary>What one discovery of a whole source has found, and how often.</summary>
/// <param name="Mapping">Its tables.</param>
/// <param name="Shapes">By collection. There are none for a mapping that was read from a file.</param>
internal sealed record Survey(MappingFile Mapping, IReadOnlyDictionary<string, Shape> Shapes)
{
    /// <param name="settings">Of the source. Its mapping and its model are passed over.</param>
    /// <param name="precedents">Says which objects are maps, where it has tables.</param>
    /// <param name="cancellation">Stops it.</param>
    public static async Task<Survey> TakeAsync(
        DocSqlConnectionStringBuilder settings, Seq<TableMapping> precedents, CancellationToken cancellation)
    {
        if (settings.Access is not (null or AccessLevel.Full))
            throw new DocSqlException(SqlStates.NotPermitted, "Discovery tells of every field, so it needs Access=Full.");

        await using var source = new DocSqlDataSource(settings.ConnectionString);
        var (documents, given) = (source.Database.Source, source.Database.Settings);
        await documents.ConnectAsync(async: true, cancellation);
        var count = (await documents.ListAsync(async: true, cancellation)).Count;

        Survey? survey = null;
        await ProgressBar.ShowAsync(async report =>
        {
            var started = 0;
            void Report(CollectionInfo collection, long read) =>
                report($"{collection.Name}: {read:N0} documents", ((started += read == 0 ? 1 : 0) - 1.0) / count);

            using var schema =
                new DiscoveredSchema(documents, given.ScanMethod, given.ScanLimit) { Precedents = precedents, Progress = Report };
            survey = new(
                MappingFile.Of(await schema.GetAsync(names: null, isDoubted: false, async: true, cancellation)), schema.Shapes);
        });
        return survey!;
    }

    /// <summary>Never 0% of something, nor 100% of less than all.</summary>
    public static string Percent(long part, long whole) => (100.0 * part / Math.Max(whole, 1)) switch
    {
        > 0 and < 1 => "<1%",
        > 99 and < 100 => ">99%",
        var share => share.ToString(@"0\%", CultureInfo.InvariantCulture),
    };

    public Shape? At(string collection, DocumentPath path) => Shapes.GetValueOrDefault(collection)?.At(path);

    /// <summary>Among the documents that were read.</summary>
    public long RowsOf(TableMapping table) =>
        At(table.Collection, table.Path) is { } rows ? table.HoldsValues ? rows.Count : rows.CountOf(StoredTypes.Object) : 0;

    /// <summary>Such as "string 77%, double 23%". Null unless several types are stored there.</summary>
    public string? Mixture(TableMapping table, ColumnMapping column)
    {
        var types = Enum.GetValues<StoredTypes>().Where(type => column.Stored.HasAny(type)).ToList();
        if (types.Count < 2 || At(table.Collection, column.Path) is not { } seen)
            return types.Count < 2 ? null : string.Join(", ", column.Stored.Names);

        var values = seen.Count - seen.CountOf(StoredTypes.None);
        return string.Join(
            ", ", types.OrderByDescending(seen.CountOf).Select(type =>
                $"{type.Names.Single()} {Percent(seen.CountOf(type), values)}"));
    }
}
