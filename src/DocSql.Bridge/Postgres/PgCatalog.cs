using DocSql.Algebra;
using DocSql.Types;
using static DocSql.Bridge.Postgres.CatalogTable;

namespace DocSql.Bridge.Postgres;

/// <summary>The tables of pg_catalog that psqlODBC, Npgsql, pgJDBC and psql read, with the columns that they ask for.</summary>
internal static class PgCatalog
{
    /// <summary>A function in PostgreSQL.</summary>
    public const string Keywords = "pg_get_keywords";

    private const int Heap = 2, BTree = 403, Utf8 = 6;

    public static Seq<CatalogTable> Tables =>
    [
        Of("pg_namespace", _ => Schema.Namespaces).Number("oid", space => space.Oid).Text("nspname", space => space.Name)
            .Number("nspowner", _ => Schema.OwnerOid).Array("nspacl", PgArrays.OfText),
        Classes,
        Attributes,
        Types,
        Indexes,
        Constraints,
        Of("pg_proc", _ => Schema.Procedures).Number("oid", proc => proc.Oid).Text("proname", proc => proc.Name)
            .Number("pronamespace", _ => Schema.CatalogOid).Number("prorettype proowner pronargs").Text("prokind", "f")
            .Flag("proretset").Array("proargtypes", PgArrays.Vector, _ => []).Array("proargnames proargmodes", PgArrays.OfText)
            .Array("proallargtypes", PgArrays.OfIntegers),
        Of("pg_am", _ => new[] { (Oid: Heap, Name: "heap"), (Oid: BTree, Name: "btree") })
            .Number("oid", method => method.Oid).Text("amname", method => method.Name),
        Of("pg_database", schema => new[] { schema }).Number("oid", _ => 16_383).Database("datname")
            .Number("datdba", _ => Schema.OwnerOid).Number("encoding", _ => Utf8).Text("datcollate datctype", "C")
            .Text("datlocprovider", "c").Text("daticulocale daticurules datlocale").Flag("datistemplate")
            .Flag("datallowconn", _ => true).Number("dattablespace").Array("datacl", PgArrays.OfText),
        Of("pg_roles", _ => new[] { Schema.OwnerOid }).Number("oid", oid => oid).Text("rolname", PostgresDialect.Owner)
            .Flag("rolsuper rolinherit rolcreaterole rolcreatedb rolcanlogin rolreplication rolbypassrls")
            .Number("rolconnlimit", _ => -1).Text("rolvaliduntil"),
        Of("pg_user", _ => new[] { Schema.OwnerOid }).Number("usesysid", oid => oid).Text("usename", PostgresDialect.Owner),
        Of("pg_settings", _ => PgSettings.Defaults)
            .Text("name", setting => setting.Key).Text("setting", setting => setting.Value),
        Of(Keywords, _ => Syntax.SqlGrammar.Reserved.Append("LIMIT")).Text("word", word => word.ToLowerInvariant()),
        Of("pg_tables", schema => schema.Tables.Where(table => table.Kind == 'r')).Text("schemaname", "public")
            .Text("tablename", table => table.Name).Text("tableowner", PostgresDialect.Owner),
        Of("pg_views", schema => schema.Tables.Where(table => table.Kind == 'v')).Text("schemaname", "public")
            .Text("viewname", view => view.Name).Text("viewowner", PostgresDialect.Owner).Text("definition"),

        Empty("pg_attrdef").Number("oid adrelid adnum").Text("adbin"),
        Empty("pg_auth_members").Number("roleid member"),
        Empty("pg_range").Number("rngtypid rngsubtype rngmultitypid"),
        Empty("pg_enum").Number("oid enumtypid enumsortorder").Text("enumlabel"),
        Empty("pg_description").Number("objoid classoid objsubid").Text("description"),
        Empty("pg_collation").Number("oid collnamespace").Text("collname"),
        Empty("pg_inherits").Number("inhrelid inhparent inhseqno").Flag("inhdetachpending"),
        Empty("pg_policy").Number("oid polrelid").Text("polname polcmd polqual polwithcheck").Flag("polpermissive")
            .Array("polroles", PgArrays.OfIntegers),
        Empty("pg_statistic_ext").Number("oid stxrelid stxnamespace stxstattarget").Text("stxname")
            .Array("stxkind", PgArrays.OfText),
        Empty("pg_publication").Number("oid").Text("pubname").Flag("puballtables"),
        Empty("pg_publication_namespace").Number("oid pnpubid pnnspid"),
        Empty("pg_publication_rel").Number("oid prpubid prrelid").Text("prqual").Array("prattrs", PgArrays.Vector),
        Empty("pg_trigger").Number("oid tgrelid tgparentid tgconstraint").Text("tgname tgenabled").Flag("tgisinternal"),
        Empty("pg_rewrite").Number("oid ev_class").Text("rulename ev_enabled"),
        Empty("pg_depend").Number("classid objid objsubid refclassid refobjid refobjsubid").Text("deptype"),
        Empty("pg_matviews").Text("schemaname matviewname matviewowner").Flag("hasindexes ispopulated"),
    ];

