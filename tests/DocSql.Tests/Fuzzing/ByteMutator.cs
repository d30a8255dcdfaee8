namespace DocSql.Tests.Fuzzing;

internal static class ByteMutator
{
    private static readonly int[] Edges = [0, 1, -1, -2, 4, 5, 0x7FFF, 0xFFFF, 1 << 24, int.MaxValue, int.MinValue];

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>One change. Most keep the length, which binary formats check before all else.</summary>
    public static byte[] Damage(this Random random, byte[] bytes)
    {
        if (bytes is [])
            return [(byte)random.Next(256)];

        var at = random.Next(bytes.Length);
        var end = Math.Min(at + random.Next(1, 17), bytes.Length);
        var edge = BitConverter.GetBytes(random.Pick(Edges));
        byte[] Over(params byte[] part) => [.. bytes[..at].Concat(part).Concat(bytes.Skip(at + part.Length)).Take(bytes.Length)];

        return random.Next(12) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 => Over(edge),
            4 => Over([.. edge.Reverse()]),
            5 or 6 => Over((byte)(bytes[at] ^ (1 << random.Next(8)))),
            7 => Over(random.Pick<byte>([0, 0x7F, 0x80, 0xFF])),

            // The types of BSON, and small counts.
            8 or 9 => Over((byte)random.Next(20)),
            10 => Over(random.Pick("\"'\\{}[](),:;$@.-/*\n"u8.ToArray())),
            _ => Over((byte)random.Next(256)),
        };
    }
}
