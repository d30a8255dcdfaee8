using System.Diagnostics;
using MongoDB.Bson;

namespace DocSql.Mql;

/// <summary>Writes the expressions of one stage as BSON.</summary>
internal sealed class ExprWriter(EngineProfile engine)
{
    private readonly Dictionary<Variable, string> _names = [];

    public EngineProfile Engine => engine;

    /// <summary>For the value of a field in <c>$project</c>, where a bare number or boolean would be a flag.</summary>
    public BsonValue WriteField(Expr expression) =>
        expression is Constant constant ? new BsonDocument("$literal", constant.Value) : Write(expression);

    /// <summary>For the input of an accumulator, where DocumentDB would cut a bare fraction to an integer.</summary>
    public BsonValue WriteInput(Expr expression) =>
        expression is Constant { Value.IsInt32: false } ? WriteField(expression) : Write(expression);

    public BsonValue Write(Expr expression) => WritePart(engine.Adapt(expression));

    private BsonValue WritePart(Expr expression) => expression switch
    {
        { Obstacle: { } obstacle } => throw new UnreachableException($"Lowered in spite of: {obstacle}"),
        Constant { Value: var value } => NeedsQuoting(value) ? new BsonDocument("$literal", value) : value,
        PathExpr { Root: null, Names: [] } => "$$ROOT",
        PathExpr { Root: null } path => $"${path.Dotted}",
        PathExpr { Root: { } root } path => string.Join('.', [$"$${NameOf(root)}", .. path.Names]),
        Declaration declaration => NameOf(declaration.Variable),
        ArrayExpr array => new BsonArray(array.Items.Select(WritePart)),
        ObjectExpr document =>
            new BsonDocument(document.Fields.Select(field => new BsonElement(field.Name, WritePart(field.Value)))),
        LetExpr let => new BsonDocument("$let", new BsonDocument
        {
            ["vars"] = new BsonDocument(NameOf(let.Variable), WritePart(let.Value)),
            ["in"] = WritePart(let.Body),
        }),
        _ => throw new UnreachableException(),
    };

    private static bool NeedsQuoting(BsonValue value) => value switch
    {
        BsonString text => text.Value.StartsWith('$'),
        BsonArray items => items.Any(NeedsQuoting),
        _ => value.IsBsonDocument,
    };

    private string NameOf(Variable variable)
    {
        _names.TryAdd(variable, variable.FixedName ?? $"v{_names.Count + 1}");
        return _names[variable];
    }
}
