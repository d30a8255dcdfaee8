using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Binds a batch, or the body of a procedure. All of it is checked before any of it runs.</summary>
/// <param name="context">Its values grow as variables are declared.</param>
/// <param name="control">Null unless a sensitive value decides whether these statements run.</param>
internal sealed class StatementBinder(BindingContext context, Sensitivity? control = null)
{
    private static long s_variables;

    private readonly Dictionary<string, ParameterExpression> _outputs = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<BoundStatement> _prologue = [];

    private ExpressionBinder Expressions => new(context, Scope.Empty, "a statement") { RequiresRows = true };

    public BoundBatch BindBatch(Seq<Statement> statements)
    {
        var body = Bind(statements);
        return new(
            [.. _prologue, .. body], [.. _outputs.Select(output => (output.Value, (Parameter)context.Values[output.Key]))]);
    }

    /// <summary>Declares the parameters of a procedure, with no values yet, and binds its body.</summary>
    public (Seq<BoundAssignment> Parameters, Seq<BoundStatement> Body) BindProcedure(
        CreateProcedure procedure, Seq<Sensitivity?> given = default)
    {
        var parameters = procedure.Parameters.Select((each, at) => Declare(each.Name, each.Type, given.ElementAtOrDefault(at)));
        return ([.. parameters], Bind(procedure.Body));
    }

    private static BoundQuery OneValue(Scalar value) => BoundQuery.Of(Values.OneRow, [new("value", value)], rows: null);

    private static Parameter NewVariable(string name, SqlType type) =>
        new($"{name.TrimStart('@', '$')} {Interlocked.Increment(ref s_variables):D}", type);

    private Seq<BoundStatement> Bind(Seq<Statement> statements) => [.. statements.SelectMany(statement => Bind(statement))];

    private Seq<BoundStatement> Bind(Statement statement) => statement switch
    {
        QueryStatement select => [Select(select.Query, QueryMode.Run)],
        Explain explain => [Select(explain.Query, explain.Analyze ? QueryMode.Analyze : QueryMode.Explain)],
        Describe describe =>
            [new BoundListing(Listings.Result(QueryBinder.Bind(context, describe.Query)), control, statement.Span)],
        ShowTables => [new BoundListing(Listings.Tables(context), control, statement.Span)],
        ShowColumns show when Listings.Everything(context, show.Table) is var all =>
            [new BoundListing(Listings.Columns(all), control, statement.Span) { Described = all.Columns }],
        DeclareVariables declaration => [.. declaration.Names.Select(name => Declare(name, declaration.Type))],
        Assignment assignment => [Assign(assignment.Target, Expressions.Bind(assignment.Value))],
        IfStatement choice => If(choice.Branches, choice.Else),
        CallStatement call => Call(call),
        SetOption option => throw option.Span.Error(SqlStates.Syntax, "A variable is set with :=. Options are set in the model."),
        _ => throw statement.Span.Error(SqlStates.NotSupported, "This can be declared only at the top level of a model file."),
    };

    private BoundSelect Select(Query query, QueryMode mode)
    {
        var bound = QueryBinder.Bind(context, query);
        bound = context.Dialect?.Finish(context, bound) ?? bound;
        return new(control is null ? bound : BoundQuery.Of(bound.Plan, bound.Values, control), mode, query.Span);
    }

    // What is declared under a sensitive IF cannot be seen outside it, so it may hold anything.
    private BoundAssignment Declare(Name name, Declared declared, Sensitivity? given = null)
    {
        if (context.Values.ContainsKey(name.Text) || name.Text is ['@' or '$', ..])
            throw name.Span.Error(SqlStates.DuplicateName, $"The name {name} is taken. Choose another.");

        var type = context.Declarations.Resolve(declared, $"the variable {name}").Tainted(control);
        var cause = type.Sensitivity is null ? null : given?.Via($"the variable {name}") ?? type.Sensitivity;
        var variable = NewVariable(name.Text, type with { Sensitivity = cause });
        Remember(name.Text, variable);
        return new(variable, OneValue(Variables.Initial(type)));
    }

    private void Remember(string name, Parameter variable) =>
        context = context with { Values = context.Values.SetItem(name, variable) };

