using DocSql.Algebra;
using DocSql.Pipelines;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>The operators that rows come from.</summary>
internal static class Scans
{
    public static Operator Constant(Compiler compiler, Values values)
    {
        var slots = values.Columns.Map(column => compiler.Slot(column.Ref));
        return row => values.Rows.Select(DocumentCursor? (constants) =>
        {
            for (var i = 0; i < slots.Count; i++)
                row[slots[i]] = constants[i];
            return null;
        });
    }

    public static Operator Collection(Compiler compiler, Scan scan, IEnumerable<ColumnRef> needed)
    {
        var reader = compiler.ReaderOf(scan.Document, needed);
        return row => Read(compiler, compiler.Run.Open(scan.Collection, reader.Choice), reader, row);
    }

    public static Operator Server(Compiler compiler, ServerQuery query)
    {
        var reader = new FieldReader(
            query.Fields.Select(field => (field.Path, new FieldTarget(compiler.Slot(field.Value), field.Value.Type.Base))));
        var ifEmpty = query.RowIfEmpty?.Select(entry => (Slot: compiler.Slot(entry.Key.Ref), entry.Value)).ToList();
        return ifEmpty is null ? Documents : AtLeastOne;

        IEnumerable<DocumentCursor?> Documents(Value[] row) => Read(compiler, compiler.Run.Open(query), reader, row);

        IEnumerable<DocumentCursor?> AtLeastOne(Value[] row)
        {
            var isEmpty = true;
            foreach (var wait in Documents(row))
            {
                isEmpty &= wait is not null;
                yield return wait;
            }

            if (isEmpty)
            {
                compiler.Meter?.Of(query)?.StandIns += 1;
                ifEmpty.ForEach(entry => row[entry.Slot] = entry.Value);
                yield return null;
            }
        }
    }

    private static IEnumerable<DocumentCursor?> Read(Compiler compiler, DocumentCursor cursor, FieldReader reader, Value[] row)
    {
        while (cursor.HasMorePages)
        {
            yield return cursor;
            while (cursor.TryNext(out var document))
            {
                compiler.Run.Watch.Step();
                reader.Read(document, row);
                yield return null;
            }
        }
    }
}
