using DocSql.Binding;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Queries;

internal static class ProcedureCall
{
    /// <summary>Arguments are matched by name, or by position when none has one. An OUT parameter may be left out.</summary>
    public static (string Sql, Seq<Argument> Arguments) Of(string name, Seq<Argument> given, Declarations declarations)
    {
        if (!declarations.Procedures.TryGetValue(name.Trim(), out var found))
        {
            throw new DocSqlException(
                SqlStates.UnknownFunction,
                $"There is no procedure {Name.Quote(name)}.{Spelling.Suggest(name, declarations.Procedures.Keys, " A model declares them.")}");
        }

        var (procedure, isPositional) = (found.Procedure, given.All(argument => argument.Name == ""));
        var arguments = procedure.Parameters.Select((parameter, at) => isPositional
            ? given.ElementAtOrDefault(at)
            : given.FirstOrDefault(argument => argument.Name.Equals(parameter.Name.Text, StringComparison.OrdinalIgnoreCase))).ToList();
        if (procedure.Parameters.Where((parameter, at) => parameter.IsIn && arguments[at] is null).Any() || arguments.Count(argument => argument is not null) != given.Count)
        {
            throw new DocSqlException(
                SqlStates.UnknownParameter,
                $"The parameters of the command are not those of {procedure.Name}: {string.Join(", ", procedure.Parameters.Select(parameter => parameter.Span.Text))}.");
        }

        // What is not asked for goes into a variable, where it may be sensitive.
        var unused = procedure.Parameters.Where((_, at) => arguments[at] is null).Select(parameter => $"DECLARE {parameter.Name} {parameter.Type.Type!.Span.Text} @sensitive; ");
        var values = procedure.Parameters.Select((parameter, at) => arguments[at] is null ? $"{parameter.Name}" : $"${at + 1:D}");
        return (
            $"{string.Concat(unused)}CALL {procedure.Name}({string.Join(", ", values)})",
            [.. arguments.Index().Where(entry => entry.Item is not null).Select(entry => entry.Item! with { Name = $"{entry.Index + 1:D}" })]);
    }
}
