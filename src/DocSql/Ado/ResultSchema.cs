using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using DocSql.Binding;
using DocSql.Types;

namespace DocSql.Ado;

/// <summary>Describes the columns of a result in the table that ADO.NET prescribes.</summary>
internal static class ResultSchema
{
    private static readonly Seq<(string Name, Type Type, Func<ResultColumn, object?> Read)> Facts =
    [
        (SchemaTableColumn.ColumnName, typeof(string), column => column.Name),
        (SchemaTableColumn.ColumnSize, typeof(int), _ => -1),
        (SchemaTableColumn.NumericPrecision, typeof(int), column => Precision(column.Type.Base)),
        (SchemaTableColumn.NumericScale, typeof(int), column => column.Type.Base.IsInteger ? 0 : null),
        (SchemaTableColumn.DataType, typeof(Type), column => ClrValues.TypeOf(column.Type.Base)),
        ("DataTypeName", typeof(string), column => column.Type.Base.SqlName),
        (SchemaTableColumn.ProviderType, typeof(int), column => (int)ClrValues.DbTypeOf(column.Type.Base)),
        (SchemaTableColumn.AllowDBNull, typeof(bool), column => column.Type.IsNullable),
        (SchemaTableColumn.IsKey, typeof(bool), column => column.IsKey),
        (SchemaTableColumn.IsUnique, typeof(bool), _ => false),
        (SchemaTableColumn.IsLong, typeof(bool), _ => false),
        (SchemaTableColumn.IsAliased, typeof(bool), column => column.Origin is { } origin && origin.Name != column.Name),
        (SchemaTableColumn.IsExpression, typeof(bool), column => column.Origin is null),
        (SchemaTableOptionalColumn.IsAutoIncrement, typeof(bool), _ => false),
        (SchemaTableColumn.BaseSchemaName, typeof(string), column => column.Table is null ? null : "public"),
        (SchemaTableColumn.BaseTableName, typeof(string), column => column.Table?.Name),
        (SchemaTableColumn.BaseColumnName, typeof(string), column => column.Origin?.Name),
        ("IsSensitive", typeof(bool), column => column.Type.Sensitivity is not null),
        ("Kind", typeof(string), column => column.Type.Kind),
    ];

    /// <param name="columns">The result's.</param>
    /// <param name="withKeys">Only when asked for, since DataTable.Load merges rows whose keys are equal but for case.</param>
    public static DataTable Of(Seq<ResultColumn> columns, bool withKeys)
    {
        var table = new DataTable("SchemaTable") { Locale = System.Globalization.CultureInfo.InvariantCulture };
        table.Columns.AddRange([.. Facts.Select(fact => new DataColumn(fact.Name, fact.Type))]);
        table.Columns.Add(SchemaTableColumn.ColumnOrdinal, typeof(int)).SetOrdinal(1);
        foreach (var (ordinal, column) in columns.Index())
        {
            var shown = column with { IsKey = column.IsKey && withKeys };
            table.Rows.Add([column.Name, ordinal, .. Facts.Skip(1).Select(fact => fact.Read(shown) ?? DBNull.Value)]);
        }

        return table;
    }

    public static ReadOnlyCollection<DbColumn> ColumnsOf(DataTable? schema) =>
        new([.. schema?.Rows.Cast<DataRow>().Select(row => new SchemaColumn(row)) ?? []]);

    public static int? Precision(BaseType type) => type switch
    {
        BaseType.Double => 15,
        BaseType.Decimal => Numeric.Precision,
        { IsInteger: true } => $"{type.Range.Max:D}".Length,
        _ => null,
    };

    /// <summary>The column that ADO.NET would make of the row drops the facts that it does not know.</summary>
    private sealed class SchemaColumn : DbColumn
    {
        private readonly DataRow _row;

        public SchemaColumn(DataRow row)
        {
            _row = row;
            ColumnName = (string)row[nameof(ColumnName)];
            ColumnOrdinal = row.Field<int?>(nameof(ColumnOrdinal));
            ColumnSize = row.Field<int?>(nameof(ColumnSize));
            NumericPrecision = row.Field<int?>(nameof(NumericPrecision));
            NumericScale = row.Field<int?>(nameof(NumericScale));
            DataType = row.Field<Type>(nameof(DataType));
            DataTypeName = row.Field<string>(nameof(DataTypeName));
            AllowDBNull = row.Field<bool?>(nameof(AllowDBNull));
            IsKey = row.Field<bool?>(nameof(IsKey));
            IsUnique = row.Field<bool?>(nameof(IsUnique));
            IsLong = row.Field<bool?>(nameof(IsLong));
            IsAliased = row.Field<bool?>(nameof(IsAliased));
            IsExpression = row.Field<bool?>(nameof(IsExpression));
            IsAutoIncrement = row.Field<bool?>(nameof(IsAutoIncrement));
            IsReadOnly = true;
            BaseSchemaName = row.Field<string>(nameof(BaseSchemaName));
            BaseTableName = row.Field<string>(nameof(BaseTableName));
            BaseColumnName = row.Field<string>(nameof(BaseColumnName));
        }

        public override object? this[string property] =>
            _row.Table.Columns.Contains(property) ? _row.Field<object>(property) : base[property];
    }
}
