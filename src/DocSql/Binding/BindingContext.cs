using DocSql.Algebra;
using DocSql.Catalog;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>What a model declares besides tables. The names ignore letter case.</summary>
internal sealed record Declarations
{
    public static Declarations None { get; } = new();

    public ImmutableDictionary<string, SqlType> Types { get; init; } = Empty<SqlType>();

    /// <summary>The members of each enum.</summary>
    public ImmutableDictionary<string, ImmutableDictionary<string, Literal>> Enums { get; init; } =
        Empty<ImmutableDictionary<string, Literal>>();

    /// <summary>Each with what was declared before it, which is all that it can use. So none can use itself.</summary>
    public ImmutableDictionary<string, (NamedQuery View, Declarations Earlier)> Views { get; init; } =
        Empty<(NamedQuery, Declarations)>();

    /// <inheritdoc cref="Views"/>
    public ImmutableDictionary<string, (CreateProcedure Procedure, Declarations Earlier)> Procedures { get; init; } =
        Empty<(CreateProcedure, Declarations)>();

    public static ImmutableDictionary<string, T> Empty<T>() =>
        ImmutableDictionary.Create<string, T>(StringComparer.OrdinalIgnoreCase);
}

/// <summary>All that a statement's meaning depends on besides its text.</summary>
/// <param name="Mapping">The tables, as the model annotates them.</param>
/// <param name="Declarations">The rest of the model.</param>
/// <param name="StrictJoins">Whether tables of one collection must be joined on their whole shared key.</param>
/// <param name="EmptySumIsZero">Whether SUM of nothing is 0, and not NULL.</param>
internal sealed record BindingContext(Mapping Mapping, Declarations Declarations, bool StrictJoins, bool EmptySumIsZero)
{
    private const int MaxDepth = 100;
    private const int MaxExpansions = 20_000;

    private int _depth;
    private System.Runtime.CompilerServices.StrongBox<int>? _expansions;

    /// <summary>Variables, parameters by their names with the sign, and within an enum its earlier members.</summary>
    public ImmutableDictionary<string, Scalar> Values { get; init; } = Declarations.Empty<Scalar>();

    /// <summary>Null unless the statement comes through the bridge. The model's own SQL never does.</summary>
    public Dialect? Dialect { get; init; }

    /// <summary>The queries of WITH, innermost first. Each use binds one anew.</summary>
    public Seq<(Name Name, Func<BindingContext, BoundQuery> Bind)> NamedQueries { get; init; }

    /// <summary>The expression that a subquery stands in, whose columns it can name.</summary>
    public ExpressionBinder? Outer { get; init; }

    /// <summary>Goes into a view, a named query or a procedure. A chain that uses each twice would never end.</summary>
    public BindingContext Expanding(Name name)
    {
        var inner = this with { _depth = _depth + 1, _expansions = _expansions ?? new() };
        return inner._depth <= MaxDepth && ++inner._expansions.Value <= MaxExpansions
            ? inner
            : throw name.Span.Error(
                SqlStates.TooComplex,
                $"Views, named queries and procedures nest more than {MaxDepth} deep, or are used over {MaxExpansions} times.");
    }

    /// <summary>What a view or a procedure sees: nothing of its caller's.</summary>
    public BindingContext Within(Name name, Declarations earlier) =>
        Expanding(name) with
        {
            Declarations = earlier,
            Values = Declarations.Empty<Scalar>(),
            NamedQueries = [],
            Outer = null,
            Dialect = null,
        };

    public TableMapping Table(Name name) => name.Matches(Mapping.Tables, table => table.Name) switch
    {
        [var table] => table,
        [] => throw name.Span.Error(SqlStates.UnknownTable, $"There is no table {name}." + Spelling.Suggest(
            name.Text,
            [.. Mapping.Tables.Select(table => table.Name), .. Mapping.Undiscovered, .. Declarations.Views.Keys],
            " SHOW TABLES lists them.")),
        var several => throw name.Span.Error(
            SqlStates.UnknownTable,
            $"{name} matches several tables. Write {string.Join(" or ", several.Select(table => Name.Quote(table.Name)))}."),
    };
}
