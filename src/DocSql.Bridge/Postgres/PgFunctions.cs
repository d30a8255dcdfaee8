using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>The functions that clients call on the catalog and the session. They run in process.</summary>
internal sealed class PgFunctions(ExpressionBinder binder, PostgresDialect dialect)
{
    /// <summary>The names of the values that a session supplies.</summary>
    public const string UserValue = "CURRENT_USER", ProcessValue = "PG_BACKEND_PID", SettingValue = "SETTING ";

    private Schema Schema => dialect.SchemaOf(binder.Context);

    public static Call Define(string name, BaseType returns, Seq<Scalar> arguments, Evaluation evaluate, bool isStrict = true) =>
        new ScalarFunction(name, arguments.Map(argument => argument.Type.Base), returns)
        {
            IsStrict = isStrict,
            CanGiveNull = _ => true,
            Evaluate = evaluate,
        }.Of(arguments);

    /// <summary>Null for a word that stands for nothing without parentheses.</summary>
    public Scalar? OfWord(string? word) => word switch
    {
        "CURRENT_USER" or "SESSION_USER" or "CURRENT_ROLE" or "USER" => Session(UserValue, BaseType.Text),
        "CURRENT_SCHEMA" => Literals.Text("public"),
        "CURRENT_CATALOG" => Literals.Text(dialect.Database),
        _ => null,
    };

    /// <summary>Null for any other function.</summary>
    public Scalar? Of(CallExpression call) => (call.Function.Text.ToUpperInvariant(), call.Arguments) switch
    {
        ("VERSION", []) => Literals.Text($"PostgreSQL {PostgresDialect.Version} (DocSql)"),
        ("CURRENT_DATABASE", []) => OfWord("CURRENT_CATALOG"),
        ("CURRENT_SCHEMA" or "CURRENT_USER" or "SESSION_USER", []) => OfWord(call.Function.Text.ToUpperInvariant()),
        ("CURRENT_SCHEMAS", [var withImplicit]) => PgArrays.Marked(
            Forms.Case(BaseType.Text)
                .Of(binder.BindTest(withImplicit), Literals.Text("{pg_catalog,public}"), Literals.Text("{public}")),
            PgArrays.OfText),
        ("CURRENT_SETTING", [TextLiteral name]) => Session(SettingValue + name.Value, BaseType.Text),
        ("PG_BACKEND_PID", []) => Session(ProcessValue, BaseType.Integer),
        ("PG_CLIENT_ENCODING" or "GETDATABASEENCODING", []) or ("PG_ENCODING_TO_CHAR", [_]) => Literals.Text("UTF8"),
        ("PG_GET_USERBYID", [_]) => Literals.Text(PostgresDialect.Owner),
        ("PG_IS_IN_RECOVERY", []) or ("PG_RELATION_IS_PUBLISHABLE", [_]) => Literal.False,
        ("PG_TABLE_IS_VISIBLE" or "PG_TYPE_IS_VISIBLE" or "PG_FUNCTION_IS_VISIBLE", [_]) => Literal.True,

        // The catalog lists only what the login may read.
        ("HAS_TABLE_PRIVILEGE" or "HAS_SCHEMA_PRIVILEGE" or "HAS_DATABASE_PRIVILEGE", [_, .., TextLiteral privilege]) =>
            privilege.Value.ToUpperInvariant() is "SELECT" or "USAGE" or "CONNECT" ? Literal.True : Literal.False,

        // Nothing has a default, a comment, a trigger or a lock.
        ("PG_GET_EXPR" or "PG_GET_TRIGGERDEF" or "PG_GET_RULEDEF" or "PG_GET_STATISTICSOBJDEF_COLUMNS" or "PG_GET_VIEWDEF"
            or "OBJ_DESCRIPTION" or "COL_DESCRIPTION" or "SHOBJ_DESCRIPTION" or "PG_GET_SERIAL_SEQUENCE"
            or "PG_ADVISORY_UNLOCK_ALL" or "PG_SIZE_PRETTY" or "PG_GET_FUNCTION_RESULT" or "PG_GET_FUNCTION_ARGUMENTS", _) =>
                Literal.Null(BaseType.Text),
        ("PG_TABLE_SIZE" or "PG_RELATION_SIZE" or "PG_TOTAL_RELATION_SIZE", [_]) => Literal.Null(BaseType.BigInt),

        ("FORMAT_TYPE", [var oid, _]) => ObjectNames.NameOf(ObjectNames.Type, Number(oid), Schema),
        ("PG_GET_CONSTRAINTDEF", [var oid, ..]) when Schema is var schema =>
            Text("PG_GET_CONSTRAINTDEF", [Number(oid)], values => schema.Constraint(values[0].AsInteger)?.Definition),
        ("PG_GET_INDEXDEF", [var oid, .. var rest]) when Schema is var schema => Text(
            "PG_GET_INDEXDEF",
            [Number(oid), rest is [] ? Literals.Integer(0) : Number(rest[0])],
            values => schema.KeyWithIndex(values[0].AsInteger)?.IndexDefinition(values[1].AsInteger)),
        ("QUOTE_IDENT", [var name]) =>
            Text("QUOTE_IDENT", [binder.Bind(name).AsText()], values => Schema.Quote(values[0].AsText)),

        ("ARRAY_LOWER", [var array, _]) => Bound(binder.Bind(array).Value, isUpper: false),
        ("ARRAY_UPPER", [var array, _]) => Bound(binder.Bind(array).Value, isUpper: true),
        ("CARDINALITY", [_]) or ("ARRAY_LENGTH", [_, _]) => PgArrays.Length(binder.Bind(call.Arguments[0]).Value),
        ("ARRAY_TO_STRING", [var array, var separator]) => Text(
            "ARRAY_TO_STRING",
            [binder.Bind(array).AsText(), binder.Bind(separator).AsText()],
            values => string.Join(values[1].AsText, PgArrays.Parse(values[0].AsText).OfType<string>())),

        ("EXTRACT" or "DATE_PART", [var unit, var date]) => Part(UnitOf(unit), date, call.Span),
        _ => null,
    };

