using DocSql.Algebra;
using DocSql.Privacy.Judging;
using DocSql.Types;

namespace DocSql.Privacy.Noise;

/// <summary>A column of an anonymized result: an aggregate, or the noise that it has.</summary>
internal sealed record Answer(Column Column, Measure Measure, bool IsNoise)
{
    private const int Digits = 12;

    /// <summary>Whether its true value is a whole number, whatever it has been cast to.</summary>
    public bool IsWhole { get; init; }

    /// <summary>For a query without GROUP BY that nobody, or too few, match.</summary>
    public Value OfNobody => Measure.IsCount && !IsNoise ? Value.Of(0) : Value.Null;

    public Value In(Draw draw) => Measure.In(draw) switch
    {
        { } estimate when IsNoise && estimate.ReportedNoise is { } noise => Value.Of(Numeric.Of(noise, Digits).ToDouble()),
        { } estimate when !IsNoise => Typed(
            IsWhole ? Rounded(estimate).Round(0, MidpointRounding.AwayFromZero) : Rounded(estimate), Column.Type.Base),
        _ => Value.Null,
    };

    // Digits far below the noise say nothing of the data, and could tell of the order in which it was added up.
    private static Numeric Rounded(Estimate estimate) => estimate.Noise is > 0 and { } noise
        ? Numeric.Of(estimate.Value).Round(2 - (int)Math.Floor(Math.Log10(noise)), MidpointRounding.ToEven).Trimmed()
        : Numeric.Of(estimate.Value, Digits);

    private static Value Typed(Numeric number, BaseType type)
    {
        if (!type.IsTemporal)
            return Series.As(number, type);

        var unit = Series.Whole(type == BaseType.Date ? Instants.Day : Instants.Second);
        var instant = Series.As(number.ToMultipleOf(unit, MidpointRounding.ToEven), type).AsInteger;
        return Value.Of(
            Math.Clamp(instant, type == BaseType.Time ? 0 : QuietValues.FirstInstant, Grid.Limit(type).ToInt64()!.Value));
    }
}
