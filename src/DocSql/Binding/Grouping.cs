using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Collects the keys and aggregates of one SELECT, and restates its expressions over the groups.</summary>
internal sealed class Grouping
{
    private readonly List<Definition> _keys = [];
    private readonly List<AggregateCall> _calls = [];
    private readonly Dictionary<Scalar, Scalar> _grouped = [];
    private readonly Dictionary<Column, Span> _firstUse = [];

    public bool HasAggregates => _calls is not [];

    /// <summary>What tells values apart in GROUP BY and DISTINCT.</summary>
    public static Scalar KeyOf(Scalar value) => value.Type.Base == BaseType.Mixed ? MixedValues.GroupKey.Of(value) : value;

    public void NoteUse(Scalar value, Span span)
    {
        foreach (var reference in value.References)
            _firstUse.TryAdd(reference.Column, span);
    }

    public ColumnRef Add(AggregateFunction function, Scalar argument, CallExpression call) =>
        Add(function, argument, call.IsDistinct && !function.Picks, call.Span.Text);

    public void AddKey(Scalar value)
    {
        if (_grouped.ContainsKey(value))
            return;

        // A group of a mixed field is stood for by its least member, which still has a type to be sorted by.
        var name = PlanText.Describe(value);
        _keys.Add(Definition.Of(name, KeyOf(value)));
        _grouped[value] = value.Type.Base == BaseType.Mixed
            ? Add(AggregateFunction.Min(BaseType.Mixed), value, isDistinct: false, name)
            : _keys[^1].Column.Ref;
    }

    public bool IsKey(Column column) => _grouped.ContainsKey(column.Ref);

    /// <summary>The same value, computed from a group.</summary>
    /// <param name="value">Bound over the rows.</param>
    /// <param name="onUngrouped">Told of a column that is no key. It throws, unless the column may become one.</param>
    public Scalar Restate(Scalar value, Action<Column, Span?> onUngrouped) => value.Replace(node =>
    {
        if (node is ColumnRef reference && !_grouped.ContainsKey(node) && !_calls.Exists(call => call.Column == reference.Column))
        {
            onUngrouped(reference.Column, _firstUse.TryGetValue(reference.Column, out var span) ? span : null);
            AddKey(reference);
        }

        return _grouped.GetValueOrDefault(node);
    });

    public Aggregate Over(Rel input) => new(input, [.. _keys], [.. _calls]);

    private ColumnRef Add(AggregateFunction function, Scalar argument, bool isDistinct, string name)
    {
        var call = _calls.Find(other => (other.Function, other.Argument, other.IsDistinct) == (function, argument, isDistinct));
        if (call is null)
        {
            var type = function.Picks ? argument.Type : new(function.Returns, argument.Type.IsNullable);
            type = function == AggregateFunction.Count ? type with { IsNullable = false } : type.OrNull(_keys is []);
            _calls.Add(call = new(new(name, type), function, argument, isDistinct));
        }

        return call.Column.Ref;
    }
}
