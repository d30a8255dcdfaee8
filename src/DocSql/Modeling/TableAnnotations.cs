using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Sources;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Modeling;

/// <summary>Applies the CREATE TABLE statements of a model to the tables that were discovered.</summary>
internal sealed class TableAnnotations(BindingContext context)
{
    private readonly Dictionary<string, CreateTable> _listed = [];
    private readonly List<Note> _notes = [];
    private readonly SensitivePlaces _sensitive = new();

    public Mapping Apply(Seq<CreateTable> statements, Seq<CollectionInfo> collections)
    {
        foreach (var statement in statements)
            Read(statement);

        var listed = context.Mapping.Tables.Where(table => _listed.ContainsKey(table.Name)).Select(table => table.Collection).ToHashSet();
        _sensitive.AddViews(collections.Where(collection => !listed.Contains(collection.Name)));
        foreach (var note in _notes)
            CheckPrivacy(note);

        var annotated = context with { Mapping = new(context.Mapping.Tables.Map(Annotate), context.Mapping.Undiscovered) };
        var references = _notes.Where(note => note.Traits.Has("references")).ToDictionary(note => (note.Table.Name, note.Column.Name), note => Target(note, annotated));
        return new(
            annotated.Mapping.Tables.Map(table => table with
            {
                Columns = table.Columns.Map(column => references.TryGetValue((table.Name, column.Name), out var target) ? column with { References = target } : column),
            }),
            context.Mapping.Undiscovered);
    }

    private static ColumnMapping Column(TableMapping table, Name name) => name.Matches(table.Columns, column => column.Name) switch
    {
        [var column] => column,
        [] => throw name.Span.Error(SqlStates.UnknownColumn, $"{Name.Quote(table.Name)} has no column {name}." + Spelling.Suggest(
            name.Text, table.Columns.Select(column => column.Name), " Nested fields are in child tables, and a rare one needs Scan Method=all or a mapping.")),
        _ => throw name.Span.Error(SqlStates.AmbiguousColumn, $"{name} matches several columns. Spell it exactly, in double quotes."),
    };

    private static (string, string) Target(Note note, BindingContext annotated)
    {
        var reference = note.Traits.First(trait => trait.Word == "references");
        var parent = annotated.Table(reference.Table!);
        var key = reference.Column is not null ? Column(parent, reference.Column) : parent.Path.Arrays is [] && parent.KeyColumn(0) is { } id ? id
            : throw reference.Span.Error(SqlStates.BadDefinition, $"Name the column of {reference.Table} that is meant, in parentheses.");

        var own = annotated.Mapping.Tables.First(table => table.Name == note.Table.Name).Columns.First(column => column.Name == note.Column.Name);
        Coercion.Comparable([new(new Algebra.Column(own.Name, own.Type).Ref, note.Name.Span), new(new Algebra.Column(key.Name, key.Type).Ref, reference.Span)]);
        return (parent.Name, key.Name);
    }

    private void Read(CreateTable statement)
    {
        var table = context.Table(statement.Table);
        if (!_listed.TryAdd(table.Name, statement))
            throw statement.Table.Span.Error(SqlStates.DuplicateName, $"{statement.Table} is in the model twice. Merge the two.");

        TypeNames.RequireKnown(statement.Traits, "@sensitive", "@public");
        if (statement.Traits.Has("@public") && table.Path != DocumentPath.Root)
            throw statement.Table.Span.Error(SqlStates.BadDefinition, "@public is said of a whole collection. Put it on the collection's own table.");
        if (statement.Traits.Has("@sensitive"))
            _sensitive.Add(table);

        foreach (var (name, declared) in statement.Columns)
        {
            TypeNames.RequireKnown(declared.Traits, "not null", "primary key", "references", "@sensitive", "@user_id", "@isolating", "@not_isolating");
            var note = new Note(table, Column(table, name), name, declared.Type is null ? null : context.Declarations.Resolve(declared.Type), declared.Traits);
            Check(note);
            _notes.Add(note);
            if (note.Traits.Has("@sensitive") || note.Type?.Sensitivity is not null)
                _sensitive.Add(table, note.Column);
        }
    }

    private void Check(Note note)
    {
        var copies = _notes.FindAll(other => other.IsAbout(note.Table, note.Column));
        var problem = note switch
        {
            _ when copies.Exists(other => other.Table == note.Table && other.Column == note.Column) => "is listed twice. Merge the two.",
            { Type: { } type } when copies.Exists(other => other.Type is { } theirs && (theirs.Base, theirs.Kind) != (type.Base, type.Kind)) =>
                "has another type where it is listed for another table. Give it one.",
            { Type.Base: BaseType.Time } => "cannot be a TIME, which documents do not hold. Make it TEXT, and CAST it in a view.",
            { Column.IsIndex: true, Type.Base: not BaseType.BigInt } => "is a position in an array, so its type is LONG.",
            _ when note.Traits.Has("@isolating") && note.Traits.Has("@not_isolating") => "cannot be both @isolating and @not_isolating.",
            _ when note.Traits.Count(trait => trait.Word == "references") > 1 => "can reference one column only.",
            _ => null,
        };
        if (problem is not null)
            throw note.Name.Span.Error(SqlStates.BadDefinition, $"{note.Name} {problem}");
    }

    private void CheckPrivacy(Note note)
    {
        var collection = note.Table.Collection;
        var problem = !note.Traits.Has("@user_id") ? null
            : note.Column.Path.Arrays is not [] ? "lies in an array, and a document is about one person."
            : IsPublic(collection) ? "is in a collection that is @public. Remove one of the two."
            : _notes.First(other => other.Table.Collection == collection && other.Traits.Has("@user_id")).Column.Path != note.Column.Path
                ? "is the second in its collection. Keep one."
            : null;
        if (problem is not null)
            throw note.Name.Span.Error(SqlStates.BadDefinition, $"The @user_id {note.Name} {problem}");
    }

    private bool IsPublic(string collection) =>
        _listed.Values.Any(statement => statement.Traits.Has("@public") && context.Table(statement.Table).Collection == collection);

    private TableMapping Annotate(TableMapping table) => table with
    {
        Sensitivity = _sensitive.Of(table),
        IsPublic = IsPublic(table.Collection),
        Columns = table.Columns.Map(column => Annotate(table, column)),
    };

    // What is said of a field holds for every column that shows it, as it does for the copies of a key.
    private ColumnMapping Annotate(TableMapping table, ColumnMapping column)
    {
        var notes = _notes.FindAll(note => note.IsAbout(table, column));
        bool Has(string trait) => notes.Exists(note => note.Traits.Has(trait));

        var declared = notes.Select(note => note.Type).FirstOrDefault(type => type is not null);
        var isRequired = notes.Exists(note => (note.Table == table || column.KeyLevel is not null)
            && (note.Type is { IsNullable: false } || note.Traits.Has("not null") || note.Traits.Has("primary key")));
        return column with
        {
            Type = (declared ?? column.Type) with { IsNullable = column.Type.IsNullable && !isRequired, Sensitivity = _sensitive.Of(table, column) },
            IsUserId = Has("@user_id"),
            IsIsolating = Has("@isolating") ? true : Has("@not_isolating") ? false : null,
        };
    }

    /// <summary>What the model says of one column.</summary>
    private sealed record Note(TableMapping Table, ColumnMapping Column, Name Name, SqlType? Type, Seq<Trait> Traits)
    {
        public bool IsAbout(TableMapping table, ColumnMapping column) =>
            (table.Collection, column.Path, column.IsIndex) == (Table.Collection, Column.Path, Column.IsIndex);
    }
}
