using DocSql.Algebra;
using DocSql.Queries.Describing;
using DocSql.Types;
using static DocSql.Bridge.Postgres.CatalogTable;

namespace DocSql.Bridge.Postgres;

/// <summary>The standard's catalog, from which Power BI takes its tables and draws its relationships.</summary>
internal static class InformationSchema
{
    private const string Prefix = "information_schema.";

    public static Seq<CatalogTable> Tables =>
    [
        Of($"{Prefix}character_sets", schema => new[] { schema }).Text("character_set_name form_of_use", "UTF8"),
        Of($"{Prefix}schemata", _ => Schema.Namespaces).Database("catalog_name").Text("schema_name", space => space.Name)
            .Text("schema_owner", PostgresDialect.Owner),
        Of($"{Prefix}tables", schema => schema.Tables).InTable(table => table)
            .Text("table_type", table => table.Type).Text("is_insertable_into", "NO"),
        Of($"{Prefix}views", schema => schema.Tables.Where(table => table.Kind == 'v')).InTable(view => view)
            .Text("view_definition").Text("check_option", "NONE").Text("is_updatable", "NO"),
        Of($"{Prefix}columns", schema =>
            schema.Tables.SelectMany(table => table.Columns.Select((column, at) => (table, column, at))))
            .InTable(each => each.table).Text("column_name", each => each.column.Name)
            .Number("ordinal_position", each => each.at + 1)
            .Text("column_default").Text("is_nullable", each => each.column.IsNotNull ? "NO" : "YES")
            .Text("data_type", each => each.column.PgType.SqlName)
            .Number("character_maximum_length character_octet_length", _ => null)
            .Number("numeric_precision numeric_precision_radix numeric_scale datetime_precision", _ => null)
            .Text("character_set_catalog character_set_schema character_set_name collation_catalog collation_name domain_name")
            .Text("is_identity is_updatable", "NO").Text("is_generated", "NEVER").Database("udt_catalog")
            .Text("udt_schema", "pg_catalog").Text("udt_name", each => each.column.PgType.Name),
        Of($"{Prefix}table_constraints", schema => schema.Constraints).InConstraint(each => each).InTable(each => each.Table)
            .Text("constraint_type", each => each.Type).Text("is_deferrable initially_deferred", "NO"),
        Of($"{Prefix}key_column_usage", schema => ColumnsOf(schema, constraint => constraint))
            .InConstraint(each => each.Constraint).InTable(each => each.Table).Text("column_name", each => each.Name)
            .Number("ordinal_position", each => each.Position)
            .Number("position_in_unique_constraint", each => each.Constraint.Target is null ? null : each.Position),
        Of($"{Prefix}constraint_column_usage", schema => ColumnsOf(schema, constraint => constraint.Target ?? constraint))
            .InTable(each => each.Table).Text("column_name", each => each.Name).InConstraint(each => each.Constraint),
        Of($"{Prefix}referential_constraints", schema => schema.Constraints.Where(each => each.Target is not null))
            .InConstraint(each => each).InConstraint(each => each.Target!, "unique_")
            .Text("match_option", "NONE").Text("update_rule delete_rule", "NO ACTION"),
        Empty($"{Prefix}routines")
            .Text("routine_catalog routine_schema routine_name routine_type specific_schema specific_name data_type"),
    ];

    private static CatalogTable<T> InTable<T>(this CatalogTable<T> rows, Func<T, Relation> table) =>
        rows.Database("table_catalog").Text("table_schema", "public").Text("table_name", item => table(item).Name);

    private static CatalogTable<T> InConstraint<T>(
        this CatalogTable<T> rows, Func<T, Constraint> constraint, string prefix = "") =>
        rows.Database($"{prefix}constraint_catalog").Text($"{prefix}constraint_schema", "public")
            .Text($"{prefix}constraint_name", item => constraint(item).Name);

    private static IEnumerable<(Constraint Constraint, Relation Table, string Name, int Position)> ColumnsOf(
        Schema schema, Func<Constraint, Constraint> side) =>
        from constraint in schema.Constraints
        let shown = side(constraint)
        from column in shown.Columns.Index()
        select (constraint, shown.Table, shown.Table.Columns[column.Item - 1].Name, column.Index + 1);
}