    private static Parameter Session(string name, BaseType type) => new(name, new(type, IsNullable: false));

    private static Call Text(string name, Seq<Scalar> arguments, Func<Value[], string?> evaluate) =>
        Define(name, BaseType.Text, arguments, values => evaluate(values.ToArray()) is { } text ? Value.Of(text) : Value.Null);

    private static Call Bound(Scalar array, bool isUpper) =>
        Define($"ARRAY_BOUND_{isUpper}_{PgArrays.FirstOf(array):D}", BaseType.Integer, [PgArrays.Length(array)], values =>
            values[0].AsInteger == 0 ? Value.Null : Value.Of(PgArrays.FirstOf(array) + (isUpper ? values[0].AsInteger - 1 : 0)));

    private static string? UnitOf(Expression unit) => (unit switch
    {
        NameExpression { Parts: [var name] } => name.Text,
        TextLiteral text => text.Value,
        _ => null
    })?.ToUpperInvariant();

    private Scalar Number(Expression value) => binder.Bind(value).To(BaseType.BigInt);

    // PostgreSQL counts weekdays from 0 and weeks as ISO 8601 does, and psqlODBC builds ODBC's functions on that.
    private Call? Part(string? unit, Expression date, Span span)
    {
        var fromOne = Dates.Extract(TimeUnit.Dow).First();
        Seq<ScalarFunction> overloads = unit switch
        {
            "WEEK" => DateParts.Extract["ISOWEEK"],
            "DOW" =>
            [
                fromOne with
                {
                    Name = "DOW",
                    Evaluate = values => Value.Of(fromOne.Evaluate!(values).AsInteger - 1),
                    Lower = values => Mql.Ops.Op("$subtract", fromOne.Lower!(values), 1),
                },
            ],
            _ => [],
        };
        return overloads is [] ? null : Overloads.Resolve("EXTRACT", overloads, [binder.Bind(date)], span);
    }
}
