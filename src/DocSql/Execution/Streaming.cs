using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>The operators that hold no rows.</summary>
internal static class Streaming
{
    public static Operator Filter(Compiler compiler, Filter filter, IEnumerable<ColumnRef> needed)
    {
        var (input, test) = (compiler.Compile(filter.Input, filter.Needs(needed)), compiler.Compile(filter.Predicate));
        return row => input(row).Where(wait => wait is not null || test(row).IsTrue);
    }

    public static Operator Project(Compiler compiler, Project project, IEnumerable<ColumnRef> needed)
    {
        var input = compiler.Compile(project.Input, project.Needs(needed));
        var items = project.Items.Select(item => (compiler.Slot(item.Column.Ref), compiler.Compile(item.Value))).ToArray();
        return Rows;

        IEnumerable<DocumentCursor?> Rows(Value[] row)
        {
            foreach (var wait in input(row))
            {
                if (wait is null)
                {
                    foreach (var (slot, evaluate) in items)
                        row[slot] = evaluate(row);
                }

                yield return wait;
            }
        }
    }

    public static Operator Limit(Limit limit, Operator input)
    {
        return Rows;

        IEnumerable<DocumentCursor?> Rows(Value[] row)
        {
            var (skip, take) = (limit.Skip, limit.Take ?? long.MaxValue);
            foreach (var wait in take == 0 ? [] : input(row))
            {
                if (wait is null && skip-- > 0)
                    continue;

                yield return wait;
                if (wait is null && --take == 0)
                    yield break;
            }
        }
    }
}
