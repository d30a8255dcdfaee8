using System.Text.RegularExpressions;
using DocSql.Catalog;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Cli.Schemas;

/// <summary>A column whose values are found in a column of another collection.</summary>
internal sealed partial record Reference(string Table, string Column, string Parent, string Key)
{
    /// <summary>As a model says it.</summary>
    public string Sql => $"CREATE TABLE {Spelt(Table)} ({Spelt(Column)} REFERENCES {Spelt(Parent)}({Spelt(Key)}));";

    /// <summary>In quotes only where it needs them.</summary>
    public static string Spelt(string name) =>
        Plain().IsMatch(name) && !SqlGrammar.Reserved.Contains(name.ToUpperInvariant()) ? name : Name.Quote(name);

    [GeneratedRegex(@"\A[\p{L}_][\p{L}\p{Nd}_]*\z")]
    private static partial Regex Plain();
}

/// <summary>Guesses at references from names, types and indexes, and keeps those that some of the values bear out.</summary>
internal sealed partial class References(DocSqlDataSource source, CancellationToken cancellation)
{
    private const int MaxGuesses = 200;
    private const int Tried = 100;

    // A column with no index is searched only in a collection this small.
    private const int SmallCollection = 100_000;

    /// <param name="settings">Of the source.</param>
    /// <param name="mapping">Its tables, by the names that the references are to have.</param>
    /// <param name="cancellation">Stops it.</param>
    public static async Task<List<Reference>> SuggestAsync(
        DocSqlConnectionStringBuilder settings, MappingFile mapping, CancellationToken cancellation)
    {
        var plain = new DocSqlConnectionStringBuilder(settings.ConnectionString)
        {
            Model = null,
            Access = null,
            TypeMismatch = TypeMismatch.Warn
        };
        await using var source = new DocSqlDataSource(plain.ToSettings() with { FixedMapping = mapping.ToMapping() });
        return await new References(source, cancellation).FindAsync(mapping.ToMapping().Tables);
    }

    private static string Bare(string name) => NoLetter().Replace(name, "").ToLowerInvariant();

    private static string Stem(string name) => Plural().Replace(KeyEnding().Replace(Bare(name), ""), "");

    private static string FieldOf(ColumnMapping column) => column.Path.Words[^1];

    private static bool AreAlike(ColumnMapping a, ColumnMapping b) =>
        a.Type.Base.IsInteger ? b.Type.Base.IsInteger : a.Type.Base == BaseType.Text && b.Type.Base == BaseType.Text
            && (a.IsIndex || a.Stored == b.Stored || b.Stored == StoredTypes.ObjectId);

    /// <summary>From 1 for the likeliest. Null where nothing speaks for it.</summary>
    private static int? Rank(ColumnMapping column, TableMapping parent, ColumnMapping key, CollectionSize size)
    {
        var (field, stem) = (FieldOf(column), Stem(parent.Collection.Split('.')[^1]));
        var namesParent = stem.Length >= 3 && Stem(field).EndsWith(stem, StringComparison.Ordinal);
        var isIndexed = size.IndexedPaths.Contains(FieldOf(key));
        return key switch
        {
            _ when !AreAlike(column, key) => null,
            { KeyLevel: 0 } => namesParent ? 1 : column.Stored == StoredTypes.ObjectId || Bare(field) == "sku" ? 3 : null,
            _ when size.Documents > SmallCollection && !isIndexed => null,
            _ when namesParent && Stem(FieldOf(key)) is var rest && (rest == stem || rest == "") => 2,
            _ => Bare(field) == Bare(FieldOf(key)) && (isIndexed || KeyEnding().IsMatch(Bare(field))) ? 4 : null,
        };
    }

    private async Task<List<Reference>> FindAsync(Seq<TableMapping> tables)
    {
        await source.Database.ConnectAsync(async: true, cancellation);
        var listed = await source.Database.Source.ListAsync(async: true, cancellation);
        var there =
            tables.Where(table => listed.Any(collection => collection.Name == table.Collection && !collection.IsView)).ToList();

        List<(TableMapping Table, CollectionSize Size)> parents = [];
        foreach (var table in there.Where(table => table.Path == DocumentPath.Root))
            parents.Add((table, await source.Database.Source.SizeAsync(table.Collection, async: true, cancellation)));

        var guesses =
            from table in there
            from column in table.Columns
            where column.KeyLevel is null || (column.IsIndex && column.Path == table.Path && column.Path.IsEntries)
            from parent in parents
            where parent.Table.Collection != table.Collection
            from key in parent.Table.Columns
            let rank = Rank(column, parent.Table, key, parent.Size)
            where rank is not null
            orderby rank
            select new Reference(table.Name, column.Name, parent.Table.Name, key.Name);

        List<Reference> found = [];
        foreach (var guess in guesses.Take(MaxGuesses))
        {
            if (!found.Exists(known => (known.Table, known.Column) == (guess.Table, guess.Column)) && await HoldsAsync(guess))
                found.Add(guess);
        }

        return found;
    }

    // Nearly all values are found, and nearly each just once.
    private async Task<bool> HoldsAsync(Reference guess)
    {
        var (column, key) = (Name.Quote(guess.Column), Name.Quote(guess.Key));
        var values = (await ColumnAsync($"SELECT {column} FROM {Name.Quote(guess.Table)} LIMIT {10 * Tried:D}", []))
            .Where(value => value is not DBNull).Distinct().Take(Tried).ToList();
        if (values is [])
            return false;

        var found = await ColumnAsync(
            $"SELECT {key} FROM {Name.Quote(guess.Parent)} WHERE {key} IN ({string.Join(", ", values.Select(_ => '?'))}) LIMIT "
                + $"{2 * Tried:D}",
            values);
        return found.Distinct().Count() is var distinct && distinct >= 0.75 * values.Count && found.Count <= 1.1 * distinct;
    }

    // A guess that takes long to try, or that a stored value stops, is given up.
    private async Task<List<object>> ColumnAsync(string sql, List<object> parameters)
    {
        try
        {
            return await ReadAsync(sql, parameters);
        }
        catch (DocSqlException error) when (!error.IsTransient || error.SqlState == SqlStates.Cancelled)
        {
            return [];
        }
    }

    private async Task<List<object>> ReadAsync(string sql, List<object> parameters)
    {
        await using var command = source.CreateCommand(sql);
        parameters.ForEach(value => command.Parameters.AddWithValue(null, value));
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        List<object> values = [];
        while (await reader.ReadAsync(cancellation))
            values.Add(reader.GetValue(0));
        return values;
    }

    [GeneratedRegex(@"[^\p{L}\p{Nd}]")]
    private static partial Regex NoLetter();

    [GeneratedRegex("(id|key|code|no|number|ref|sku)s?$")]
    private static partial Regex KeyEnding();

    [GeneratedRegex("(ies|es|s|e|y)$")]
    private static partial Regex Plural();
}
