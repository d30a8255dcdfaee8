namespace DocSql.Functions;

/// <summary>The functions and operators that are chosen by name and argument types alone.</summary>
internal static class FunctionRegistry
{
    private static readonly Dictionary<string, string> Aliases = new(StringComparer.OrdinalIgnoreCase)
    {
        ["CEILING"] = "CEIL",
        ["CHAR"] = "CHR",
        ["CHARACTER_LENGTH"] = "CHAR_LENGTH",
        ["DOW"] = "DAYOFWEEK",
        ["INSTR"] = "STRPOS",
        ["LCASE"] = "LOWER",
        ["LENGTH"] = "CHAR_LENGTH",
        ["POW"] = "POWER",
        ["SUBSTR"] = "SUBSTRING",
        ["TRIM"] = "BTRIM",
        ["TRUNCATE"] = "TRUNC",
        ["UCASE"] = "UPPER",
        ["WEEKDAY"] = "DAYOFWEEK",
        ["^"] = "POWER",
    };

    private static readonly ILookup<string, ScalarFunction> ByName = new[]
    {
        Arithmetic.All, Bits.All, Maths.All, Quotients.All, RealFunctions.All,
        Texts.All, TextPadding.All, TextSearch.All, TextCharacters.All, Patterns.All, RegexReplacement.All,
        Dates.All, DateParts.All, DateMakers.All, DateFormats.All, [IntervalArithmetic.Abs],
    }.SelectMany(family => family).ToLookup(function => function.Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>Those that are written as calls.</summary>
    public static IEnumerable<string> Names => AllNames.Where(name => !IsOperator(name));

    public static IEnumerable<string> Operators => AllNames.Where(IsOperator);

    private static IEnumerable<string> AllNames => ByName.Select(group => group.Key).Concat(Aliases.Keys);

    /// <summary>The overloads, narrowest first.</summary>
    public static IEnumerable<ScalarFunction> Find(string name) => ByName[Aliases.GetValueOrDefault(name, name)];

    private static bool IsOperator(string name) => !char.IsLetter(name[0]) || name is "GLOB" or "REGEXP";
}
