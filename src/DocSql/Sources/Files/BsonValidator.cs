using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text.Unicode;
using DocSql.Bson;
using MongoDB.Bson;

namespace DocSql.Sources.Files;

/// <summary>Checks all that <see cref="RawValue"/> and <see cref="RawElements"/> take on trust.</summary>
/// <remarks>Each method checks the item at <c>start</c>, which must stop by <c>limit</c>, and returns where it stops.</remarks>
internal readonly ref struct BsonValidator
{
    private const int EmptyDocumentSize = 5;
    private const int ObjectIdSize = 12;

    private readonly ReadOnlySpan<byte> _bytes;

    private BsonValidator(ReadOnlySpan<byte> bytes) => _bytes = bytes;

    /// <summary>Throws unless the bytes begin with a well-formed document.</summary>
    /// <param name="bytes">May go on after the document.</param>
    /// <param name="fields">Null for all. What lies within the others is not checked, and must not be read.</param>
    public static void Validate(ReadOnlySpan<byte> bytes, FieldChoice? fields = null)
    {
        if (fields is not null)
            new BsonValidator(bytes).Chosen(fields);
        else
            new BsonValidator(bytes).Document(0, bytes.Length, depth: 1);
    }

    private static FileFaultException Fault(int offset, string cause) => FileFaultException.NotDump(cause).At(offset);

    private static int Fixed(int start, int limit, int size) =>
        size <= limit - start ? start + size : throw Fault(start, "a value runs past the end of its document");

    private int Document(int start, int limit, int depth)
    {
        if (depth > BsonTypes.MaxDepth)
            throw FileFaultException.TooDeep().At(start);

        var terminator = Terminator(start, limit);
        for (var next = start + sizeof(int); next < terminator;)
            next = Element(next, CString(next + 1, terminator), terminator, depth);

        return terminator + 1;
    }

    // It goes on to the end, or a damaged length could hide the documents that follow.
    private void Chosen(FieldChoice fields)
    {
        var terminator = Terminator(0, _bytes.Length);
        for (var next = sizeof(int); next < terminator;)
        {
            var value = CString(next + 1, terminator);
            next = (BsonType)_bytes[next] switch
            {
                BsonType.Int32 => Fixed(value, terminator, 4),
                BsonType.Double or BsonType.DateTime => Fixed(value, terminator, 8),
                BsonType.Document or BsonType.Array when !fields.Contains(_bytes[(next + 1)..(value - 1)]) =>
                    Terminator(value, terminator) + 1,
                _ => Element(next, value, terminator, depth: 1),
            };
        }
    }

    private int Terminator(int start, int limit)
    {
        var last = Fixed(start, limit, Size(start, limit, EmptyDocumentSize)) - 1;
        return _bytes[last] == 0 ? last : throw Fault(last, "a document does not end where its length says");
    }

    private int Element(int start, int value, int limit, int depth) => (BsonType)_bytes[start] switch
    {
        BsonType.Int32 => Fixed(value, limit, 4),
        BsonType.Double or BsonType.Int64 or BsonType.DateTime or BsonType.Timestamp => Fixed(value, limit, 8),
        BsonType.String or BsonType.JavaScript or BsonType.Symbol => String(value, limit),
        BsonType.Document or BsonType.Array => Document(value, limit, depth + 1),
        BsonType.ObjectId => Fixed(value, limit, ObjectIdSize),
        BsonType.Boolean => Boolean(value, limit),
        BsonType.Null or BsonType.Undefined or BsonType.MinKey or BsonType.MaxKey => value,
        BsonType.Decimal128 => Fixed(value, limit, 16),
        BsonType.Binary => Fixed(value + sizeof(int) + 1, limit, Size(value, limit, minimum: 0)),
        BsonType.RegularExpression => CString(CString(value, limit), limit),
        BsonType.JavaScriptWithScope => CodeWithScope(value, limit, depth),
        BsonTypes.DbPointer => Fixed(String(value, limit), limit, ObjectIdSize),
        _ => throw Fault(start, "a field has a type that BSON does not define"),
    };

    private int Size(int start, int limit, int minimum)
    {
        var size = BinaryPrimitives.ReadInt32LittleEndian(_bytes[start..Fixed(start, limit, sizeof(int))]);
        return size >= minimum ? size : throw Fault(start, "a length is negative or too small");
    }

    private int Boolean(int start, int limit)
    {
        var end = Fixed(start, limit, 1);
        return _bytes[start] <= 1 ? end : throw Fault(start, "a boolean is neither true nor false");
    }

    private int String(int start, int limit)
    {
        var text = start + sizeof(int);
        var end = Fixed(text, limit, Size(start, limit, minimum: 1));
        if (_bytes[end - 1] != 0)
            throw Fault(start, "a string does not end where its length says");

        return Utf8.IsValid(_bytes[text..end]) ? end : throw Fault(start, "a string is not valid UTF-8");
    }

    // Names are short and nearly always ASCII, so one pass both finds the end and rules out bad UTF-8.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CString(int start, int limit)
    {
        var end = start;
        while (end < limit && (sbyte)_bytes[end] > 0)
            end++;
        return end < limit && _bytes[end] == 0 ? end + 1 : UnusualCString(start, limit);
    }

    private int UnusualCString(int start, int limit)
    {
        var rest = _bytes[start..limit];
        var length = rest.IndexOf((byte)0);
        if (length < 0)
            throw Fault(start, "a name or a pattern runs past the end of its document");

        return Utf8.IsValid(rest[..length]) ? start + length + 1 : throw Fault(start, "a name or a pattern is not valid UTF-8");
    }

    private int CodeWithScope(int start, int limit, int depth)
    {
        var end = Fixed(start, limit, Size(start, limit, sizeof(int)));
        var scope = String(start + sizeof(int), end);
        return Document(scope, end, depth + 1) == end ? end : throw Fault(start, "code does not end where its length says");
    }
}
