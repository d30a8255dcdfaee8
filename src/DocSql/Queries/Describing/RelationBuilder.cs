using System.Security.Cryptography;
using System.Text;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Types;

namespace DocSql.Queries.Describing;

/// <summary>
/// Describes the tables and views that a connection may query, with their keys. What it may not query is left out.
/// </summary>
/// <param name="context">Its tables and its model.</param>
/// <param name="access">What it may see.</param>
/// <param name="spell">Gives a name as the client is to know it.</param>
internal sealed class RelationBuilder(BindingContext context, AccessLevel access, Func<string, string> spell)
{
    private const int FirstUserOid = 16_384;

    private readonly HashSet<int> _oids = [];
    private readonly HashSet<string> _names = [];
    private readonly List<Constraint> _constraints = [];

    public Relations Build()
    {
        var tables = context.Mapping.Tables.Where(table => MaySee(table.Sensitivity))
            .Select(table => new Shown(table, [.. table.Columns.Where(column => MaySee(column.Type.Sensitivity))]))
            .Where(table => table.Columns is not []).ToList();
        tables = [.. tables.Select(table => table with { Relation = RelationOf(table) })];
        Seq<Relation> views =
            [.. context.Declarations.Views.Keys.Order(StringComparer.Ordinal).Select(ViewOf).OfType<Relation>()];

        foreach (var table in tables.Where(table => table.Key is not []))
            AddKey(table.Relation, table.Key, 'p');

        var byCollection = tables.ToLookup(table => table.Mapping.Collection);
        foreach (var table in tables)
        {
            AddParent(table, byCollection[table.Mapping.Collection]);
            foreach (var (at, column) in table.Columns.Index().Where(column => column.Item.References is not null))
                AddReference(table, at + 1, tables.Find(other => other.Mapping.Name == column.References!.Value.Table));
        }

        return new([.. tables.Select(table => table.Relation), .. views], [.. _constraints]);
    }

    private bool MaySee(Sensitivity? cause) => cause is null || access == AccessLevel.Full;

    private Relation RelationOf(Shown table) => NewRelation(table.Mapping.Name, 'r', [.. table.Columns.Select((column, at) =>
        new Field(
            spell(column.Name), column.Type, !column.Type.IsNullable || table.Key.Contains(at + 1)))]);

    private Relation? ViewOf(string name)
    {
        var query =
            Listings.Everything(context with { Outer = null, NamedQueries = [] }, new(name, IsQuoted: true, new(new(""), 0, 0)));
        var columns = query.Columns.Where(column => MaySee(column.Type.Sensitivity))
            .Select(column => new Field(spell(column.Name), column.Type, !column.Type.IsNullable));
        return columns.Any() ? NewRelation(name, 'v', [.. columns]) : null;
    }

    private Relation NewRelation(string name, char kind, Seq<Field> columns)
    {
        _names.Add(spell(name));
        return new(OidOf($"{kind} {name}"), spell(name), kind, columns);
    }

    // From the name, so that it stays the same when other tables come and go.
    private int OidOf(string name)
    {
        var oid = FirstUserOid + (int)(BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(name))) % 2_000_000_000);
        while (!_oids.Add(oid))
            oid++;
        return oid;
    }

    private Constraint Add(Relation table, Seq<int> columns, char kind, string suffix)
    {
        var wanted = Enumerable.Range(0, int.MaxValue).Select(n => spell($"{table.Name}_{suffix}{(n == 0 ? "" : n)}"));
        var name = wanted.First(_names.Add);
        return new(OidOf($"c {name}"), name, kind, table, columns);
    }

    private Constraint AddKey(Relation table, Seq<int> columns, char kind)
    {
        var key = Add(table, columns, kind, kind == 'p' ? "pkey" : $"{table.Columns[columns[0] - 1].Name}_key");
        _constraints.Add(key with { Index = NewRelation(key.Name, 'i', columns.Map(number => table.Columns[number - 1])) });
        return _constraints[^1];
    }

    private Constraint? KeyOf(Relation table, Seq<int> columns) =>
        _constraints.Find(key => key.Index is not null && key.Table.Oid == table.Oid && key.Columns == columns);

    private void AddParent(Shown child, IEnumerable<Shown> relatives)
    {
        var around = child.Mapping.ParentAmong(relatives.Where(other => other.Key is not []).Select(other => other.Mapping));
        var parent = relatives.FirstOrDefault(other => other.Mapping.Name == around?.Name);
        if (parent is not null && child.Key is not [])
            _constraints.Add(Add(child.Relation, child.Key[..parent.Key.Count], 'f', "fkey") with
            {
                Target = KeyOf(parent.Relation, parent.Key)
            });
    }

    // A copy of a key references what the key does, and is tied to it already.
    private void AddReference(Shown child, int number, Shown? parent)
    {
        var column = child.Columns[number - 1];
        var target = parent?.Columns.ToList().FindIndex(key => key.Name == column.References!.Value.Column) + 1;
        if (parent is null || target is not (> 0 and { } at)
            || (column.KeyLevel is not null && child.Mapping.Path != DocumentPath.Root))
            return;

        var key = KeyOf(parent.Relation, [at]) ?? AddKey(parent.Relation, [at], 'u');
        _constraints.Add(Add(child.Relation, [number], 'f', $"{column.Name}_fkey") with { Target = key });
    }

    private sealed record Shown(TableMapping Mapping, Seq<ColumnMapping> Columns)
    {
        public Relation Relation { get; init; } = null!;

        /// <summary>
        /// None when a part is hidden or can be NULL. That of a personal table is said to be nullable only as a guard.
        /// </summary>
        public Seq<int> Key { get; } = Enumerable.Range(0, Mapping.Path.Arrays.Count + 1)
            .Select(level => Columns.ToList().FindIndex(
                column => column.KeyLevel == level && (!column.Type.IsNullable || Mapping.UserId is not null)) + 1)
            .ToList() is var numbers && !numbers.Contains(0) ? [.. numbers] : [];
    }
}
