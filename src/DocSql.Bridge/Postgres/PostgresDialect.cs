using System.Runtime.CompilerServices;
using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Queries;
using DocSql.Queries.Describing;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>
/// PostgreSQL's catalog, and the syntax and functions that clients query it with, for logins of one access level.
/// </summary>
internal sealed class PostgresDialect(AccessLevel access) : Dialect
{
    /// <summary>Clients choose their catalog queries by it.</summary>
    public const string Version = "15.0";

    public const string Owner = "docsql";

    private readonly ConditionalWeakTable<Mapping, Schema> _schemas = [];

    public string Database { get; set; } = "";

    public Schema SchemaOf(BindingContext context) => _schemas.GetValue(context.Mapping, _ =>
    {
        var (tables, constraints) = new RelationBuilder(context, access, Name.Shortened).Build();
        return new(Database, tables, constraints);
    });

    public override List<Lexeme> Respell(List<Lexeme> tokens) => new Respelling(tokens).Apply();

    public override bool HasTable(Name name) => CatalogTable.Find(name.Text) is not null;

    public override Select Prepare(Select select) => SetFunctions.Prepare(select);

    public override BoundQuery Finish(BindingContext context, BoundQuery query) =>
        query.Columns.Any(column => ObjectNames.IsKind(column.Type.Kind))
            ? BoundQuery.Of(query.Plan, query.Values.Map(item => item with { Value = Shown(item.Value, context) }), query.Rows)
            : query;

    public override (Rel Plan, Scope Scope)? Bind(BindingContext context, Source source)
    {
        if (source is FunctionSource call)
            return SetFunctions.Bind(context, call);
        if (source is not TableSource table || CatalogTable.Find(table.Table.Text) is not { } known)
            return null;

        var rows = known.RowsIn(SchemaOf(context));
        var (alias, names) = table.Alias ?? new(table.Table with { Text = known.Name.Split('.')[^1] }, []);
        var query = BoundQuery.Of(rows, rows.Columns.Map(column => new NamedValue(column.Name, column.Ref)), rows: null);
        return (query.Plan, Scope.Of(alias, query.Renamed(names).Values));
    }

    public override Scalar? Bind(ExpressionBinder binder, Expression expression) => expression switch
    {
        // As in oid = '16384' and indisprimary = 't'.
        TextLiteral text => new Literal(
            Value.Of(text.Value), Argument.Of("", Value.Of(text.Value), BaseType.Text).Type with { IsUntyped = true }),
        LikeExpression { Escape: null } like when like.Pattern is not TextLiteral { Value: var pattern }
            || pattern.Contains('\\') =>
            binder.Bind(like with { Escape = new TextLiteral(@"\") { Span = like.Span } }).Value,
        NameExpression { Parts: [{ Text: "ctid" } word] } when !binder.Scope.Has(word) && !IsKnown(word, binder) =>
            throw word.Span.Error(SqlStates.NotSupported, "Rows have no ctid. Give the ODBC driver UpdatableCursors=0."),
        NameExpression { Parts: [var word] } when !binder.Scope.Has(word) && !IsKnown(word, binder) =>
            new PgFunctions(binder, this).OfWord(word.Word),
        CallExpression { Over: null } call => SetFunctions.Bind(binder, call) ?? new PgFunctions(binder, this).Of(call),
        BinaryExpression { Left: NameExpression, Right: var right } test when BytesIn(right) is { } bytes
            && binder.Bind(test.Left).Type == BaseType.Binary =>
            binder.Bind(test with { Right = bytes }).Value,
        BinaryExpression { Operator: "||" } joined when IsArray(joined.Left) || IsArray(joined.Right) =>
            throw joined.Span.Error(SqlStates.NotSupported, "Arrays cannot be joined. Write them as one."),
        PostgresExpression own => PgArrays.Bind(binder, own),
        CastExpression cast => Cast(binder, cast),
        _ => null,
    };

    private static bool IsArray(Expression value) =>
        value is CastExpression { Type.Name.Text: [.., '[', ']'] } or PostgresExpression { Form: PostgresForm.Array };

    private static BlobLiteral? BytesIn(Expression value) =>
        value is TextLiteral text && PgType.BytesIn(text.Value) is { } bytes ? new(bytes) { Span = text.Span } : null;

    private static bool IsKnown(Name word, ExpressionBinder binder) =>
        binder.Context.Values.ContainsKey(word.Text) || word.Matches(binder.Aliases, item => item.Alias!.Text) is not []
        || (binder.Context.Outer is { } outer && (outer.Scope.Has(word) || IsKnown(word, outer)));

    private Scalar? Cast(ExpressionBinder binder, CastExpression cast)
    {
        Scalar As(string type) =>
            binder.Bind(cast with { Type = cast.Type with { Name = cast.Type.Name with { Text = type } } }).Value;

        var name = cast.Type.Name.Text.ToUpperInvariant();
        return name switch
        {
            "NAME" or "BPCHAR" or "UUID" => As("TEXT"),
            "BYTEA" when BytesIn(cast.Value) is { } bytes => binder.Bind(bytes).Value,
            "OID" or "XID" => As("BIGINT"),
            _ when ObjectNames.IsKind(name) => ObjectNames.Cast(binder.Bind(cast.Value), name, SchemaOf(binder.Context)),
            [.., '[', ']'] => PgArrays.Marked(
                PgFunctions.Define("ARRAY_CAST", BaseType.Text, [binder.Bind(cast.Value).AsText()], values =>
                    Value.Of(PgArrays.Format(PgArrays.Parse(values[0].AsText)))),
                name is "INT2[]" or "INT4[]" or "INT[]" or "INTEGER[]" or "OID[]" or "SMALLINT[]" or "INT8[]" or "BIGINT[]"
                    ? PgArrays.OfIntegers
                    : PgArrays.OfText),
            "TEXT" or "VARCHAR" when cast.Value is CastExpression inner
                && ObjectNames.IsKind(inner.Type.Name.Text.ToUpperInvariant()) =>
                Shown(binder.Bind(inner).Value, binder.Context),
            _ => null,
        };
    }

    private Scalar Shown(Scalar value, BindingContext context) =>
        ObjectNames.IsKind(value.Type.Kind) ? ObjectNames.NameOf(value.Type.Kind!, value, SchemaOf(context)) : value;
}
