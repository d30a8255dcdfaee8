using DocSql.Binding;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Modeling;

/// <summary>What a model sets for the anonymizer. Null leaves a setting at its default.</summary>
internal sealed record PrivacySettings(
    bool? AllowCase = null,
    bool? AllowAnonymizingSubqueries = null,
    bool? AllowRareIn = null,
    int? MaxRareNegatives = null,
    int? StarColumns = null)
{
    private static readonly Seq<string> Names =
    [
        "privacy.allow_case",
        "privacy.allow_anonymizing_subqueries",
        "privacy.allow_rare_in",
        "privacy.max_rare_negatives",
        "privacy.star_columns",
    ];

    /// <summary>Whether Power BI's spellings are restated before they are judged. No model can say so.</summary>
    public bool TakesBiSpellings { get; private init; }

    /// <summary>Power BI puts every aggregate in a subquery.</summary>
    public PrivacySettings ForBiTools =>
        this with { TakesBiSpellings = true, AllowAnonymizingSubqueries = AllowAnonymizingSubqueries ?? true };

    public PrivacySettings With(SetOption option, BindingContext context)
    {
        var name = string.Join('.', option.Name.Select(part => part.Text.ToLowerInvariant()));
        Algebra.Literal Constant() =>
            Literals.Constant(new ExpressionBinder(context, Scope.Empty, "a setting").Bind(option.Value));

        bool Flag() => Constant() is { Type.Base: BaseType.Boolean, Value.IsNull: false } flag
            ? flag.Value.IsTrue
            : throw option.Value.Span.Error(SqlStates.WrongType, $"{name} is true or false.");

        int Count() => Constant() is { Type.Base: BaseType.Integer, Value: { IsNull: false, AsInteger: >= 0 and var count } }
            ? (int)count
            : throw option.Value.Span.Error(SqlStates.WrongType, $"{name} is a whole number, 0 or more.");

        return name switch
        {
            "privacy.allow_case" => this with { AllowCase = Flag() },
            "privacy.allow_anonymizing_subqueries" => this with { AllowAnonymizingSubqueries = Flag() },
            "privacy.allow_rare_in" => this with { AllowRareIn = Flag() },
            "privacy.max_rare_negatives" => this with { MaxRareNegatives = Count() },
            "privacy.star_columns" => this with { StarColumns = Count() },
            _ => throw option.Name[0].Span.Error(
                SqlStates.BadDefinition,
                $"There is no setting {name}.{Spelling.Suggest(name, Names, $" The settings are {string.Join(", ", Names)}.")}"),
        };
    }
}
