using DocSql.Algebra;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Binding;

/// <summary>Collects the window functions of one SELECT. Those over the same window share a step of the plan.</summary>
internal sealed class Windowing(Seq<(Name Name, WindowSpec Spec)> named)
{
    private List<Window> _windows = [];

    /// <summary>Merges a window with the named one that it builds on.</summary>
    public WindowSpec Resolve(WindowSpec spec) => Resolve(spec, named);

    public ColumnRef Add(Seq<Scalar> partition, Seq<OrderKey> order, WindowCall call)
    {
        var at = _windows.FindIndex(window => window.Partition == partition && window.Order == order);
        if (at < 0)
            _windows.Add(new(Values.OneRow, partition, order, [call]));
        else if (_windows[at].Calls.FirstOrDefault(other => other with { Column = call.Column } == call) is { } same)
            return same.Column.Ref;
        else
            _windows[at] = _windows[at] with { Calls = [.. _windows[at].Calls, call] };
        return call.Column.Ref;
    }

    public void Restate(Func<Scalar, Scalar> restate) =>
        _windows = _windows.ConvertAll(window => (Window)window.MapScalars(restate));

    public Rel Over(Rel input) => _windows.Aggregate(input, (plan, window) => window with { Input = plan });

    private static WindowSpec Resolve(WindowSpec spec, Seq<(Name Name, WindowSpec Spec)> known)
    {
        if (spec.Base is not { } name)
            return spec;
        if (name.Matches(known.Index(), entry => entry.Item.Name.Text) is not [var (at, found)])
            throw name.Span.Error(SqlStates.BadWindow, $"There is no one window {name}. Define it once, in a WINDOW clause.");

        var basis = Resolve(found.Spec, known[..at]);
        var onlyAdds = spec.PartitionBy is []
            && (spec.OrderBy is [] || basis.OrderBy is [])
            && (spec.Frame is null || basis.Frame is null);
        return onlyAdds
            ? basis with { OrderBy = [.. basis.OrderBy, .. spec.OrderBy], Frame = spec.Frame ?? basis.Frame }
            : throw name.Span.Error(SqlStates.BadWindow, $"A window can only add the ORDER BY or the frame that {name} lacks.");
    }
}
