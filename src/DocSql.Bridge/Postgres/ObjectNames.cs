using DocSql.Algebra;
using DocSql.Binding;
using DocSql.Types;

namespace DocSql.Bridge.Postgres;

/// <summary>regclass and its like: the number of an object, which is shown as its name.</summary>
internal static class ObjectNames
{
    public const string Class = "REGCLASS", Type = "REGTYPE", Procedure = "REGPROC", Namespace = "REGNAMESPACE";

    public static bool IsKind(string? kind) => kind is Class or Type or Procedure or Namespace;

    public static Call Cast(Operand operand, string kind, Schema schema)
    {
        var number = operand.Fits(BaseType.BigInt)
            ? PgFunctions.Define(kind, BaseType.BigInt, [operand.To(BaseType.BigInt)], values => values[0])
            : PgFunctions.Define(kind, BaseType.BigInt, [operand.To(BaseType.Text)], values => Value.Of(Find(values[0].AsText)));
        return PgArrays.Marked(number, kind);

        long Find(string written)
        {
            var name = written.Replace("pg_catalog.", "").Replace("public.", "").Replace("\"public\".", "");
            name = name is ['"', .. var quoted, '"'] ? quoted.Replace("\"\"", "\"") : name;
            return (kind == Type ? PgType.All.FirstOrDefault(type => type.Name == name)?.Oid : null)
                ?? schema.Names(kind).Where(known => known.Name == name).Select(int? (known) => known.Oid).FirstOrDefault()
                ?? throw new DocSqlException(
                    SqlStates.UnknownTable, $"There is no {kind[3..].ToLowerInvariant()} {Syntax.Name.Quote(name)}.");
        }
    }

    public static Call NameOf(string kind, Scalar oid, Schema schema)
    {
        var names = schema.Names(kind).DistinctBy(known => known.Oid).ToDictionary(known => (long)known.Oid, known => known.Name);
        return PgFunctions.Define($"NAME_OF_{kind}", BaseType.Text, [oid], values => Value.Of(
            names.TryGetValue(values[0].AsInteger, out var name) ? kind == Type ? name : Schema.Quote(name) : "-"));
    }
}
