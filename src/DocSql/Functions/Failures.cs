using DocSql.Types;

namespace DocSql.Functions;

internal static class Failures
{
    /// <summary>A value that is an error wherever it is needed, and only there.</summary>
    public static ScalarFunction Of(BaseType type, DocSqlException error) => new($"FAIL_{error.SqlState}", [], type)
    {
        Form = Form.Fail,
        CanFail = true,
        Evaluate = _ => throw new DocSqlException(error.SqlState, error.Message) { Line = error.Line, Column = error.Column },
        Lower = _ => Mql.Ops.Raise(error.SqlState),
    };
}
