using System.Runtime.CompilerServices;
using System.Text;
using DocSql.Bson;
using DocSql.Sources;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Execution;

/// <summary>Fills slots from the fields of a stored value, in one pass over its bytes. It serves one thread.</summary>
internal sealed class FieldReader
{
    private readonly byte[] _name;
    private readonly FieldTarget[] _targets;
    private readonly FieldReader[] _children;
    private readonly int[] _allSlots;

    public FieldReader(IEnumerable<(Seq<string> Path, FieldTarget Target)> fields, string name = "")
    {
        var (here, below) = fields.Partition(field => field.Path is []);
        _name = Encoding.UTF8.GetBytes(name);

        // No stored name holds either byte, but a 0 would be taken for the end of one.
        _name.AsSpan().Replace((byte)0, byte.MaxValue);
        _targets = [.. here.Select(field => field.Target)];
        _allSlots = [.. here.Concat(below).Select(field => field.Target.Slot)];
        var byName = below.GroupBy(field => field.Path[0], field => field with { Path = field.Path[1..] });
        _children = [.. byName.Select(group => new FieldReader(group, group.Key))];
    }

    private FieldReader(FieldReader other) => (_name, _targets, _allSlots, _children) =
        (other._name, other._targets, other._allSlots, Array.ConvertAll(other._children, child => child.Copy()));

    /// <summary>The fields that it looks into. Null when it takes the value whole.</summary>
    public FieldChoice? Choice => _targets is [] ? new(_children.Select(child => child._name)) : null;

    /// <summary>One for another thread. Reading changes only the order of the children.</summary>
    public FieldReader Copy() => _children is [] ? this : new(this);

    public void Clear(Value[] row)
    {
        foreach (var slot in _allSlots)
            row[slot] = Value.Null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(RawValue value, Value[] row)
    {
        foreach (ref readonly var target in _targets.AsSpan())
            target.Write(value, row);
        if (_children.Length > 0)
            ReadFields(value, row);
    }

    private void ReadFields(RawValue value, Value[] row)
    {
        // Documents mostly repeat one order of fields, so each is first taken for the one that followed last time.
        var (fields, found) = (new RawElements(value), 0);
        while (value.Type == BsonType.Document && found < _children.Length)
        {
            if (!fields.MoveTo(_children[found]._name))
            {
                if (!fields.MoveNext())
                    break;
                if (!TryExpect(fields.Name, found))
                    continue;
            }

            _children[found++].Read(fields.Current, row);
        }

        for (; found < _children.Length; found++)
            _children[found].Clear(row);
    }

    /// <summary>Moves the child of that name to the front of those that are not yet found.</summary>
    private bool TryExpect(ReadOnlySpan<byte> name, int found)
    {
        for (var at = found + 1; at < _children.Length; at++)
        {
            if (name.SequenceEqual(_children[at]._name))
            {
                var child = _children[at];
                Array.Copy(_children, found, _children, found + 1, at - found);
                _children[found] = child;
                return true;
            }
        }

        return false;
    }
}
