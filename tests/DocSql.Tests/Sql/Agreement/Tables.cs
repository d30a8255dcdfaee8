namespace DocSql.Tests.Sql.Agreement;

internal enum Kind { Integer, Real, Text, Boolean, Timestamp }

/// <summary>A table that discovery must find.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Path">The steps from a document to its rows: a field's name, or <c>[]</c> for each element.</param>
/// <param name="Keys">Its key columns, outermost first.</param>
/// <param name="Fields">Its other columns. <c>value</c> is the element itself.</param>
internal sealed record Table(string Name, string[] Path, string[] Keys, params (string Name, Kind Kind)[] Fields)
{
    public const string Each = "[]";

    /// <summary>The tables of the collection <c>c</c>.</summary>
    public static IReadOnlyList<Table> Nested { get; } =
    [
        new("c", [], ["c__id"],
            ("n", Kind.Integer), ("d", Kind.Real), ("s", Kind.Text), ("f", Kind.Boolean), ("t", Kind.Timestamp)),
        new("c_o", ["o"], ["c__id"], ("x", Kind.Integer), ("w", Kind.Text)),
        new("c_o_p", ["o", "p"], ["c__id"], ("y", Kind.Real)),
        new("c_o_l", ["o", "l", Each], ["c__id", "o_l_index_lvl_0"], ("value", Kind.Timestamp)),
        new("c_tags", ["tags", Each], ["c__id", "tags_index_lvl_0"], ("value", Kind.Text)),
        new("c_a", ["a", Each], ["c__id", "a_index_lvl_0"], ("k", Kind.Integer), ("u", Kind.Text), ("g", Kind.Boolean)),
        new("c_a_q", ["a", Each, "q"], ["c__id", "a_index_lvl_0"], ("z", Kind.Integer)),
        new("c_a_b", ["a", Each, "b", Each], ["c__id", "a_index_lvl_0", "a_b_index_lvl_0"], ("value", Kind.Integer)),
        new("c_m", ["m", Each, Each], ["c__id", "m_index_lvl_0", "m_index_lvl_1"], ("value", Kind.Real)),
    ];

    /// <summary>The tables of each collection, its root first.</summary>
    public static IReadOnlyList<IReadOnlyList<Table>> Collections { get; } =
    [
        Nested,
        [new("e", [], ["e__id"], ("j", Kind.Integer), ("r", Kind.Text), ("v", Kind.Real), ("t", Kind.Timestamp))],
        [
            new("h", [], ["h__id"], ("n", Kind.Integer), ("s", Kind.Text), ("f", Kind.Boolean)),
            new("h_p", ["p", Each], ["h__id", "p_index_lvl_0"], ("i", Kind.Integer), ("u", Kind.Text)),
            new("h_z", ["z", Each], ["h__id", "z_index_lvl_0"], ("value", Kind.Integer)),
        ],
    ];

    /// <summary>The tables of its collection.</summary>
    public IReadOnlyList<Table> Family => Collections.Single(tables => tables.Contains(this));

    public IEnumerable<(string Name, Kind Kind)> Columns => Keys.Select(key => (key, Kind.Integer)).Concat(Fields);

    public bool HoldsValues => Fields is [("value", _)];
}
