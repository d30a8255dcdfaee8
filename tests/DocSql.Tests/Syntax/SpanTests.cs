using System.Collections;
using System.Runtime.CompilerServices;
using DocSql.Syntax;
using DocSql.Tests.Fuzzing;
using DocSql.Tests.Sql.Runner;

namespace DocSql.Tests.Syntax;

public sealed class SpanTests
{
    // An error is made from the span of a node, so one without it turns a mistake in the SQL into a crash.
    [Fact]
    public void Every_node_knows_where_it_was_written()
    {
        var scripts = Scene.All.SelectMany(scene => scene.Statements.OfType<QueryRecord>())
            .Select(query => SqlParser.Read(query.Sql))
            .Concat(Scene.All.Select(scene => scene.Model).Distinct().Select(model => SqlParser.Read(model, "model.sql")));
        var nodes = scripts.SelectMany(script => NodesIn(script, "script")).ToList();
        var lost = nodes.Where(each => each.Node.Span.Source is null).Select(each => each.Place).Distinct().ToList();

        Assert.NotEmpty(nodes);
        Assert.True(lost is [], string.Join('\n', lost));
    }

    private static IEnumerable<(Node Node, string Place)> NodesIn(object? value, string place) => value switch
    {
        null or string or Span or Enum => [],
        IEnumerable items => items.Cast<object>().SelectMany(item => NodesIn(item, place)),
        ITuple tuple => Enumerable.Range(0, tuple.Length).SelectMany(at => NodesIn(tuple[at], place)),
        _ when value.GetType().Namespace != typeof(Node).Namespace => [],
        _ => value.GetType().GetProperties().Where(property => property.CanWrite)
            .SelectMany(property => NodesIn(property.GetValue(value), $"{value.GetType().Name}.{property.Name}"))
            .Concat(value is Node node ? [(node, $"{node.GetType().Name} in {place}")] : []),
    };
}
