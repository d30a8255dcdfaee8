using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>A column under the name that a query knows it by.</summary>
internal sealed record NamedValue(string Name, Scalar Value)
{
    public NamedValue OrNull() => this with { Value = Value with { Type = Value.Type.OrNull() } };
}

internal sealed record NamedTable(Name Alias, Seq<NamedValue> Columns, Catalog.TableMapping? Stored = null)
{
    public NamedTable OrNull() => this with { Columns = Columns.Map(column => column.OrNull()) };
}

/// <summary>The names that a FROM clause brings in.</summary>
/// <param name="Tables">For qualified names.</param>
/// <param name="Columns">For bare names and <c>*</c>. A column that is joined by USING is here once.</param>
internal sealed record Scope(Seq<NamedTable> Tables, Seq<NamedValue> Columns)
{
    public static Scope Empty { get; } = new([], []);

    public static Scope Of(Name alias, Seq<NamedValue> columns, Catalog.TableMapping? stored = null) =>
        new([new(alias, columns, stored)], columns);

    /// <summary>The side of an outer join that may have no row.</summary>
    public Scope OrNull() => new(Tables.Map(table => table.OrNull()), Columns.Map(column => column.OrNull()));

    public Scope Beside(Scope right)
    {
        bool IsTaken(NamedTable table) => Tables.Any(other => other.Alias.Text == table.Alias.Text);

        if (right.Tables.FirstOrDefault(IsTaken) is { Alias: var twice })
            throw twice.Span.Error(SqlStates.DuplicateAlias, $"{twice} is in FROM twice. Give one of them an alias.");
        return new([.. Tables, .. right.Tables], [.. Columns, .. right.Columns]);
    }

    public bool Has(Name column) => column.Matches(Columns, candidate => candidate.Name) is not [];

    /// <summary>Whether a name is to be looked up here: a bare one that is a column, or one whose table is.</summary>
    public bool Claims(Seq<Name> parts) =>
        parts is [var column] ? Has(column) : parts[0].Matches(Tables, table => table.Alias.Text) is not [];

    public NamedTable Table(Name alias) => alias.Matches(Tables, table => table.Alias.Text) switch
    {
        [var table] => table,
        [] => throw alias.Span.Error(
            SqlStates.UnknownTable,
            $"There is no {alias} in FROM." + Spelling.Suggest(alias.Text, Tables.Select(table => table.Alias.Text), Listing())),
        _ => throw alias.Span.Error(
            SqlStates.DuplicateAlias, $"{alias} matches several tables. Spell it exactly, in double quotes."),
    };

    public NamedValue Column(Seq<Name> parts) => parts switch
    {
        [var column] => Find(column, Columns),
        [var table, var column] => Find(column, Table(table).Columns),
        _ => throw parts[0].Span.Error(
            SqlStates.UnknownColumn,
            "A column is named as table.column. A nested field is a column of a child table: see SHOW TABLES."),
    };

    private NamedValue Find(Name name, Seq<NamedValue> columns) => name.Matches(columns, column => column.Name) switch
    {
        [var column] => column,
        [] => throw name.Span.Error(
            SqlStates.UnknownColumn,
            $"There is no column {name}." + Spelling.Suggest(name.Text, columns.Select(column => column.Name), name.IsQuoted
                ? " Text takes single quotes; SHOW COLUMNS FROM a table lists its columns."
                : " SHOW COLUMNS FROM a table lists its columns; nested fields are in child tables.")),
        var several => throw name.Span.Error(
            SqlStates.AmbiguousColumn, $"{name} is ambiguous. Write {string.Join(" or ", several.Select(Qualified))}."),
    };

    private string Qualified(NamedValue column) => Tables.FirstOrDefault(table => table.Columns.Contains(column)) is { } owner
        ? $"{owner.Alias}.{Name.Quote(column.Name)}"
        : Name.Quote(column.Name);

    private string Listing() => Tables is [] ? "" : $" It has {string.Join(", ", Tables.Select(table => table.Alias))}.";
}
