namespace DocSql.Functions;

/// <summary>The functions and operators that are chosen by name and argument types alone.</summary>
internal static class FunctionRegistry
{
    private static readonly Dictionary<string, string> Aliases = new(StringComparer.OrdinalIgnoreCase)
    {
        ["CEILING"] = "CEIL",
        ["CHARACTER_LENGTH"] = "CHAR_LENGTH",
        ["LENGTH"] = "CHAR_LENGTH",
        ["SUBSTR"] = "SUBSTRING",
        ["^"] = "POWER",
    };

    private static readonly ILookup<string, ScalarFunction> ByName = new[]
        {
            Arithmetic.All, Bits.All, Maths.All, Texts.All, Patterns.All, Dates.All,
        }
        .SelectMany(family => family)
        .ToLookup(function => function.Name, StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<string> Names => ByName.Select(group => group.Key).Concat(Aliases.Keys)
        .Where(name => char.IsLetter(name[0]) && name is not ("GLOB" or "REGEXP"));

    /// <summary>The overloads, narrowest first.</summary>
    public static IEnumerable<ScalarFunction> Find(string name) => ByName[Aliases.GetValueOrDefault(name, name)];
}
