using DocSql.Types;

namespace DocSql.Privacy;

/// <summary>The numbers … 0.5, 1, 2, 5, 10, 20 …, in exact decimals.</summary>
internal static class Series
{
    public static Numeric Zero { get; } = Whole(0);

    public static Numeric Whole(long number) => Numeric.Of((Int128)number);

    public static Numeric PowerOfTen(long exponent) => Numeric.Parse($"1E{exponent:D}")!;

    /// <summary>All of them in rising order, from one that is less than a positive number.</summary>
    public static IEnumerable<Numeric> Around(Numeric number)
    {
        var size = Math.Max(number.ToDouble(), double.Epsilon);
        for (var exponent = (long)Math.Floor(Math.Log10(size)) - 1; ; exponent++)
        {
            foreach (var digit in new[] { 1, 2, 5 })
                yield return Whole(digit) * PowerOfTen(exponent);
        }
    }

    public static Numeric AtLeast(Numeric number) => Around(number).First(step => !step.IsBelow(number));

    public static Numeric AtMost(Numeric number) =>
        Around(number).TakeWhile(step => !number.IsBelow(step)).LastOrDefault(Zero);

    /// <summary>A tie goes up.</summary>
    public static Numeric Nearest(Numeric number) =>
        (AtMost(number), AtLeast(number)) is var (below, above) && (number - below).IsBelow(above - number) ? below : above;

    extension(Numeric number)
    {
        public Numeric Ceiling => number.Round(0, MidpointRounding.ToPositiveInfinity);

        public bool IsBelow(Numeric other) => Numeric.Compare(number, other) < 0;

        public Numeric ToMultipleOf(Numeric step, MidpointRounding mode) => (number / step).Round(0, mode) * step;
    }

    extension(Value value)
    {
        /// <summary>A double as it is written, a date or a time as its milliseconds, and NULL as 0.</summary>
        public Numeric AsExact => value.Kind switch
        {
            ValueKind.Null => Zero,
            ValueKind.Integer => Whole(value.AsInteger),
            ValueKind.Double => Numeric.Of(value.AsDouble),
            _ => value.AsDecimal,
        };
    }

    /// <summary>The nearest value that the type holds.</summary>
    public static Value As(Numeric number, BaseType type) => type switch
    {
        BaseType.Double => Value.Of(number.ToDouble()),
        BaseType.Decimal => Value.Of(number),
        _ => Value.Of(Math.Clamp(
            number.Round(0, MidpointRounding.AwayFromZero).ToInt64() ?? (number.IsNegative ? long.MinValue : long.MaxValue),
            type.Range.Min,
            type.Range.Max)),
    };
}
