using DocSql.Algebra;
using DocSql.Functions;
using DocSql.Types;

namespace DocSql.Privacy.Judging;

/// <summary>The kinds of function that the rules tell apart.</summary>
internal enum Family
{
    Unknown,

    /// <summary>A conversion that the binder may have added, and that keeps the value.</summary>
    Widening,
    Cast,

    /// <summary>LOWER, UPPER and HEX.</summary>
    Spelling,

    /// <summary>What takes a part of a text.</summary>
    Cutting,
    Rounding,
    DatePart,
    Arithmetic,

    /// <summary>ABS, SQRT and LENGTH.</summary>
    Measuring,
    Concatenation,
    Case,
    Test,
}

/// <summary>What the rules ask of an expression over <see cref="Datum"/>s.</summary>
internal static class Families
{
    extension(Call call)
    {
        public Family Family => call.Function switch
        {
            { Form: Form.Case } => Family.Case,
            { Form: Form.Coalesce or Form.Fail } => Family.Unknown,
            { Form: not Form.Ordinary } => Family.Test,
            { Name: "CAST", Parameters: [var from], Returns: var to } when KeepsValue(from, to) => Family.Widening,
            { Name: "SQRT" } when call.Arguments is [TotalDatum { Function: "VAR_SAMP" or "VAR_POP" }] => Family.Spelling,
            { Name: var name } => FamilyOf(name),
        };

        /// <summary>Whether it gives one value for a whole range of its argument.</summary>
        public bool IsImplicitRange => call.Family is Family.Rounding or Family.DatePart || (call.Family == Family.Cast
            && (call.Function.Parameters[0], call.Type.Base) is (BaseType.Double or BaseType.Decimal, { IsInteger: true })
                or (BaseType.Decimal, BaseType.Decimal) or (BaseType.Timestamp, BaseType.Date or BaseType.Time));
    }

    extension(Scalar value)
    {
        /// <summary>Without the widening casts around it.</summary>
        public Scalar Bare => value is Call call && call.Family == Family.Widening ? call.Arguments[0].Bare : value;

        public IEnumerable<Datum> Data => value.Descendants.OfType<Datum>().Distinct();

        /// <summary>Its parts, and those of the aggregates in it.</summary>
        public IEnumerable<Scalar> Parts => value.Descendants.SelectMany(node =>
            node is TotalDatum { Argument: { } argument } ? argument.Parts.Prepend(node) : [node]);

        public IEnumerable<Call> Calls => value.Parts.OfType<Call>();

        /// <summary>One column, at most one cast, and only functions that do no maths.</summary>
        public bool IsClear => IsChain(value) && value.Calls.Count(call => call.Family == Family.Cast) <= 1;
    }

    // The column must be the first argument: BUCKET(100 BY age) is a division.
    private static bool IsChain(Scalar value) => value is Datum
        || (value is Call { Arguments: [var first, .. var rest] } call && call.Family is >= Family.Widening and <= Family.DatePart
            && rest.All(argument => argument is Literal) && IsChain(first));

    private static bool KeepsValue(BaseType from, BaseType to) => Casts.IsWidening(from, to)
        || (from.IsNumber && to is BaseType.Double or BaseType.Decimal)
        || (from, to) is (BaseType.Mixed, BaseType.Text);

    private static Family FamilyOf(string name) => name switch
    {
        "LOWER" or "UPPER" or "HEX" => Family.Spelling,
        "LEFT" or "RIGHT" or "SUBSTRING" or "BTRIM" or "LTRIM" or "RTRIM" => Family.Cutting,
        "ROUND" or "TRUNC" or "FLOOR" or "CEIL" => Family.Rounding,
        "YEAR" or "QUARTER" or "MONTH" or "DAY" or "HOUR" or "MINUTE" or "SECOND" or "DAYOFWEEK" or "DOW" => Family.DatePart,
        "+" or "-" or "*" or "/" or "%" or "MOD" or "DIV" or "POWER" => Family.Arithmetic,
        "ABS" or "SQRT" or "CHAR_LENGTH" => Family.Measuring,
        "||" => Family.Concatenation,
        _ => name.Replace("TRY_", "").Split('_')[0] switch
        {
            "CAST" => Family.Cast,
            "BUCKET" or "FLOOR" => Family.Rounding,
            "TIMESTAMPADD" => Family.Arithmetic,
            _ => Family.Unknown,
        },
    };
}
