using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using DocSql.Ado;
using DocSql.Functions;
using DocSql.Queries;
using DocSql.Types;

namespace DocSql;

/// <summary>A value for <c>@name</c>, or by its position for <c>?</c> or <c>$1</c>. It is always data, never SQL.</summary>
public sealed class DocSqlParameter : DbParameter
{
    private DbType? _dbType;

    /// <summary>A parameter with no name and no value.</summary>
    public DocSqlParameter()
    {
    }

    /// <param name="parameterName">With or without its @.</param>
    /// <param name="value">Null or <see cref="DBNull"/> for NULL.</param>
    public DocSqlParameter(string? parameterName, object? value) => (ParameterName, Value) = (parameterName, value);

    /// <summary>Follows the value until it is set. Once it is, values in and out are cast to it.</summary>
    public override DbType DbType
    {
        get => _dbType ?? (ClrValues.FromClr(Value) is var (_, type) ? ClrValues.DbTypeOf(type) : DbType.Object);
        set => _dbType = value;
    }

    /// <inheritdoc/>
    public override ParameterDirection Direction { get; set; } = ParameterDirection.Input;

    /// <inheritdoc/>
    public override bool IsNullable { get; set; }

    /// <inheritdoc/>
    [AllowNull]
    public override string ParameterName { get; set => field = value ?? ""; } = "";

    /// <summary>Ignored: a value is never cut.</summary>
    public override int Size
    {
        get;
        set => field = value >= -1 ? value : throw new ArgumentOutOfRangeException(nameof(value), "A size is -1 or more.");
    }

    /// <inheritdoc/>
    [AllowNull]
    public override string SourceColumn { get; set => field = value ?? ""; } = "";

    /// <inheritdoc/>
    public override bool SourceColumnNullMapping { get; set; }

    /// <inheritdoc/>
    public override object? Value { get; set; }

    /// <inheritdoc cref="SqlType.IsUntyped"/>
    internal bool IsUntyped { get; init; }

    internal string BareName => Bare(ParameterName);

    /// <inheritdoc/>
    public override void ResetDbType() => _dbType = null;

    internal static string Bare(string name) => name is ['@' or ':' or '$', ..] ? name[1..] : name;

    internal Argument ToArgument() => Direction switch
    {
        ParameterDirection.Input => ToInput(Value),
        ParameterDirection.ReturnValue => throw Refused(SqlStates.NotSupported, "cannot be a return value. Use an OUT parameter"),
        ParameterDirection.Output => ToInput(null) with { Receive = Receive },
        _ => ToInput(Value) with { Receive = Receive },
    };

    private void Receive(Value value, BaseType type)
    {
        var converted = Converted(value, type);
        Value = ClrValues.ToClr(converted.Value, converted.Type.Base);
    }

    private Argument ToInput(object? given)
    {
        var (value, type) = ClrValues.FromClr(given) ?? throw Refused(
            SqlStates.WrongType,
            $"is a {given!.GetType().Name} that SQL has no value for. Pass a number, text, bytes, a date or a time");
        return type == BaseType.Text && ValueText.LoneSurrogateIn(value.AsText) is not null
            ? throw Refused(SqlStates.BadCharacter, "holds half of a surrogate pair. Pass whole characters")
            : Untyped(Converted(value, type));
    }

    private Argument Untyped(Argument argument) => argument with { Type = argument.Type with { IsUntyped = IsUntyped } };

    private Argument Converted(Value value, BaseType type)
    {
        // DbType has no interval, so Dapper and its like call every TimeSpan a Time.
        if (_dbType is not { } declared || ClrValues.Of(declared) is not { } wanted || wanted == type
            || (type, wanted) is (BaseType.Interval, BaseType.Time))
        {
            return Argument.Of(BareName, value, type);
        }

        var cast = Casts.Find(type, wanted, orNull: true)
            ?? throw Refused(SqlStates.WrongType, $"cannot be cast to {declared}. Change its DbType");
        var converted = value.IsNull ? value : cast.Evaluate!([value]);
        return converted.IsNull == value.IsNull
            ? Argument.Of(BareName, converted, wanted)
            : throw Refused(SqlStates.BadCast, $"does not fit {declared}. Change its DbType");
    }

    private DocSqlException Refused(string sqlState, string problem) =>
        new(sqlState, $"{(ParameterName == "" ? "A parameter" : $"The parameter {ParameterName}")} {problem}.");
}
