using System.Text;
using DocSql.Algebra;
using DocSql.Bson;
using DocSql.Sources;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Execution;

/// <summary>Runs an <see cref="Unnest"/>.</summary>
internal sealed class Unnesting
{
    private readonly Operator _input;
    private readonly Level[] _levels;
    private readonly Evaluator _condition;
    private readonly bool _isOuter;
    private readonly Watch _watch;

    public Unnesting(Compiler compiler, Unnest unnest, IEnumerable<ColumnRef> needed)
    {
        var needs = unnest.Needs(needed);
        _input = compiler.Compile(unnest.Input, needs);
        _levels = [.. unnest.Levels.Select(CompileLevel)];
        (_condition, _isOuter, _watch) = (compiler.Compile(unnest.Condition), unnest.IsOuter, compiler.Run.Watch);

        Level CompileLevel(ArrayLevel level) =>
            new(compiler.Slot(level.Array), compiler.Slot(level.Index.Ref), compiler.ReaderOf(level.Element, needs), level.IsMap);
    }

    public IEnumerable<DocumentCursor?> Rows(Value[] row)
    {
        foreach (var wait in _input(row))
        {
            if (wait is not null)
            {
                yield return wait;
                continue;
            }

            var isMatched = false;
            for (var depth = _levels[0].Enter(row) ? 0 : -1; depth >= 0;)
            {
                _watch.Step();
                if (!_levels[depth].Advance(row))
                {
                    depth--;
                }
                else if (depth < _levels.Length - 1)
                {
                    depth += _levels[depth + 1].Enter(row) ? 1 : 0;
                }
                else if (_condition(row).IsTrue)
                {
                    isMatched = true;
                    yield return null;
                }
            }

            if (_isOuter && !isMatched)
            {
                foreach (var level in _levels)
                    level.Clear(row);
                yield return null;
            }
        }
    }

    private sealed class Level(int arraySlot, int indexSlot, FieldReader reader, bool isMap)
    {
        private RawElements _elements;
        private long _index;

        public bool Enter(Value[] row)
        {
            (_elements, _index) = (new(row[arraySlot].AsStored), 0);
            return row[arraySlot].AsStored.Type == (isMap ? BsonType.Document : BsonType.Array);
        }

        public bool Advance(Value[] row)
        {
            if (!_elements.MoveNext())
                return false;

            reader.Read(_elements.Current, row);
            row[indexSlot] = isMap ? Value.Of(Encoding.UTF8.GetString(_elements.Name)) : Value.Of(_index++);
            return true;
        }

        public void Clear(Value[] row)
        {
            reader.Clear(row);
            row[indexSlot] = Value.Null;
        }
    }
}
