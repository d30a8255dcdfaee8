using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>How columns and expressions are named in seeds. No alias, view or order of the tables changes a name.</summary>
internal sealed class SeedNames
{
    private readonly Dictionary<string, string> _lesser = [];
    private readonly string _user;

    public SeedNames(Seq<TableRead> tables, Seq<Tie> ties)
    {
        foreach (var tie in ties)
        {
            var names = new[] { Least(tie.Left.Place.Name), Least(tie.Right.Place.Name) }.Order(StringComparer.Ordinal).ToList();
            if (names[0] != names[1])
                _lesser[names[1]] = names[0];
        }

        _user = tables.Select(read => read.User).OfType<StoredDatum>().Select(Of).Min(StringComparer.Ordinal)!;
    }

    public string Of(Datum datum) => datum switch
    {
        TotalDatum { Argument: null } total => $"{_user} {total.Function}",
        TotalDatum total => $"{Of(total.Argument.Data.Single())} {total.Function}",
        _ => Least(((StoredDatum)datum).Place.Name),
    };

    /// <summary>What is done to the columns of an expression. Nothing for a column itself.</summary>
    public Seq<Item> Shape(Scalar value) => IsPlain(value) ? [] : [Spelled(value)];

    /// <summary>Whether it is a column, or an aggregate of one, and so has nothing that its name does not say.</summary>
    public static bool IsPlain(Scalar value) =>
        value.Bare is StoredDatum or TotalDatum { Argument: null }
            || (value.Bare is TotalDatum total && IsPlain(total.Argument!));

    /// <param name="value">An expression or a test.</param>
    /// <param name="mark">Gives what follows the name of each column.</param>
    public string Spelled(Scalar value, Func<Datum, string>? mark = null)
    {
        string Part(Scalar part) => Spelled(part, mark);
        IEnumerable<string> InAnyOrder(Seq<Scalar> parts) => parts.Select(Part).Order(StringComparer.Ordinal);

        return value.Bare switch
        {
            TotalDatum { Argument: { } argument } total => $"{total.Function}({Part(argument)}){mark?.Invoke(total)}",
            Datum datum => Of(datum) + mark?.Invoke(datum),
            Literal literal => Item.Of(literal.Value, literal.Type.Base) is var (tag, text) ? $"{tag}{text.Length:D}:{text}" : "",
            Call { Function.Name: "CAST" or "TRY_CAST" } cast => $"{cast.Type}({Part(cast.Arguments[0])})",
            Call { Function.Name: "+" or "*" or "=" } either => Applied(either, InAnyOrder(either.Arguments)),
            Call { Form: Form.Like, Arguments: [var text, Literal pattern, Literal escape] } like =>
                Applied(like, [Part(text), new LikePattern(pattern.Value.AsText, escape.Value.AsText).ToRegex()]),
            Call { Form: Form.In, Arguments: [var sought, .. var items] } list =>
                Applied(list, InAnyOrder(items).Distinct().Prepend(Part(sought))),
            var call => Applied((Call)call, ((Call)call).Arguments.Select(Part)),
        };
    }

    private static string Applied(Call call, IEnumerable<string> arguments) =>
        $"{call.Function.Name}({string.Join(", ", arguments)})";

    private string Least(string name) => _lesser.TryGetValue(name, out var lesser) ? Least(lesser) : name;
}
