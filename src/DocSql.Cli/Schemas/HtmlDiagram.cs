using System.Xml.Linq;
using DocSql.Catalog;
using DocSql.Cli.Output;
using DocSql.Types;
using Spectre.Console;

namespace DocSql.Cli.Schemas;

/// <summary>
/// An entity diagram as one page, with no script and nothing to fetch. Each table lies to the right of its parent.
/// </summary>
internal sealed class HtmlDiagram
{
    private const int Letter = 8, Line = 20, Gap = 24, Gutter = 90, MaxLetters = 48;

    private const string Style = """
        body { margin: 24px; font: 15px system-ui, sans-serif; color: #1f2933; background: #f7f8fa }
        svg text { font: 13px ui-monospace, Consolas, monospace; fill: #1f2933; white-space: pre }
        rect { fill: #fff; stroke: #9aa5b1 } rect.head { fill: #27496d; stroke: #27496d } g:hover rect { stroke: #d9480f }
        svg text.head { fill: #fff; font-weight: bold } svg text.key { font-weight: bold }
        svg text.type { fill: #616e7c; text-anchor: end }
        path { fill: none; stroke: #7b8794; stroke-width: 1.5 } path.reference { stroke: #d9480f; stroke-dasharray: 5 4 }
        """;

    private readonly ILookup<string?, TableMapping> _children;
    private readonly List<Box> _boxes = [];

    private HtmlDiagram(Seq<TableMapping> tables)
    {
        _children = SchemaTree.ChildrenIn(tables);
        _ = _children[null].Aggregate(Gap, (top, root) => Place(root, Gutter, top) + Gap);
    }

    public static string Page(string title, Seq<TableMapping> tables, List<Reference> references) =>
        "<!DOCTYPE html>\n" + new XElement(
        "html",
        new XAttribute("lang", "en"),
        new XElement(
            "head",
            new XElement("meta", new XAttribute("charset", "utf-8")),
            new XElement("title", Shown(title)),
            new XElement("style", Style)),
        new XElement(
            "body",
            new XElement("h1", Shown(title)),
            new XElement(
                "p", "Keys are bold. A solid line leads to a nested table: 1 for an object, * for an array or a map. "
                    + "A dashed line is a reference."),
            new HtmlDiagram(tables).Drawing(references))) + "\n";

    // XML cannot hold the two noncharacters.
    private static string Shown(string name) => Escapes.Visible(name).Replace('\uFFFE', '\uFFFD').Replace('\uFFFF', '\uFFFD');

    private static string Short(string name) =>
        Shown(name).EnumerateRunes().ToList() is { Count: > MaxLetters } letters
            ? $"{string.Concat(letters[..(MaxLetters - 1)])}…"
            : Shown(name);

    private static XElement Shape(string tag, string? style, params Seq<(string Name, object Value)> attributes) =>
        new(tag, style is null ? null : new XAttribute("class", style),
            attributes.Select(each => new XAttribute(each.Name, each.Value)));

    private static XElement Text(string? style, int x, int y, string text)
    {
        var element = Shape("text", style, ("x", x), ("y", y + 5));
        element.Add(Short(text), Short(text) == Shown(text) ? null : new XElement("title", Shown(text)));
        return element;
    }

    private static XElement Curve(string? style, (int X, int Y) from, int leaves, int arrives, (int X, int Y) to) => Shape(
        "path", style,
        ("d", FormattableString.Invariant($"M{from.X} {from.Y} C{leaves} {from.Y} {arrives} {to.Y} {to.X} {to.Y}")));

    private static XElement Draw(Box box) => new(
        "g",
        Shape("rect", null, ("x", box.X), ("y", box.Y), ("width", box.Width), ("height", box.Bottom - box.Y), ("rx", 4)),
        Shape("rect", "head", ("x", box.X), ("y", box.Y), ("width", box.Width), ("height", Line + 4), ("rx", 4)),
        Text("head", box.X + Letter, box.Head, box.Table.Name),
        box.Table.Columns.Select(column => new[]
        {
            Text(column.KeyLevel is null ? null : "key", box.X + Letter, box.RowOf(column.Name), column.Name),
            Text("type", box.Right - Letter, box.RowOf(column.Name), column.Type.Base.SqlName),
        }));

    /// <returns>The bottom of it and of all below it.</returns>
    private int Place(TableMapping table, int x, int y)
    {
        var letters =
            table.Columns.Select(column => Short(column.Name).GetCellWidth() + 11).Append(Short(table.Name).GetCellWidth()).Max();
        var box = new Box(table, x, y, (letters + 2) * Letter);
        _boxes.Add(box);
        return Math.Max(box.Bottom,
            _children[table.Name].Aggregate(y - Gap, (bottom, child) => Place(child, box.Right + Gutter, bottom + Gap)));
    }

    private XElement Drawing(List<Reference> references)
    {
        var boxes = _boxes.ToDictionary(box => box.Table.Name);
        var nesting =
            from parent in _boxes
            from child in _children[parent.Table.Name].Select(table => boxes[table.Name])
            select new[]
            {
                Curve(null, (parent.Right, parent.Head), child.X - Gutter / 4, parent.Right + Gutter / 4, (child.X, child.Head)),
                Text("type", child.X - 4, child.Head - 9,
                    child.Table.Path.Arrays.Count > parent.Table.Path.Arrays.Count ? "*" : "1"),
            };
        var lookups =
            from reference in references
            let child = boxes[reference.Table]
            let parent = boxes[reference.Parent]
            let end = child.X > parent.X ? (X: parent.Right, Turn: parent.Right + Gutter) : (X: parent.X, Turn: parent.X - Gutter)
            select Curve(
                "reference", (child.X, child.RowOf(reference.Column)), child.X - Gutter, end.Turn,
                (end.X, parent.RowOf(reference.Key)));

        var drawing = Shape(
            "svg", null, ("width", _boxes.Select(box => box.Right).DefaultIfEmpty().Max() + Gap),
            ("height", _boxes.Select(box => box.Bottom).DefaultIfEmpty().Max() + Gap));
        drawing.Add(nesting, _boxes.Select(Draw), lookups);
        return drawing;
    }

    private sealed record Box(TableMapping Table, int X, int Y, int Width)
    {
        public int Right => X + Width;

        public int Bottom => Y + (Table.Columns.Count + 1) * Line + 10;

        public int Head => Y + Line / 2 + 2;

        public int RowOf(string column) => Head + 4 + (Table.Columns.TakeWhile(other => other.Name != column).Count() + 1) * Line;
    }
}
