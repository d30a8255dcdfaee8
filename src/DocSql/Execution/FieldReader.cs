using System.Text;
using DocSql.Bson;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Execution;

/// <summary>Fills slots from the fields of a stored value, in one pass over its bytes.</summary>
internal sealed class FieldReader
{
    private readonly byte[] _name;
    private readonly (int Slot, BaseType Type)[] _targets;
    private readonly FieldReader[] _children;
    private readonly int[] _allSlots;
    private bool _isFound;

    public FieldReader(IEnumerable<(Seq<string> Path, int Slot, BaseType Type)> fields, string name = "")
    {
        var (here, below) = fields.Partition(field => field.Path is []);
        _name = Encoding.UTF8.GetBytes(name);
        _targets = [.. here.Select(field => (field.Slot, field.Type))];
        _allSlots = [.. here.Concat(below).Select(field => field.Slot)];
        var byName = below.GroupBy(field => field.Path[0], field => field with { Path = field.Path[1..] });
        _children = [.. byName.Select(group => new FieldReader(group, group.Key))];
    }

    public void Clear(Value[] row)
    {
        foreach (var slot in _allSlots)
            row[slot] = Value.Null;
    }

    public void Read(RawValue value, Value[] row)
    {
        foreach (var (slot, type) in _targets)
            row[slot] = type == BaseType.Stored ? Value.Of(value) : ReadComputed(value, type);

        // Documents mostly repeat one order of fields, so the search starts after the last match.
        var (left, next) = (value.Type == BsonType.Document ? _children.Length : 0, 0);
        for (var fields = new RawElements(value); left > 0 && fields.MoveNext();)
        {
            for (var tried = 0; tried < _children.Length; tried++, next = next + 1 == _children.Length ? 0 : next + 1)
            {
                if (_children[next] is { _isFound: false } child && fields.Name.SequenceEqual(child._name))
                {
                    (child._isFound, left) = (true, left - 1);
                    child.Read(fields.Current, row);
                    break;
                }
            }
        }

        foreach (var child in _children)
        {
            if (!child._isFound)
                child.Clear(row);
            child._isFound = false;
        }
    }

    // A server holds a TIME as a number, and may hold a DOUBLE as a long.
    public static Value ReadComputed(RawValue value, BaseType type)
    {
        if (value.Type == BsonType.Int64 && type == BaseType.Double)
            return Value.Of((double)value.AsInt64);

        var read = StoredValues.Read(value, type == BaseType.Time ? BaseType.BigInt : type);
        if (read.IsNull == value.IsNull)
            return read;

        throw new DocSqlException(SqlStates.Overflow, $"The server computed a value that does not fit {type.SqlName}.")
        {
            StoppedPipeline = true,
        };
    }
}