    private BoundAssignment Assign(Expression target, Operand value)
    {
        var name = target switch
        {
            ParameterExpression parameter => Output(parameter, value),
            NameExpression { Parts: [{ Text: not ['@' or '$', ..] and var text }] } when context.Values.ContainsKey(text) => text,
            _ => throw target.Span.Error(SqlStates.UnknownColumn, "A variable or a parameter is needed here. DECLARE it first."),
        };

        var variable = (Parameter)context.Values[name];
        var converted = Variables.Assignable(value, variable.Type, name, control);

        // The variable is sensitive already. A refusal can now say which column it came from.
        if (value.Value.Type.Sensitivity?.Via($"the variable {name}") is { } cause)
            Remember(name, variable with { Type = variable.Type with { Sensitivity = cause } });
        return new(variable, OneValue(converted));
    }

    // From its first assignment on, a parameter is a variable. It starts as what was passed, so its type holds both.
    private string Output(ParameterExpression parameter, Operand value)
    {
        if (_outputs.TryAdd(parameter.Name, parameter))
        {
            var passed = Expressions.Bind(parameter);
            var isUnset = passed.Value.Type.IsNullable && value.Type != BaseType.Null;
            var values = Coercion.Unify([
                isUnset ? passed with { Value = Literal.Null(BaseType.Null) } : passed,
                value.Type == BaseType.Mixed ? value with { Value = value.AsText() } : value]);
            var created = NewVariable(parameter.Name, Scalars.Either(values).OrNull());
            _prologue.Add(new BoundAssignment(created, OneValue(values[0])));
            Remember(parameter.Name, created);
        }

        // It has no declaration to say so. Nothing jumps back, so what read it before this did not read a sensitive value.
        var variable = (Parameter)context.Values[parameter.Name];
        Remember(parameter.Name, variable with { Type = variable.Type.Tainted(value.Value.Type.Sensitivity ?? control) });
        return parameter.Name;
    }

    private Seq<BoundStatement> If(Seq<(Expression Test, Seq<Statement> Body)> branches, Seq<Statement> otherwise)
    {
        if (branches is [])
            return Block(otherwise);

        var (test, outer) = (Expressions.BindTest(branches[0].Test), control);
        control ??= test.Type.Sensitivity?.Via("IF");
        var choice = new BoundIf(OneValue(test), Block(branches[0].Body), If(branches[1..], otherwise));
        control = outer;
        return [choice];
    }

    private Seq<BoundStatement> Block(Seq<Statement> statements)
    {
        var before = context.Values;
        var bound = Bind(statements);
        var local = context.Values.Keys.Where(name => !before.ContainsKey(name));
        context = context with { Values = context.Values.RemoveRange(local) };
        return bound;
    }

    private Seq<BoundStatement> Call(CallStatement call)
    {
        var procedures = context.Declarations.Procedures;
        if (!procedures.TryGetValue(call.Procedure.Text, out var found))
        {
            var hint = Spelling.Suggest(
                call.Procedure.Text, procedures.Keys, " A model declares them, each before its first use.");
            throw call.Procedure.Span.Error(SqlStates.UnknownFunction, $"There is no procedure {call.Procedure}.{hint}");
        }

        var signature = found.Procedure.Parameters;
        if (signature.Count != call.Arguments.Count)
        {
            var written = string.Join(", ", signature.Select(parameter => parameter.Span.Text));
            throw call.Span.Error(SqlStates.UnknownFunction, $"{call.Procedure} takes ({written}).");
        }

        var given = call.Arguments.Map(Expressions.Bind);
        var callee = new StatementBinder(context.Within(call.Procedure, found.Earlier), control);
        var (parameters, body) = callee.BindProcedure(found.Procedure, given.Map(argument => argument.Value.Type.Sensitivity));

        BoundQuery Passed(int at) =>
            OneValue(Variables.Assignable(given[at], parameters[at].Variable.Type, signature[at].Name.Text, control));

        var entry = parameters.Select((parameter, at) => signature[at].IsIn ? parameter with { Value = Passed(at) } : parameter);
        var exit = signature.Index().Where(parameter => parameter.Item.IsOut).Select(parameter =>
            Assign(call.Arguments[parameter.Index], given[parameter.Index] with { Value = callee.ValueOf(parameter.Item.Name) }));
        return [.. entry, .. body, .. exit];
    }

    private Scalar ValueOf(Name variable) => context.Values[variable.Text];
}
