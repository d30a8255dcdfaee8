using System.Text;
using System.Text.Json;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Catalog;

/// <summary>A JSON value that knows its line, which those of System.Text.Json do not.</summary>
internal sealed class MappingFileNode
{
    // Deleting the last line of a list leaves a comma. Comments are refused, since writing the file again would lose them.
    private static readonly JsonReaderOptions Options = new() { AllowTrailingCommas = true };

    private readonly Origin _origin;
    private readonly int _offset;
    private readonly string _label;
    private readonly JsonTokenType _kind;
    private readonly string? _text;
    private readonly List<MappingFileNode> _children = [];

    private MappingFileNode(ref Utf8JsonReader reader, Origin origin, string? property, string label)
    {
        _origin = origin;
        _offset = (int)reader.TokenStartIndex;
        _kind = reader.TokenType;
        _label = label;
        Property = property;
        if (_kind is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            _text = _kind == JsonTokenType.String ? TextAt(ref reader) : Encoding.UTF8.GetString(reader.ValueSpan);
            return;
        }

        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            var name = reader.TokenType == JsonTokenType.PropertyName ? TextAt(ref reader) : null;
            if (name is not null)
                reader.Read();
            _children.Add(new(ref reader, origin, name, name is null ? $"each item of {label}" : $"\"{name}\""));
        }
    }

    public string Text => _kind == JsonTokenType.String ? _text! : throw MustBe("text in double quotes");

    public bool Flag => _kind is JsonTokenType.True or JsonTokenType.False
        ? _kind == JsonTokenType.True
        : throw MustBe("true or false");

    public int Count => _kind == JsonTokenType.Number && int.TryParse(_text, null, out var count) && count > 0
        ? count
        : throw MustBe("a whole number above 0");

    public IReadOnlyList<MappingFileNode> Items => _kind == JsonTokenType.StartArray ? _children : throw MustBe("an array");

    private string? Property { get; }

    private List<MappingFileNode> Members => _kind == JsonTokenType.StartObject ? _children : throw MustBe("an object");

    public static MappingFileNode Parse(string text, string file)
    {
        var origin = new Origin(file, Encoding.UTF8.GetBytes(text));
        var reader = new Utf8JsonReader(origin.Utf8, Options);
        try
        {
            reader.Read();
            var root = new MappingFileNode(ref reader, origin, property: null, "a mapping");

            // Throws if anything follows.
            reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            throw new DocSqlException(
                SqlStates.BrokenFile,
                $"'{file}', line {error.LineNumber + 1:D}: this is not a mapping in valid JSON. "
                + "Look for a missing comma, quote or bracket, or for a comment, which JSON does not allow.");
        }
    }

    public MappingFileNode? Optional(string property) => Members.Find(member => member.Property == property);

    public MappingFileNode Required(string property) =>
        Optional(property) ?? throw Error($"{_label} needs \"{property}\". Add it.");

    /// <summary>Refuses any other property, and any that is there twice.</summary>
    public void Allow(params Seq<string> properties)
    {
        var seen = new HashSet<string>();
        foreach (var member in Members)
        {
            var name = member.Property!;
            if (!properties.Contains(name))
            {
                var remedy = Spelling.Suggest(name, properties, $" Those here are {string.Join(", ", properties)}.");
                throw member.Error($"there is no property {member._label}.{remedy}");
            }

            if (!seen.Add(name))
                throw member.Error($"{member._label} is given twice. Remove one.");
        }
    }

    /// <summary>The choice that this text names, in any letter case.</summary>
    public T OneOf<T>(IReadOnlyList<T> choices, Func<T, string> nameOf) =>
        choices.Where(choice => nameOf(choice).Equals(Text, StringComparison.OrdinalIgnoreCase)).ToList() is [var named]
            ? named
            : throw MustBe($"one of {string.Join(", ", choices.Select(nameOf))}, not \"{Text}\"");

    public DocSqlException Error(string problem, string sqlState = SqlStates.BrokenFile) =>
        _origin.Error(_offset, sqlState, problem);

    private DocSqlException MustBe(string what) => Error($"{_label} must be {what}.");

    private string TextAt(ref Utf8JsonReader reader)
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw _origin.Error(
                (int)reader.TokenStartIndex, SqlStates.BrokenFile, @"a \u escape is half of a character. Add the other half.");
        }
    }

    private sealed record Origin(string File, byte[] Utf8)
    {
        public DocSqlException Error(int offset, string sqlState, string problem) =>
            new(sqlState, $"'{File}', line {Utf8.AsSpan(0, offset).Count((byte)'\n') + 1:D}: {problem}");
    }
}
