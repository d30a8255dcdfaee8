using DocSql.Binding;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

/// <summary>Writes the CALL that a command of the type StoredProcedure stands for.</summary>
internal static class ProcedureCall
{
    /// <summary>Arguments are matched by name, or by position when none has one. An OUT parameter may be left out.</summary>
    public static (string Sql, Seq<Argument> Arguments) Of(string name, Seq<Argument> given, Declarations declarations)
    {
        if (!declarations.Procedures.TryGetValue(name.Trim(), out var found))
        {
            var hint = Spelling.Suggest(name, declarations.Procedures.Keys, " A model declares them.");
            throw new DocSqlException(SqlStates.UnknownFunction, $"There is no procedure {Name.Quote(name)}.{hint}");
        }

        var pairs = Match(found.Procedure, given);

        // Where it can, an error is to speak of @total and not of $2.
        var hasPlainNames = pairs.All(pair => pair.Parameter.Name.Text.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
            && !pair.Parameter.Name.IsQuoted);
        string Marker(int at) => hasPlainNames ? $"@{pairs[at].Parameter.Name.Text}" : $"${at + 1:D}";

        // What is not asked for goes into a variable, where it may be sensitive.
        var unused = pairs
            .Where(pair => pair.Argument is null)
            .Select(pair => $"DECLARE {pair.Parameter.Name} {pair.Parameter.Type.Type!.Span.Text} @sensitive; ");
        var values = pairs.Select((pair, at) => pair.Argument is null ? $"{pair.Parameter.Name}" : Marker(at));
        var arguments = pairs.Select((pair, at) => pair.Argument is null ? null : pair.Argument with { Name = Marker(at)[1..] });
        return (
            $"{string.Concat(unused)}CALL {found.Procedure.Name}({string.Join(", ", values)})",
            [.. arguments.OfType<Argument>()]);
    }

    private static Seq<(ProcedureParameter Parameter, Argument? Argument)> Match(CreateProcedure procedure, Seq<Argument> given)
    {
        Argument? Find(Name name, int at) => given.All(argument => argument.Name == "")
            ? given.ElementAtOrDefault(at)
            : given.FirstOrDefault(argument => argument.Name.Equals(name.Text, StringComparison.OrdinalIgnoreCase));

        Seq<(ProcedureParameter Parameter, Argument? Argument)> pairs =
            [.. procedure.Parameters.Select((parameter, at) => (parameter, Find(parameter.Name, at)))];
        var (passed, omitted) = pairs.Partition(pair => pair.Argument is not null);
        if (passed.Count == given.Count && !omitted.Any(pair => pair.Parameter.IsIn))
            return pairs;

        var written = string.Join(", ", procedure.Parameters.Select(parameter => parameter.Span.Text));
        throw new DocSqlException(
            SqlStates.UnknownParameter, $"The parameters of the command are not those of {procedure.Name}: {written}.");
    }
}
