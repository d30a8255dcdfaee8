using DocSql.Algebra;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>Runs unions, repeats and recursions.</summary>
internal static class SetOperators
{
    private const int MaxRounds = 1_000_000;

    public static Operator Union(Compiler compiler, Union union)
    {
        var arms = union.Arms.Map(arm => Into(compiler, arm, union.Columns));
        return row => arms.SelectMany(arm => arm(row));
    }

    public static Operator Repeat(Compiler compiler, Repeat repeat, IEnumerable<ColumnRef> needed)
    {
        var (input, count) = (compiler.Compile(repeat.Input, repeat.Needs(needed)), compiler.Compile(repeat.Count));
        int Copies(Value[] row) => int.CreateSaturating(Math.Max(0, count(row).AsInteger));

        return row => input(row).SelectMany(wait => Enumerable.Repeat(wait, wait is null ? Copies(row) : 1));
    }

    public static Operator Work(Compiler compiler, WorkTable work)
    {
        var (slots, rows) = (work.Columns.Select(column => compiler.Slot(column.Ref)).ToArray(), compiler.RowsOf(work));
        return row => rows.Select(DocumentCursor? (values) =>
        {
            compiler.Run.Watch.Step();
            HeldRows.Restore(slots, values, row);
            return null;
        });
    }

    public static Operator Recursion(Compiler compiler, Recursion recursion)
    {
        var (seed, step) = (Into(compiler, recursion.Seed, recursion.Columns), Into(compiler, recursion.Step, recursion.Columns));
        var slots = recursion.Columns.Select(column => compiler.Slot(column.Ref)).ToArray();
        var latest = compiler.RowsOf(recursion.Work);
        return Rows;

        IEnumerable<DocumentCursor?> Rows(Value[] row)
        {
            using var memory = compiler.NewAllowance();
            var seen = new HashSet<Value[]>(HeldRows.Comparer);
            for (var round = 0; round == 0 || latest is not []; round++)
            {
                if (round > MaxRounds)
                    throw TooManyRounds();

                List<Value[]> next = [];
                foreach (var wait in (round == 0 ? seed : step)(row))
                {
                    if (wait is null)
                    {
                        var values = HeldRows.Save(slots, row);
                        if (recursion.IsDistinct && !seen.Add(values))
                            continue;
                        memory.Take(HeldRows.SizeOf(values));
                        next.Add(values);
                    }

                    yield return wait;
                }

                memory.Take(recursion.IsDistinct || round == 0 ? 0 : -latest.Sum(values => HeldRows.SizeOf(values)));
                latest.Clear();
                latest.AddRange(next);
            }
        }
    }

    private static DocSqlException TooManyRounds() =>
        new(SqlStates.PastLimit, $"A recursive query went on for {MaxRounds:D} rounds. Give it a WHERE that ends it.");

    private static Operator Into(Compiler compiler, Rel arm, Seq<Column> columns)
    {
        var copies = columns.Zip(arm.Output, (column, source) => new Definition(column, source.Ref));
        return compiler.Compile(new Project(arm, [.. copies]), new HashSet<ColumnRef>());
    }
}
