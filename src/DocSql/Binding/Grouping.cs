using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Collects the keys and aggregates of one SELECT, and restates its expressions over the groups.</summary>
internal sealed class Grouping
{
    private readonly OrderedDictionary<Scalar, Column> _keys = [];
    private readonly List<AggregateCall> _calls = [];
    private readonly List<(Column Column, Seq<Scalar> Keys)> _indicators = [];
    private readonly Dictionary<Column, Span> _firstUse = [];
    private Seq<Seq<Scalar>> _sets = [[]];

    /// <summary>Whether the rows may go to the anonymizer, which can make any key and any aggregate but a count NULL.</summary>
    public bool IsOfPeople { get; set; }

    public bool HasAggregates => _calls is not [];

    /// <summary>Whether a group can be empty, which only that of a set without keys can.</summary>
    public bool MayBeEmpty => _sets.Contains([]);

    /// <summary>Whether a key can be NULL for being left out of a set, which is not known of it until it is restated.</summary>
    public bool HasSeveralSets => _sets.Count > 1;

    /// <summary>What tells values apart in GROUP BY and DISTINCT.</summary>
    public static Scalar KeyOf(Scalar value) => value.Type.Base == BaseType.Mixed ? MixedValues.GroupKey.Of(value) : value;

    public void GroupBy(Seq<Seq<Scalar>> sets)
    {
        _sets = sets;
        foreach (var key in sets.SelectMany(set => set))
            _keys.TryAdd(key, new(PlanText.Describe(key), key.Type.OrNull(IsOfPeople || !IsInEverySet(key))));
    }

    public bool IsInEverySet(Scalar key) => _sets.All(set => set.Contains(key));

    public void NoteUse(Scalar value, Span span)
    {
        foreach (var reference in value.References)
            _firstUse.TryAdd(reference.Column, span);
    }

    /// <summary>Gives the column of an equal call, if there is one.</summary>
    public ColumnRef Add(AggregateCall call)
    {
        if (_calls.Find(other => other with { Column = call.Column } == call) is { } same)
            return same.Column.Ref with { Type = call.Column.Type };

        _calls.Add(call);
        return call.Column.Ref;
    }

    /// <summary>GROUPING: a bit for each key, set in the rows that are not grouped by it.</summary>
    public ColumnRef Indicate(Seq<Operand> keys)
    {
        if (keys.FirstOrDefault(key => !_keys.ContainsKey(key.Value)) is { } stray)
            throw stray.Span.Error(SqlStates.Grouping, "GROUPING takes only what is in GROUP BY.");

        var values = keys.Map(key => key.Value);
        if (!_indicators.Exists(known => known.Keys == values))
            _indicators.Add((new("GROUPING", new(BaseType.Integer, IsNullable: false)), values));
        return _indicators.Find(known => known.Keys == values).Column.Ref;
    }

    /// <summary>The same value, computed from a group.</summary>
    /// <param name="value">Bound over the rows.</param>
    /// <param name="rowColumns">The columns of those rows.</param>
    /// <param name="onUngrouped">Told of such a column that is no key. It throws, unless a group has one value of it.</param>
    public Scalar Restate(Scalar value, IReadOnlySet<Column> rowColumns, Action<Column, Span?> onUngrouped)
    {
        if (_keys.TryGetValue(value, out var key) && (value is not (Literal or Parameter) || !IsInEverySet(value)))
            return key.Ref;
        if (value is ColumnRef reference && rowColumns.Contains(reference.Column))
        {
            onUngrouped(reference.Column, _firstUse.TryGetValue(reference.Column, out var span) ? span : null);
            if (!IsOfPeople)
                return Add(Least(new(reference.Column.Name, reference.Type), reference));

            // The least of its values would get noise.
            GroupBy(_sets.Map<Seq<Scalar>>(set => [.. set, reference]));
            return _keys[reference].Ref;
        }

        var operands = value.Operands.Map(operand => Restate(operand, rowColumns, onUngrouped));
        var gainsNull = operands.Zip(value.Operands).Any(pair => pair.First.Type.IsNullable && !pair.Second.Type.IsNullable)
            && (value is not Call call || call.Function.Of(operands).Type.IsNullable);
        return operands is [] ? value : value.WithOperands(operands) with { Type = value.Type.OrNull(gainsNull) };
    }

    /// <summary>Several sets are grouped one after the other, so that each can be a pipeline.</summary>
    public Rel Over(Rel input)
    {
        if (_sets is [var only] && _indicators is [])
            return GroupedBy(input, only, column => column);

        Seq<Column> columns =
            [.. _keys.Values, .. _calls.Select(call => call.Column), .. _indicators.Select(indicator => indicator.Column)];
        return new Union(_sets.Map<Rel>(Arm), columns);

        Project Arm(Seq<Scalar> set)
        {
            Scalar Bits(Seq<Scalar> keys) =>
                Literals.Integer(keys.Aggregate(0L, (bits, key) => 2 * bits + (set.Contains(key) ? 0 : 1)));

            var values = _indicators.ToDictionary(indicator => indicator.Column, indicator => Bits(indicator.Keys));
            var groups = GroupedBy(
                input, set, column => ((ColumnRef)(values[column] = new Column(column.Name, column.Type).Ref)).Column);
            return new(groups, columns.Map(column =>
                Definition.Of(column.Name, values.GetValueOrDefault(column, Literal.Null(column.Type.Base)))));
        }
    }

    private static AggregateCall Least(Column column, Scalar value) =>
        new(column, AggregateFunction.Min(value.Type.Base), value, IsDistinct: false);

    // A group of a mixed field is stood for by its least member, which still has a type to be sorted by.
    private Aggregate GroupedBy(Rel input, Seq<Scalar> set, Func<Column, Column> output)
    {
        var (mixed, plain) = set.Distinct().Partition(key => key.Type.Base == BaseType.Mixed);
        var keys = plain.Select(key => new Definition(output(_keys[key]), key));
        var calls = _calls.Select(call => call with { Column = output(call.Column) });
        return new(
            input,
            [.. keys, .. mixed.Select(key => Definition.Of(_keys[key].Name, KeyOf(key)))],
            [.. calls, .. mixed.Select(key => Least(output(_keys[key]), key))]);
    }
}
