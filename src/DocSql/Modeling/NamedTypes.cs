using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Modeling;

/// <summary>Enums and named types.</summary>
internal static class NamedTypes
{
    public static void RequireNew(this Name name, IEnumerable<string> taken)
    {
        if (taken.Contains(name.Text, StringComparer.OrdinalIgnoreCase))
            throw name.Span.Error(SqlStates.DuplicateName, $"The name {name} is taken. Choose another.");
    }

    public static Declarations Declare(DeclareType named, Declarations earlier) =>
        Add(named.Name, earlier.Resolve(named.Type, $"the type {named.Name}"), earlier);

    /// <summary>A member without a value is one more than the member before it, and the first is 1.</summary>
    public static Declarations Declare(DeclareEnum enumeration, BindingContext context)
    {
        var stored = context.Declarations.Resolve(enumeration.Type).Base;
        if (!stored.IsNumberOrBoolean)
            throw enumeration.Type.Span.Error(SqlStates.WrongType, $"An enum holds numbers or booleans, not {stored.SqlName}.");

        var type = new SqlType(stored, IsNullable: false) { Kind = enumeration.Name.Text.ToLowerInvariant() };
        var (members, previous) = (Declarations.Empty<Literal>(), default(Name));
        foreach (var (name, given) in enumeration.Members)
        {
            name.RequireNew(members.Keys);
            var value = given ?? After(previous, name.Span);

            // Within the enum its members have no kind, so that they can be combined with another's.
            var earlier = members.ToImmutableDictionary(
                member => member.Key, Scalar (member) => Literal.Of(member.Value.Value, stored), members.KeyComparer);
            var binder = new ExpressionBinder(context with { Values = earlier }, Scope.Empty, "an enum");
            var constant = Literals.Constant(binder.Bind(value));
            if (!constant.Type.Base.IsNumberOrBoolean || constant.Value.IsNull)
                throw value.Span.Error(SqlStates.WrongType, $"The value of {name} must be a number.");

            var converted = Literals.Constant(new(Coercion.Cast(constant, stored), value.Span));
            (members, previous) = (members.Add(name.Text, converted with { Type = type }), name);
        }

        var declared = Add(enumeration.Name, type, context.Declarations);
        return declared with { Enums = declared.Enums.Add(enumeration.Name.Text, members) };
    }

    private static Expression After(Name? previous, Span span)
    {
        var one = new NumberLiteral("1") { Span = span };
        return previous is null
            ? one
            : new BinaryExpression("+", new NameExpression([previous]) { Span = span }, one) { Span = span };
    }

    private static Declarations Add(Name name, SqlType type, Declarations earlier)
    {
        name.RequireNew(TypeNames.IsBuiltIn(name.Text) ? [name.Text] : earlier.Types.Keys);
        return earlier with { Types = earlier.Types.Add(name.Text, type) };
    }
}
