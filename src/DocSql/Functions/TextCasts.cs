using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using DocSql.Mql;
using DocSql.Types;
using static DocSql.Mql.Ops;

namespace DocSql.Functions;

/// <summary>
/// Conversions to and from text. Servers differ in the spellings that they read, so one converts only the plain ones and
/// rejects only the hopeless ones. Anything between stops the pipeline and is decided in process.
/// </summary>
internal static partial class TextCasts
{
    private const string IntegerSpelling = @"^ *[+-]?[0-9]+ *\z";
    private const string NumberSpelling = @"(?i)^ *[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|nan|infinity) *\z";
    private const string PlainNumber = @"^-?[0-9]{1,17}(\.[0-9]{1,17})?\z";
    private const string PlainClock = @"([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]{1,3})?";

    private static readonly Seq<string> TrueWords = ["true", "t", "yes", "y", "on", "1"];
    private static readonly Seq<string> FalseWords = ["false", "f", "no", "n", "off", "0"];

    public static ScalarFunction Parse(ScalarFunction cast, CastFailure failure)
    {
        var type = cast.Returns;
        return cast with
        {
            CanFail = type != BaseType.Binary,
            Evaluate = a => Parse(a[0].AsText, failure),
            Lower = type == BaseType.Binary ? null : a => Let(Texts.Copy(a[0]), text => Parse(text, failure)),
        };
    }

    public static ScalarFunction Format(ScalarFunction cast, CastFailure failure)
    {
        var type = cast.Parameters[0];
        return type switch
        {
            BaseType.Binary => cast with
            {
                CanFail = true,
                Evaluate = a =>
                    Utf8.IsValid(a[0].AsBinary) ? Value.Of(Encoding.UTF8.GetString(a[0].AsBinary)) : failure.Unreadable(),
            },
            _ => cast with
            {
                ServerKeepsNull = type == BaseType.Boolean || type.IsInteger,
                Evaluate = a => Value.Of(ValueText.Format(a[0], type)),
                Lower = type == BaseType.Double ? null : a => Format(a[0], type),
            },
        };
    }

    public static Expr Format(Expr value, BaseType type) => type switch
    {
        BaseType.Mixed => MixedValues.Show(value),
        BaseType.Date => DateText(value, "%Y-%m-%d"),
        BaseType.Timestamp => Let(value, t => ClockText(t, "%Y-%m-%d %H:%M:%S")),
        BaseType.Time => Let(Op("$add", Date(0), value), t => ClockText(t, "%H:%M:%S")),
        BaseType.Decimal =>
            Let(Op("$toString", value), text => If(Matches(text, @"E|^-[0.]*\z"), Raise(SqlStates.NotSupported), text)),
        _ => Op("$toString", value),
    };

    private static Value Parse(string text, CastFailure failure) => failure.Target switch
    {
        BaseType.Binary => Value.Of(Encoding.UTF8.GetBytes(text)),
        BaseType.Boolean => text.Trim(' ').ToLowerInvariant() switch
        {
            var word when TrueWords.Contains(word) => Value.Of(true),
            var word when FalseWords.Contains(word) => Value.Of(false),
            _ => failure.Unreadable(),
        },
        BaseType.Time => Instants.ParseTime(text) is { } time ? Value.Of(time) : failure.Unreadable(),
        BaseType.Timestamp => Instants.ParseTimestamp(text) is { } instant ? Value.Of(instant) : failure.Unreadable(),
        BaseType.Date => Instants.ParseTimestamp(text) is { } instant
            ? Value.Of(instant - Instants.Into(instant, Instants.Day))
            : failure.Unreadable(),
        var type when !(type.IsInteger ? Integer() : Number()).IsMatch(text) => failure.Unreadable(),
        BaseType.Double => Doubles.Parse(text) is { } real && (double.IsFinite(real) || !text.Any(char.IsAsciiDigit))
            ? Value.Of(real)
            : failure.Overflow(),
        BaseType.Decimal => Numeric.Parse(text) is { } exact && (exact.IsFinite || !text.Any(char.IsAsciiDigit))
            ? Value.Of(exact)
            : failure.Overflow(),
        var type => Numeric.Parse(text)?.ToInt64() is { } whole && type.Holds(whole) ? Value.Of(whole) : failure.Overflow(),
    };

    private static Expr Parse(Expr text, CastFailure failure)
    {
        var unreadable = failure.OnServer(SqlStates.BadCast);
        Expr Read(string plain, Expr converted, string possible) =>
            Switch([(Matches(text, plain), converted), (Matches(text, possible), Raise(SqlStates.NotSupported))], unreadable);

        return failure.Target switch
        {
            BaseType.Boolean => Let(Op("$toLower", Named("$trim", ("input", text), ("chars", " "))), word => Switch(
                [
                    (Op("$in", word, List(TrueWords.Map(w => (Expr)w))), true),
                    (Op("$in", word, List(FalseWords.Map(w => (Expr)w))), false),
                ],
                unreadable)),
            BaseType.Double => Read(PlainNumber, Op("$toDouble", text), NumberSpelling),
            BaseType.Decimal => Read(PlainNumber, Op("$toDecimal", text), NumberSpelling),
            BaseType.Time => Read($@"^{PlainClock}\z", Clock(text, 0), "^ *[0-9]{1,2}:[0-9]{2}"),
            BaseType.Date or BaseType.Timestamp => Read(
                $@"^[1-9][0-9]{{3}}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])([ T]{PlainClock}Z?)?\z",
                Timestamp(text, failure),
                "^ *[0-9]{4}-[0-9]{1,2}-[0-9]"),
            _ => Read(@"^-?[0-9]{1,18}\z", NumberCasts.ToInteger(Op("$toLong", text), failure), IntegerSpelling),
        };
    }

    // A day that its month lacks runs into the next month.
    private static Expr Timestamp(Expr text, CastFailure failure) => Let(
        Named("$dateFromParts", ("year", Digits(text, 0, 4)), ("month", Digits(text, 5, 2)), ("day", Digits(text, 8, 2))),
        date => If(
            Eq(Op("$dayOfMonth", date), Digits(text, 8, 2)),
            failure.Target == BaseType.Date ? date : Op("$add", date, If(Eq(Op("$strLenCP", text), 10), 0, Clock(text, 11))),
            failure.OnServer(SqlStates.BadCast)));

    private static Expr Clock(Expr text, int at) => Op(
        "$add",
        Op("$multiply", Digits(text, at, 2), Instants.Hour),
        Op("$multiply", Digits(text, at + 3, 2), Instants.Minute),
        Op("$multiply", Digits(text, at + 6, 2), Instants.Second),
        Digits(Op("$concat", Named("$rtrim", ("input", Op("$substrCP", text, at + 9, 3)), ("chars", "Z")), "000"), 0, 3));

    private static Expr Digits(Expr text, int at, int count) => Op("$toInt", Texts.Copy(Op("$substrCP", text, at, count)));

    private static Expr ClockText(Expr t, string format) =>
        If(Eq(Op("$millisecond", t), 0), DateText(t, format), DateText(t, $"{format}.%L"));

    private static Expr DateText(Expr t, string format) => Named("$dateToString", ("date", t), ("format", format));

    [GeneratedRegex(IntegerSpelling)]
    private static partial Regex Integer();

    [GeneratedRegex(NumberSpelling, RegexOptions.CultureInvariant)]
    private static partial Regex Number();
}
