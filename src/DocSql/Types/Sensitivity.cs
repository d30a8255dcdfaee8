namespace DocSql.Types;

/// <summary>Why a value or a row is sensitive: where that began, and one route by which it got here.</summary>
internal sealed record Sensitivity(string Source, Seq<string> Route = default)
{
    public Sensitivity Via(string step) =>
        Route is [.., var last] && last == step ? this : this with { Route = [.. Route, step] };

    public override string ToString() => Route is [] ? Source : $"{Source}, through {string.Join(", then ", Route)}";
}
