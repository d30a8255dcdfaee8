using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>The names of types: the built-in ones, and those that the model declares.</summary>
internal static class TypeNames
{
    private static readonly Dictionary<string, BaseType> BuiltIn = ByName(
        (BaseType.Boolean, "BOOLEAN,BOOL"),
        (BaseType.TinyInt, "TINYINT"),
        (BaseType.SmallInt, "SMALLINT,INT2"),
        (BaseType.Integer, "INTEGER,INT,INT4"),
        (BaseType.BigInt, "BIGINT,LONG,LONG INTEGER,LONG INT,LONG_INT,LONG_INTEGER,INT8"),
        (BaseType.Double, "DOUBLE,DOUBLE PRECISION,FLOAT,REAL,FLOAT4,FLOAT8"),
        (BaseType.Decimal, "DECIMAL,DEC,NUMERIC"),
        (BaseType.Text, "VARCHAR,CHAR,CHARACTER,CHARACTER VARYING,CHAR VARYING,TEXT"),
        (BaseType.Binary, "VARBINARY,BINARY,BINARY VARYING,BLOB,BYTEA"),
        (BaseType.Date, "DATE"),
        (BaseType.Time, "TIME"),
        (BaseType.Timestamp, "TIMESTAMP,TIMESTAMPTZ,DATETIME"),
        (BaseType.Interval, "INTERVAL"));

    /// <summary>What ODBC's CONVERT takes.</summary>
    public static Dictionary<string, BaseType> Odbc { get; } = ByName(
        (BaseType.Boolean, "SQL_BIT,SQL_BOOLEAN"),
        (BaseType.TinyInt, "SQL_TINYINT"),
        (BaseType.SmallInt, "SQL_SMALLINT"),
        (BaseType.Integer, "SQL_INTEGER"),
        (BaseType.BigInt, "SQL_BIGINT"),
        (BaseType.Double, "SQL_DOUBLE,SQL_FLOAT,SQL_REAL"),
        (BaseType.Decimal, "SQL_DECIMAL,SQL_NUMERIC"),
        (BaseType.Text, "SQL_CHAR,SQL_VARCHAR,SQL_LONGVARCHAR,SQL_WCHAR,SQL_WVARCHAR,SQL_WLONGVARCHAR,SQL_GUID"),
        (BaseType.Binary, "SQL_BINARY,SQL_VARBINARY,SQL_LONGVARBINARY"),
        (BaseType.Date, "SQL_DATE,SQL_TYPE_DATE"),
        (BaseType.Time, "SQL_TIME,SQL_TYPE_TIME"),
        (BaseType.Timestamp, "SQL_TIMESTAMP,SQL_TYPE_TIMESTAMP"));

    public static bool IsBuiltIn(string name) => BuiltIn.ContainsKey(name);

    public static SqlType Resolve(this Declarations declarations, TypeName name)
    {
        var text = name.Name.Text;
        var type = BuiltIn.TryGetValue(text, out var builtIn)
            ? new(builtIn)
            : declarations.Types.GetValueOrDefault(text) ?? throw name.Name.Span.Error(
                SqlStates.UnknownType,
                $"There is no type {name.Name}.{Spelling.Suggest(text, BuiltIn.Keys.Concat(declarations.Types.Keys))}");
        var kind = name.Kind?.Text.ToLowerInvariant() ?? type.Kind;
        return type.Kind is null || type.Kind == kind
            ? type with { Kind = kind }
            : throw name.Kind!.Span.Error(
                SqlStates.WrongType, $"{name.Name} already has the kind <{type.Kind}>. Leave this one out.");
    }

    /// <summary>The type of a variable, a parameter or a named type. Of the traits these take NOT NULL and @sensitive.</summary>
    /// <param name="declarations">The named types.</param>
    /// <param name="declared">As it was written.</param>
    /// <param name="what">What has the type, for when a refusal names its source.</param>
    public static SqlType Resolve(this Declarations declarations, Declared declared, string what)
    {
        RequireKnown(declared.Traits, "not null", "@sensitive");
        var type = declarations.Resolve(declared.Type!);
        return type with
        {
            IsNullable = type.IsNullable && !declared.Traits.Has("not null"),
            Sensitivity = type.Sensitivity is not null || declared.Traits.Has("@sensitive") ? new(what) : null,
        };
    }

    public static bool Has(this Seq<Trait> traits, string word) => traits.Any(trait => trait.Word == word);

    /// <summary>A mistyped annotation must not leave something unprotected.</summary>
    public static void RequireKnown(Seq<Trait> traits, params Seq<string> known)
    {
        if (traits.FirstOrDefault(trait => !known.Contains(trait.Word)) is { } stray)
        {
            throw stray.Span.Error(
                SqlStates.BadDefinition,
                $"{stray.Word} cannot stand here."
                + Spelling.Suggest(stray.Word, known, $" Choose from: {string.Join(", ", known)}."));
        }
    }

    private static Dictionary<string, BaseType> ByName(params Seq<(BaseType Type, string Names)> entries) => entries
        .SelectMany(entry => entry.Names.Split(',').Select(name => (name, entry.Type)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);
}