    private static CatalogTable Classes => Of("pg_class", schema => schema.Relations)
        .Number("oid", relation => relation.Oid).Text("relname", relation => relation.Name)
        .Number("relnamespace", _ => Schema.PublicOid).Number("relowner", _ => Schema.OwnerOid)
        .Text("relkind", relation => $"{relation.Kind}").Number("relnatts", relation => relation.Columns.Count)
        .Number("relam", relation => relation.Kind switch { 'r' => Heap, 'i' => BTree, _ => 0 })

        // psql looks for foreign keys only where there are triggers, as there would be in PostgreSQL.
        .Flag("relhasindex relhastriggers", relation => relation.Kind == 'r')
        .Flag("relhasrules relhassubclass relrowsecurity relforcerowsecurity relispartition relisshared")
        .Number("reltype reloftype reltablespace reltoastrelid relchecks relpages").Number("reltuples", _ => -1)
        .Text("relpersistence", "p").Text("relreplident", "d").Text("relpartbound").Array("reloptions relacl", PgArrays.OfText);

    private static CatalogTable Attributes =>
        Of("pg_attribute", schema =>
            schema.Relations.SelectMany(relation => relation.Columns.Select((column, at) => (relation, column, at))))
            .Number("attrelid", each => each.relation.Oid).Text("attname", each => each.column.Name)
            .Number("atttypid", each => each.column.PgType.Oid).Number("attnum", each => each.at + 1)
            .Number("attlen", each => each.column.PgType.Length).Number("atttypmod attstattarget", _ => -1)
            .Flag("attnotnull", each => each.column.IsNotNull).Flag("attisdropped atthasdef").Number("attcollation attndims")
            .Text("attidentity attgenerated attcompression", "").Text("attstorage", "p").Array("attacl", PgArrays.OfText);

    private static CatalogTable Types =>
        Of("pg_type", _ => PgType.All.SelectMany(type => new[] { (type, isArray: false), (type, isArray: true) }))
            .Number("oid", each => each.isArray ? each.type.ArrayOid : each.type.Oid)
            .Text("typname", each => each.isArray ? $"_{each.type.Name}" : each.type.Name)
            .Number("typnamespace", _ => Schema.CatalogOid).Number("typowner", _ => Schema.OwnerOid)
            .Number("typlen", each => each.isArray ? -1 : each.type.Length)
            .Text("typcategory", each => each.isArray ? "A" : $"{each.type.Category}")
            .Number("typelem", each => each.isArray ? each.type.Oid : 0)
            .Number("typarray", each => each.isArray ? 0 : each.type.ArrayOid)
            .Number("typinput", each => Procedure(each.isArray ? "array_in" : $"{each.type.Name}in"))
            .Number("typreceive", each => Procedure(each.isArray ? "array_recv" : $"{each.type.Name}recv"))
            .Text("typtype", "b").Text("typdelim", ",").Text("typdefault").Flag("typnotnull")
            .Number("typbasetype typrelid typcollation typndims").Number("typtypmod", _ => -1);

    private static CatalogTable Indexes => Of("pg_index", schema => schema.Keys)
        .Number("indexrelid", key => key.Index!.Oid).Number("indrelid", key => key.Table.Oid)
        .Number("indnatts indnkeyatts", key => key.Columns.Count).Array("indkey", PgArrays.Vector, key => key.Columns)
        .Array("indoption", PgArrays.Vector, key => key.Columns.Select(_ => 0)).Flag("indisprimary", key => key.Kind == 'p')
        .Flag("indisunique indisvalid indisready indimmediate", _ => true)
        .Flag("indisclustered indisreplident indnullsnotdistinct").Text("indexprs indpred");

    private static CatalogTable Constraints => Of("pg_constraint", schema => schema.Constraints)
        .Number("oid", each => each.Oid).Text("conname", each => each.Name).Number("connamespace", _ => Schema.PublicOid)
        .Text("contype", each => $"{each.Kind}").Number("conrelid", each => each.Table.Oid)
        .Number("conindid", each => (each.Target ?? each).Index!.Oid).Number("confrelid", each => each.Target?.Table.Oid ?? 0)
        .Array("conkey", PgArrays.OfIntegers, each => each.Columns)
        .Array("confkey", PgArrays.OfIntegers, each => each.Target?.Columns)
        .Text("confupdtype confdeltype", each => each.Target is null ? " " : "a")
        .Text("confmatchtype", each => each.Target is null ? " " : "s")
        .Flag("condeferrable condeferred").Flag("convalidated conislocal", _ => true).Number("conparentid contypid");

    private static int Procedure(string name) => Schema.Procedures.First(procedure => procedure.Name == name).Oid;
}
