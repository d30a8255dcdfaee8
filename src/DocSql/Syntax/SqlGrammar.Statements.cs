using DocSql.Types;

namespace DocSql.Syntax;

internal sealed partial class SqlGrammar
{
    private readonly Rule<Statement> _statement = new("statement");
    private readonly Rule<Seq<Statement>> _block = new("block");
    private readonly Rule<Declared> _declared = new("declared type");
    private readonly Rule<Seq<Trait>> _traits = new("traits");

    private Rule<Seq<Statement>> DefineScript()
    {
        var (script, entries) = (new Rule<Seq<Statement>>("script"), Many(Optional(_statement), ";"));
        Add(_block, [entries], p => [.. p.Of(entries).OfType<Statement>()]);
        Add(script, _block);

        var analyze = OneOf("ANALYZE", ("", false), ("ANALYZE", true));
        Add(_statement, [_query], p => new QueryStatement(p.Of(_query)));
        Add(_statement, ["EXPLAIN", analyze, _query], p => new Explain(p.Of(_query), p.Of(analyze)));
        Add(_statement, ["DESCRIBE", _query], p => new Describe(p.Of(_query)));
        Add(_statement, ["SHOW", "TABLES"], p =>
        {
            p.State.ListsTables = true;
            return new ShowTables();
        });
        Add(
            _statement,
            ["SHOW", "COLUMNS", OneOf("FROM", ("FROM", true), ("IN", true)), _table],
            p => new ShowColumns(p.Of(_table)));
        DefineTraits();
        DefineProcedural();
        DefineModel();
        return script;
    }

    private void DefineTraits()
    {
        var (trait, column) = (new Rule<Trait>("trait"), Optional(Enclosed(_name)));
        Add(trait, ["NOT", "NULL"], _ => new("not null"));
        Add(trait, ["PRIMARY", "KEY"], _ => new("primary key"));
        Add(trait, ["REFERENCES", _table, column], p => new("references", p.Of(_table), p.Of(column)));
        Add(trait, [_parameter], p => new(p.Token(0).Value.ToLowerInvariant()));
        Add(_traits, Optional(Many(trait, separator: null)));
        Add(_declared, [_type, _traits], p => new(p.Of(_type), p.Of(_traits)));
    }

    private void DefineProcedural()
    {
        var (names, arguments) = (Many(_name), Optional(_expressions));
        Add(_statement, ["DECLARE", names, _declared], p => new DeclareVariables(p.Of(names), p.Of(_declared)));
        Add(_statement, ["SET", _qualifiedName, ":=", _expression], p =>
            new Assignment(new NameExpression(p.Of(_qualifiedName)) { Span = p.Of(_qualifiedName)[0].Span }, p.Of(_expression)));
        Add(_statement, ["SET", _parameter, ":=", _expression], p =>
            new Assignment(p.State.Parameter(p.Token(1)), p.Of(_expression)));
        Add(_statement, ["CALL", _name, "(", arguments, ")"], p => new CallStatement(p.Of(_name), p.Of(arguments)));

        var branches = new Rule<Seq<(Expression, Seq<Statement>)>>("branches");
        var end = OneOf("END IF", ("END", true), ("END IF", true));
        var elseIf = new Rule<bool>("ELSE IF");
        Add(elseIf, [_elseBeforeIf, "IF"], _ => true);
        Add(elseIf, OneOf("ELSEIF", ("ELSEIF", true), ("ELSIF", true)));
        Add(branches, ["IF", _expression, "THEN", _block], p => [(p.Of(_expression), p.Of(_block))]);
        Add(
            branches,
            [branches, elseIf, _expression, "THEN", _block],
            p => [.. p.Of(branches), (p.Of(_expression), p.Of(_block))]);
        Add(_statement, [branches, end], p => new IfStatement(p.Of(branches), []));
        Add(_statement, [branches, "ELSE", _block, end], p => new IfStatement(p.Of(branches), p.Of(_block)));
    }

    private void DefineModel()
    {
        var (member, value) = (new Rule<(Name, Expression?)>("member"), Optional(_expression, "="));
        var (members, width) = (Enclosed(Many(member)), OneOf("width", ("", ""), ("INTEGER", " INTEGER"), ("INT", " INT")));
        Add(member, [_name, value], p => (p.Of(_name), p.Of(value)));
        Add(_statement, ["DECLARE", "ENUM", _name, _name, width, members], p => new DeclareEnum(
            p.Of(_name),
            new(p.Of(_name, 1) with { Text = p.Of(_name, 1).Text + p.Of(width) }) { Span = p.Of(_name, 1).Span },
            p.Of(members)));
        Add(_statement, ["DECLARE", _name, "TYPE", _declared], p => new DeclareType(p.Of(_name), p.Of(_declared)));
        Add(_statement, ["SET", _qualifiedName, "=", _expression], p => new SetOption(p.Of(_qualifiedName), p.Of(_expression)));

        var (column, type) = (new Rule<(Name, Declared)>("column"), Optional(_type));
        var columns = Optional(Enclosed(Optional(Many(column))));
        Add(column, [_name, type, _traits], p => (p.Of(_name), new(p.Of(type), p.Of(_traits))));
        Add(
            _statement,
            ["CREATE", "TABLE", _table, columns, _traits],
            p => new CreateTable(p.Of(_table), p.Of(columns), p.Of(_traits)));
        Add(_statement, ["CREATE", "VIEW", _name, _columnNames, "AS", _query], p =>
            new CreateView(new(p.Of(_name), p.Of(_columnNames), p.Of(_query)) { Span = p.Of(_name).Span }));

        var parameter = new Rule<ProcedureParameter>("parameter");
        var mode = OneOf<(bool In, bool Out)>(
            "mode", ("", (true, false)), ("IN", (true, false)), ("OUT", (false, true)), ("INOUT", (true, true)));
        var (parameters, keyword) = (Enclosed(Optional(Many(parameter))), OneOf("PROC", ("PROC", true), ("PROCEDURE", true)));
        Add(parameter, [mode, _name, _declared], p => new(p.Of(_name), p.Of(_declared), p.Of(mode).In, p.Of(mode).Out));
        Add(_statement, ["CREATE", keyword, _name, parameters, "BEGIN", _block, "END"], p =>
            new CreateProcedure(p.Of(_name), p.Of(parameters), p.Of(_block)));
    }
}
