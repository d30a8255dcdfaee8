using System.Globalization;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>The value that a command gives a parameter.</summary>
/// <param name="Name">Without its sign. Empty for one that is known only by its position.</param>
/// <param name="Value">The value.</param>
/// <param name="Type">Its type.</param>
internal sealed record Argument(string Name, Value Value, SqlType Type)
{
    /// <summary>Is given the last value that the batch assigns. Null for a parameter that is only an input.</summary>
    public Action<Value, BaseType>? Receive { get; init; }

    /// <summary>Text that spells a number may stand where one is needed, as it may in PostgreSQL.</summary>
    public static Argument Of(string name, Value value, BaseType type) => new(name, value, new(type, value.IsNull)
    {
        Numbers = type != BaseType.Text ? null
            : value.IsNull || long.TryParse(value.AsText, CultureInfo.InvariantCulture, out _) ? BaseType.BigInt
            : Numeric.Parse(value.AsText) is { IsFinite: true } ? BaseType.Decimal
            : null,
    });

    /// <summary>Finds the argument for each parameter of a text: <c>@name</c> by name, and <c>$n</c> by position.</summary>
    public static Dictionary<string, Argument> Match(Syntax.Script script, Seq<Argument> given)
    {
        var byName = given.ToLookup(argument => argument.Name, StringComparer.OrdinalIgnoreCase);
        var areNumbered = given.Any(argument => argument.Name is [>= '0' and <= '9', ..]);
        Dictionary<string, Argument> matched = new(StringComparer.OrdinalIgnoreCase);
        foreach (var parameter in script.Parameters)
        {
            var name = parameter.Name[1..];
            var found = byName[name].FirstOrDefault();
            if (found is null && parameter.Name is ['$', ..] && !areNumbered)
                found = given.ElementAtOrDefault(int.Parse(name, CultureInfo.InvariantCulture) - 1);

            matched[parameter.Name] = found ?? throw parameter.Span.Error(
                SqlStates.UnknownParameter, $"No value was given for the parameter {parameter.Name}. Add it to the command.");
        }

        return matched;
    }
}
