using DocSql.Algebra;
using DocSql.Bson;
using DocSql.Catalog;
using DocSql.Functions;
using DocSql.Types;
using MongoDB.Bson;

namespace DocSql.Pipelines;

/// <summary>A stored field that a test looks at with its value unchanged, so that an index on it applies.</summary>
/// <param name="Value">As the test sees it.</param>
/// <param name="Column">The column that is read.</param>
/// <param name="Field">Where it is stored.</param>
internal sealed record Subject(Scalar Value, ColumnMapping Column, ColumnRef Field)
{
    /// <summary><c>_id</c> is never an array.</summary>
    public bool IsId => Column.Path == DocumentPath.Id && !Column.Type.IsNullable;

    /// <summary>Whether no array can lie on the way to it, which would hide that it is missing.</summary>
    public bool IsTopLevel => Column.Path is { Arrays: [], Fields: [_] };

    /// <summary>Whether every stored value but null is read as something.</summary>
    public bool IsTotal => !Column.IsQuiet && Value.Type.Base is BaseType.Text or BaseType.Binary or BaseType.Mixed;

    public static Subject? Of(Scalar value) => value switch
    {
        // These are rounded as they are read.
        Decode { Column.IsQuiet: true, Type.Base: BaseType.Double or BaseType.Decimal } => null,

        // These read only some types of number, which $match does not tell apart.
        Decode { Column: { IsQuiet: true } column, Type.Base.IsNumber: false }
            when QuietValues.Readable(column.Type.Base, column.Stored).HasAny(QuietValues.Numbers) => null,
        Decode { Stored: ColumnRef field } decode => new(value, decode.Column, field),
        Call { Arguments: [var inner] } call when KeepsValue(call.Function) && Of(inner) is { } subject =>
            subject with { Value = value },
        _ => null,
    };

    /// <summary>Every stored value that is read as one of the constants, or null when they cannot be listed.</summary>
    public BsonArray? FormsOf(params Seq<Scalar> constants)
    {
        var convert = Value is Decode ? null : new Evaluators(_ => row => row[0]).Compile(Value);
        var forms = new BsonArray();
        foreach (var constant in constants is [_] ? constants : constants.Distinct())
        {
            if (constant is not Literal literal || StoredForms.Of(literal.Value, literal.Type.Base) is not { } candidates)
                return null;

            foreach (var form in candidates)
            {
                var read = Column.Read(RawValue.Of(form));
                if ((convert?.Invoke([read]) ?? read) == literal.Value)
                    forms.Add(form);
            }
        }

        return forms;
    }

    private static bool KeepsValue(ScalarFunction function) => function switch
    {
        { Name: "CAST", Parameters: [var from] } => Casts.IsWidening(from, function.Returns) || from == BaseType.Mixed,
        _ => function == MixedValues.TimestampIn || function == MixedValues.NumberIn(function.Returns),
    };
}
