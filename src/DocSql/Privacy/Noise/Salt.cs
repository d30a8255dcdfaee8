using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>One part of a seed. The tag keeps the number 1 apart from the text "1".</summary>
internal readonly record struct Item(char Tag, string Text)
{
    public static implicit operator Item(string text) => new('s', text);

    public static implicit operator Item(long number) => new('n', number.ToString(CultureInfo.InvariantCulture));

    /// <summary>Equal numbers give one item, whatever their types.</summary>
    public static Item Of(Value value, BaseType type) => value.Kind switch
    {
        ValueKind.Null => new Item('0', ""),
        ValueKind.Binary => new Item('x', Convert.ToHexStringLower(value.AsBinary)),
        ValueKind.Text or ValueKind.Stored => ValueText.Format(value, type),
        _ when type == BaseType.Boolean => new Item('b', ValueText.Format(value, type)),
        _ => new Item(type.IsTemporal ? 't' : 'n', value.AsExact.Trimmed().ToString()),
    };

    public Item InLowerCase => Tag == 's' ? Text.ToLowerInvariant() : this;
}

/// <summary>The secret that all noise comes from. It has no text, so that it cannot end up in a message.</summary>
internal sealed class Salt(byte[] key)
{
    private const double TwoToThe53 = 1L << 53;

    /// <summary>A draw from the standard normal distribution, the same for the same items.</summary>
    public double Gauss(params Seq<Item> items)
    {
        var hash = Hash(items);
        var (a, b) =
            (BinaryPrimitives.ReadUInt64BigEndian(hash) >> 11, BinaryPrimitives.ReadUInt64BigEndian(hash.AsSpan(8)) >> 11);
        return Math.Sqrt(-2 * Math.Log((a + 1) / TwoToThe53)) * Math.Cos(2 * Math.PI * b / TwoToThe53);
    }

    public byte[] Hash(params Seq<Item> items)
    {
        var message = new byte[items.Sum(item => 5 + Encoding.UTF8.GetByteCount(item.Text))];
        var rest = message.AsSpan();
        foreach (var (tag, text) in items)
        {
            var length = Encoding.UTF8.GetBytes(text, rest[5..]);
            rest[0] = (byte)tag;
            BinaryPrimitives.WriteInt32BigEndian(rest[1..], length);
            rest = rest[(5 + length)..];
        }

        return HMACSHA256.HashData(key, message);
    }
}
