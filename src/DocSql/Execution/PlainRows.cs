using DocSql.Algebra;
using DocSql.Pipelines;
using DocSql.Sources;
using DocSql.Types;

namespace DocSql.Execution;

/// <summary>
/// The commonest plan: a pipeline whose fields only need their types. It is compiled once for all its runs, and reads each
/// field straight into its column. It is shared between threads.
/// </summary>
internal sealed class PlainRows
{
    // On a shorter page, learning the layout would cost more than it saves.
    private const int RowsBeforeLayout = 50;

    private readonly Seq<(Seq<string> Path, FieldTarget Target)> _fields;
    private readonly FieldReader _reader;
    private readonly (int Column, Decode Decode)[] _decodes;

    private PlainRows(Seq<Scalar> values, Seq<Seq<string>> paths)
    {
        _fields = [.. values.Select((value, column) => (paths[column], TargetOf(value, column)))];
        _reader = new(_fields);
        _decodes = [.. values.Index().Where(each => each.Item is Decode).Select(each => (each.Index, (Decode)each.Item))];
        Slots = [.. Enumerable.Range(0, values.Count)];
    }

    /// <summary>The slot of each column.</summary>
    public int[] Slots { get; }

    /// <summary>Null for a plan of any other shape.</summary>
    public static PlainRows? Of(Rel plan)
    {
        if (QueryOf(plan) is not { RowIfEmpty: null } query)
            return null;

        var places = query.Fields.ToDictionary(field => field.Value, field => field.Path);
        Seq<Scalar> values =
            plan is Project project ? project.Items.Map(item => item.Value) : [.. plan.Output.Select(column => column.Ref)];
        var fields = values.Map(value => (value is Decode { Column.IsQuiet: false } decode ? decode.Stored : value) as ColumnRef);
        return fields.All(field => field is not null && places.ContainsKey(field))
            ? new(values, fields.Map(field => places[field!]))
            : null;
    }

    /// <param name="run">The execution.</param>
    /// <param name="plan">The one that this was made of, or one that differs only in the documents that it chooses.</param>
    /// <param name="row">Holds the <see cref="Slots"/>.</param>
    public IEnumerable<DocumentCursor?> Read(Run run, Rel plan, Value[] row)
    {
        var (cursor, reader) = (run.Open(QueryOf(plan)!), _reader.Copy());
        while (cursor.HasMorePages)
        {
            yield return cursor;
            FixedLayout? layout = null;
            for (var count = 0; cursor.TryNext(out var document); count++)
            {
                if (count == RowsBeforeLayout)
                    layout = FixedLayout.Of(document, _fields);
                if (layout?.TryRead(document, row) != true)
                    reader.Read(document, row);
                Settle(run, row);
                yield return null;
            }
        }
    }

    private static ServerQuery? QueryOf(Rel plan) => (plan is Project project ? project.Input : plan) as ServerQuery;

    private static FieldTarget TargetOf(Scalar value, int column) =>
        new(column, value.Type.Base) { KeepsMisfits = value is Decode };

    private void Settle(Run run, Value[] row)
    {
        foreach (var (column, decode) in _decodes)
        {
            if (row[column].Kind is ValueKind.Null or ValueKind.Stored)
                row[column] = run.Decode(decode, row[column]);
        }
    }
}
