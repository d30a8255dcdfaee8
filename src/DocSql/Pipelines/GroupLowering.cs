using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Mql;
using DocSql.Types;
using MongoDB.Bson;

using static DocSql.Mql.Ops;

namespace DocSql.Pipelines;

/// <summary>
/// Lowers an <see cref="Aggregate"/> to <c>$group</c>. DISTINCT takes two of them: the first makes a group of each value,
/// since a set of them all might not fit in a document.
/// </summary>
internal sealed class GroupLowering(Aggregate aggregate, Pipeline input)
{
    private static readonly PathExpr Id = PathExpr.Document["_id"];

    private readonly Translator _translator = new(input);
    private readonly OrderedDictionary<Accumulation, string> _partials = [];
    private readonly OrderedDictionary<Accumulation, string> _originals = [];
    private readonly OrderedDictionary<Accumulation, string> _finals = [];
    private readonly List<Scalar> _distinct =
        [.. aggregate.Calls.Where(call => call.IsDistinct).Select(call => call.Argument).Distinct()];

    /// <summary>A lone column under DISTINCT is grouped as it is stored, and then each of its values is checked once.</summary>
    private (Decode Value, PathExpr Stored)? CheckedAfterGrouping =>
        _distinct is [Decode only] && !_translator.NeedsHashable(only) && input.AsStored(only) is var (stored, _)
            ? (only, stored)
            : null;

    public static Pipeline Lower(Aggregate aggregate, Pipeline input)
    {
        var (lean, prepared) = SharedValues.Extract(aggregate, input);
        return new GroupLowering(lean, prepared).Lower();
    }

    private Pipeline Lower()
    {
        var keys = aggregate.Keys.Map(key => KeyOf(key.Value));
        var key =
            keys switch { [] => Null, [var only] => only, _ => Obj([.. keys.Select((part, at) => ($"k{at}", Quoted(part)))]) };

        var output = input.WithoutColumns();
        foreach (var (at, definition) in aggregate.Keys.Index())
        {
            var field = _translator.NeedsHashable(definition.Value) ? Accumulate(Original(definition.Value))
                : keys.Count == 1 ? Id
                : Id[$"k{at}"];
            output = output.With(definition.Column, ServerDecoding.FromKey(field, _translator.Term(definition.Value).KeyTypes));
        }

        foreach (var call in aggregate.Calls)
            output = output.With(call.Column, Result(call));

        return _distinct is []
            ? output.Then(new GroupStage(key, Fields(_finals)))
            : output.Then([.. ByDistinctValue(key), new GroupStage(keys is [] ? Null : Id["k"], Fields(_finals))]);
    }

    private static Seq<(string Name, Accumulation Value)> Fields(OrderedDictionary<Accumulation, string> accumulations) =>
        [.. accumulations.Select(entry => (entry.Value, entry.Key))];

    // MongoDB would take a bare number or boolean in a key for the flag of a projection.
    private static Expr Quoted(Expr part) => part is Constant { Value: { IsNumeric: true } or BsonBoolean } ? OrNull(part) : part;

    // Within an object, missing and null would be different keys.
    private Expr KeyOf(Scalar value) => _translator.NeedsHashable(value) ? NumberCasts.Unpadded(_translator.Value(value))
        : value is Decode { Type.Base: not BaseType.Mixed } || !value.Type.IsNullable ? _translator.Term(value).Key
        : OrNull(_translator.Term(value).Key);

    /// <summary>A decimal with the places that it was stored with, which its key has lost.</summary>
    private Accumulation Original(Scalar value) => new("$min", _translator.Value(value));

    private Expr Accumulate(Accumulation accumulation) => _distinct is [] ? Field(_finals, accumulation)
        : accumulation.IsMergeable ? Field(_finals, accumulation with { Input = Field(_partials, accumulation) })
        : Unsupported("this aggregate beside one with DISTINCT");

    private Term Result(AggregateCall call)
    {
        if (call.Order is not [])
            return new(Unsupported("ORDER BY within an aggregate"));
        if (call.IsDistinct)
            return DistinctResult(call);
        if (call.Function == AggregateFunction.Count)
            return new(Accumulate(new("$sum", If(_translator.Test(call.Argument.IsNotNull), 1, 0))));

        var argument = _translator.Term(call.Argument);
        if (call.Function.Picks)
            return ServerDecoding.FromKey(call.Function.Lower(argument.Key, Accumulate), argument.KeyTypes);

        // The sum checks each value, so the count beside it need not.
        var counting = AggregateFunction.Counting(argument.Value);
        var plain = input.AsStored(call.Argument) is var (stored, _) ? AggregateFunction.Counting(stored) : counting;
        return new(call.Function.Lower(argument.Value, each => Accumulate(each == counting ? plain : each)));
    }

    private Term DistinctResult(AggregateCall call)
    {
        Expr key = _distinct is [_] ? Id["v"] : Id["d"][$"v{_distinct.IndexOf(call.Argument)}"];
        if (CheckedAfterGrouping is { } read)
            key = ServerDecoding.Read(read.Value, key, input.Context.Engine).Value;
        if (_translator.NeedsHashable(call.Argument) && call.Function != AggregateFunction.Count)
            key = If(IsNull(key), Null, Field(_originals, Original(call.Argument)));

        var value = ServerDecoding.FromKey(key, _translator.Term(call.Argument).KeyTypes);
        var argument = call.Function == AggregateFunction.Count ? value.Key : value.Value;
        return new(call.Function.Lower(argument, each => Field(_finals, each)));
    }

    private Seq<Stage> ByDistinctValue(Expr key)
    {
        if (_distinct is [var only])
        {
            var value = CheckedAfterGrouping?.Stored ?? KeyOf(only);
            return [new GroupStage(Obj(("k", Quoted(key)), ("v", Quoted(value))), [.. Fields(_partials), .. Fields(_originals)])];
        }

        Seq<Expr> values = [.. _distinct.Select((argument, at) => Obj(($"v{at}", KeyOf(argument))))];

        // Each row is repeated for each argument. The other aggregates count only its first copy.
        var (copy, number) = (PathExpr.Document[input.Context.NewField()], PathExpr.Document[input.Context.NewField()]);
        Accumulation OfFirstCopy(Accumulation each) => each with { Input = If(Eq(number, 0), each.Input, Null) };

        var partials = Fields(_partials).Map(field => (field.Name, OfFirstCopy(field.Value)));
        return
        [
            new AddFieldsStage([(copy.Dotted, List(values))]),
            new UnwindStage(copy, number.Dotted),
            new GroupStage(Obj(("k", key), ("d", copy)), [.. partials, .. Fields(_originals)]),
        ];
    }

    private PathExpr Field(OrderedDictionary<Accumulation, string> fields, Accumulation accumulation)
    {
        if (!fields.TryGetValue(accumulation, out var name))
            fields[accumulation] = name = input.Context.NewField();
        return PathExpr.Document[name];
    }
}
