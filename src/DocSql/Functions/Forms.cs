using DocSql.Types;

namespace DocSql.Functions;

/// <summary>The comparisons and the logical and conditional operators. They take operands of any one type.</summary>
internal static class Forms
{
    public static ScalarFunction Equal { get; } = Test("=", Form.Equal);

    public static ScalarFunction NotEqual { get; } = Test("<>", Form.NotEqual);

    public static ScalarFunction Less { get; } = Test("<", Form.Less);

    public static ScalarFunction LessOrEqual { get; } = Test("<=", Form.LessOrEqual);

    public static ScalarFunction Greater { get; } = Test(">", Form.Greater);

    public static ScalarFunction GreaterOrEqual { get; } = Test(">=", Form.GreaterOrEqual);

    public static ScalarFunction Not { get; } = Test("NOT", Form.Not);

    public static ScalarFunction And { get; } = Test("AND", Form.And) with { IsStrict = false };

    public static ScalarFunction Or { get; } = Test("OR", Form.Or) with { IsStrict = false };

    public static ScalarFunction IsNull { get; } = Test("IS NULL", Form.IsNull) with { IsStrict = false };

    /// <summary>Equal, or both NULL.</summary>
    public static ScalarFunction Same { get; } = Test("IS NOT DISTINCT FROM", Form.Same) with { IsStrict = false };

    /// <summary>The value, then the items of the list.</summary>
    public static ScalarFunction In { get; } = Test("IN", Form.In) with { IsStrict = false };

    /// <summary>Whether a stored value is an object, and so a row of its table.</summary>
    public static ScalarFunction IsDocument { get; } = Test("IS OBJECT", Form.IsDocument) with { IsStrict = false };

    /// <summary>Pairs of a test and a result, then the result for when no test is true.</summary>
    public static ScalarFunction Case(BaseType type) => new("CASE", [], type) { Form = Form.Case, IsStrict = false };

    public static ScalarFunction Coalesce(BaseType type) => new("COALESCE", [], type) { Form = Form.Coalesce, IsStrict = false };

    private static ScalarFunction Test(string name, Form form) => new(name, [], BaseType.Boolean) { Form = form };

    extension(Form form)
    {
        public bool IsComparison => form is >= Form.Equal and <= Form.GreaterOrEqual;

        /// <summary>The comparison that is true when this one is false.</summary>
        public ScalarFunction Negated => form switch
        {
            Form.Equal => NotEqual,
            Form.NotEqual => Equal,
            Form.Less => GreaterOrEqual,
            Form.LessOrEqual => Greater,
            Form.Greater => LessOrEqual,
            _ => Less,
        };

        /// <summary>The comparison that says the same with its operands swapped.</summary>
        public ScalarFunction Mirrored => form switch
        {
            Form.Equal => Equal,
            Form.NotEqual => NotEqual,
            Form.Less => Greater,
            Form.LessOrEqual => GreaterOrEqual,
            Form.Greater => Less,
            _ => LessOrEqual,
        };

        public string ServerOperator => form switch
        {
            Form.Equal => "$eq",
            Form.NotEqual => "$ne",
            Form.Less => "$lt",
            Form.LessOrEqual => "$lte",
            Form.Greater => "$gt",
            _ => "$gte",
        };

        public bool Accepts(int order) => form switch
        {
            Form.Equal => order == 0,
            Form.NotEqual => order != 0,
            Form.Less => order < 0,
            Form.LessOrEqual => order <= 0,
            Form.Greater => order > 0,
            _ => order >= 0,
        };
    }
}
