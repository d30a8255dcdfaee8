using DocSql.Binding;
using DocSql.Sources;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Modeling;

/// <summary>A model that has been checked against the tables.</summary>
/// <param name="Context">The annotated tables, and all that the model declares.</param>
/// <param name="Privacy">The settings of the anonymizer.</param>
internal sealed record Model(BindingContext Context, PrivacySettings Privacy)
{
    /// <summary>The strictest access that it calls for.</summary>
    public AccessLevel Access { get; } = Context.Mapping.Tables.SelectMany(table => table.Columns).ToList() switch
    {
        var columns when columns.Exists(column => column.IsUserId) => AccessLevel.Anonymized,
        var columns when columns.Exists(column => column.Type.Sensitivity is not null) => AccessLevel.NonSensitive,
        _ => AccessLevel.Full,
    };

    /// <summary>Whether it will call for Anonymized, which must be known before any table is looked at.</summary>
    public static bool NamesUsers(Script script) => script.Statements.OfType<CreateTable>()
        .Any(table => table.Columns.Any(column => column.Type.Traits.Has("@user_id")));

    /// <summary>The part of a model that says where the user ids are.</summary>
    public static Script UserIdsOf(Script script)
    {
        static CreateTable Reduced(CreateTable table) => table with
        {
            Columns =
            [
                .. table.Columns.Where(column => column.Type.Traits.Has("@user_id")).Select(column =>
                    (column.Name,
                        column.Type with { Traits = [.. column.Type.Traits.Where(trait => trait.Word == "@user_id")] })),
            ],
        };

        var tables = script.Statements.OfType<CreateTable>().Select(Reduced).Where(table => table.Columns is not []);
        return script with { Statements = [.. script.Statements.Where(each => each is DeclareEnum or DeclareType), .. tables] };
    }

    /// <summary>Types come first, then tables, then views and procedures. Within each, a name is declared before use.</summary>
    /// <param name="script">The model's text, parsed.</param>
    /// <param name="context">The tables as they were discovered.</param>
    /// <param name="collections">What the source holds, to tell which of its views show sensitive data.</param>
    public static Model Bind(Script script, BindingContext context, Seq<CollectionInfo> collections)
    {
        var (privacy, statements) = (new PrivacySettings(), script.Statements);
        foreach (var statement in statements)
        {
            (context, privacy) = statement switch
            {
                DeclareEnum enumeration => (context with { Declarations = NamedTypes.Declare(enumeration, context) }, privacy),
                DeclareType type => (context with { Declarations = NamedTypes.Declare(type, context.Declarations) }, privacy),
                SetOption option => (context, privacy.With(option, context)),
                CreateTable or CreateView or CreateProcedure => (context, privacy),
                _ => throw statement.Span.Error(
                    SqlStates.BadDefinition,
                    "A model holds only DECLARE ENUM, DECLARE … TYPE, CREATE TABLE, CREATE VIEW, CREATE PROC and SET privacy.…"),
            };
        }

        var annotated = new TableAnnotations(context).Apply([.. statements.OfType<CreateTable>()], collections);
        context = context with { Mapping = annotated };
        foreach (var statement in statements)
        {
            context = statement switch
            {
                CreateView create => Declare(create.View, context),
                CreateProcedure procedure => Declare(procedure, context),
                _ => context,
            };
        }

        return new(context, privacy);
    }

    private static BindingContext Declare(NamedQuery view, BindingContext context)
    {
        var (name, earlier) = (view.Name, context.Declarations);
        name.RequireNew(
            [.. earlier.Views.Keys, .. context.Mapping.Tables.Select(table => table.Name), .. context.Mapping.Undiscovered]);
        var columns = QueryBinder.Bind(context, view.Query).Renamed(view.Columns).Columns;
        return columns.GroupBy(column => column.Name).FirstOrDefault(same => same.Count() > 1) is { Key: var twice }
            ? throw name.Span.Error(
                SqlStates.DuplicateName, $"{name} has two columns called {Name.Quote(twice)}. Give one an alias.")
            : context with { Declarations = earlier with { Views = earlier.Views.Add(name.Text, (view, earlier)) } };
    }

    private static BindingContext Declare(CreateProcedure procedure, BindingContext context)
    {
        var earlier = context.Declarations;
        procedure.Name.RequireNew(earlier.Procedures.Keys);
        new StatementBinder(context).BindProcedure(procedure);
        var procedures = earlier.Procedures.Add(procedure.Name.Text, (procedure, earlier));
        return context with { Declarations = earlier with { Procedures = procedures } };
    }
}
