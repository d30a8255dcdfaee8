using DocSql.Mql;

namespace DocSql.Functions;

/// <summary>The operands of a lowering that are constants. Each is null for any other operand.</summary>
internal static class KnownOperands
{
    extension(Expr operand)
    {
        public long? KnownInteger =>
            operand is Constant { Value: { IsInt32: true } or { IsInt64: true } } whole ? whole.Value.ToInt64() : null;

        public string? KnownText => operand is Constant { Value.IsString: true } text ? text.Value.AsString : null;
    }
}
