using DocSql.Binding;
using DocSql.Catalog;
using DocSql.Sources;
using DocSql.Syntax;
using DocSql.Types;

namespace DocSql.Modeling;

/// <summary>Applies the CREATE TABLE statements of a model to the tables that were discovered.</summary>
internal sealed class TableAnnotations(BindingContext context)
{
    private static readonly Seq<string> ColumnTraits =
        ["not null", "primary key", "references", "@sensitive", "@user_id", "@isolating", "@not_isolating"];

    private readonly Dictionary<string, CreateTable> _listed = [];
    private readonly List<Note> _notes = [];
    private readonly List<Reference> _references = [];
    private readonly SensitivePlaces _sensitive = new();

    public Mapping Apply(Seq<CreateTable> statements, Seq<CollectionInfo> collections)
    {
        foreach (var statement in statements)
            Read(statement);
        foreach (var note in _notes)
            CheckPrivacy(note);

        _references.AddRange(_notes.Where(note => note.Traits.Has("references")).Select(Resolve));
        Spread(collections);
        foreach (var reference in _references)
            RequireComparable(reference);
        return new(context.Mapping.Tables.Map(Annotate), context.Mapping.Undiscovered);
    }

    private static ColumnMapping Column(TableMapping table, Name name) => name.Matches(table.Columns, each => each.Name) switch
    {
        [var column] => column,
        [] => throw name.Span.Error(SqlStates.UnknownColumn, $"{Name.Quote(table.Name)} has no column {name}." + Spelling.Suggest(
            name.Text,
            table.Columns.Select(column => column.Name),
            " Nested fields are in child tables, and a rare one needs Scan Method=all or a mapping.")),
        _ => throw name.Span.Error(
            SqlStates.AmbiguousColumn, $"{name} matches several columns. Spell it exactly, in double quotes."),
    };

    private Reference Resolve(Note note)
    {
        var trait = note.Traits.First(trait => trait.Word == "references");
        var parent = context.Table(trait.Table!);
        var key = trait.Column is not null ? Column(parent, trait.Column)
            : parent.Path.Arrays is [] && parent.KeyColumn(0) is { } id ? id
            : throw trait.Span.Error(SqlStates.BadDefinition, $"Name the column of {trait.Table} that is meant, in parentheses.");
        return new(note, parent, key, trait.Span);
    }

    private void RequireComparable(Reference reference)
    {
        Operand Side(TableMapping table, ColumnMapping column, Span span) =>
            new(new Algebra.Column(column.Name, Annotate(table, column).Type).Ref, span);

        var (note, parent, key, span) = reference;
        Coercion.Comparable([Side(note.Table, note.Column, note.Name.Span), Side(parent, key, span)]);
    }

    // A column that references a sensitive one holds copies of it, and a view may show those in turn.
    private void Spread(Seq<CollectionInfo> collections)
    {
        var listed = context.Mapping.Tables.Where(table => _listed.ContainsKey(table.Name)).Select(table => table.Collection);
        var (unlisted, waiting) = (collections.ExceptBy(listed, collection => collection.Name).ToList(), _references.ToList());
        _sensitive.AddViews(unlisted);
        while (waiting.Find(reference => _sensitive.Of(reference.Parent, reference.Key) is not null) is { } copy)
        {
            _sensitive.Add(copy.From.Table, copy.From.Column, _sensitive.Of(copy.Parent, copy.Key)!.Via("REFERENCES"));
            _sensitive.AddViews(unlisted);
            waiting.Remove(copy);
        }
    }

    private void Read(CreateTable statement)
    {
        var table = context.Table(statement.Table);
        if (!_listed.TryAdd(table.Name, statement))
            throw statement.Table.Span.Error(SqlStates.DuplicateName, $"{statement.Table} is in the model twice. Merge the two.");

        TypeNames.RequireKnown(statement.Traits, "@sensitive", "@public");
        if (statement.Traits.Has("@public") && table.Path != DocumentPath.Root)
        {
            throw statement.Table.Span.Error(
                SqlStates.BadDefinition, "@public is said of a whole collection. Put it on the collection's own table.");
        }
        if (statement.Traits.Has("@sensitive"))
            _sensitive.Add(table);

        foreach (var (name, declared) in statement.Columns)
        {
            TypeNames.RequireKnown(declared.Traits, ColumnTraits);
            var type = declared.Type is null ? null : context.Declarations.Resolve(declared.Type);
            var note = new Note(table, Column(table, name), name, type, declared.Traits);
            Check(note);
            _notes.Add(note);
            if (note.Traits.Has("@sensitive") || note.Type?.Sensitivity is not null)
                _sensitive.Add(table, note.Column);
        }
    }

    private void Check(Note note)
    {
        var copies = _notes.FindAll(other => other.IsAbout(note.Table, note.Column));
        var types = copies.Select(other => other.Type).OfType<SqlType>();
        var problem = note switch
        {
            _ when copies.Exists(other => other.Table == note.Table && other.Column == note.Column) =>
                "is listed twice. Merge the two.",
            { Type: { } type } when types.Any(other => (other.Base, other.Kind) != (type.Base, type.Kind)) =>
                "has another type where it is listed for another table. Give it one.",
            { Type.Base: BaseType.Time or BaseType.Interval } =>
                "cannot be a TIME or an INTERVAL, which documents do not hold. Make it TEXT, and CAST it in a view.",
            { Column.IsIndex: true, Type: { } type } when type.Base != note.Column.Type.Base => note.Column.Path.IsEntries
                ? "is the key of a map, so its type is TEXT."
                : "is a position in an array, so its type is LONG.",
            _ when note.Traits.Has("@isolating") && note.Traits.Has("@not_isolating") =>
                "cannot be both @isolating and @not_isolating.",
            _ when note.Traits.Count(trait => trait.Word == "references") > 1 => "can reference one column only.",
            _ => null,
        };
        if (problem is not null)
            throw note.Name.Span.Error(SqlStates.BadDefinition, $"{note.Name} {problem}");
    }

    private void CheckPrivacy(Note note)
    {
        var collection = note.Table.Collection;
        var first = _notes.Find(other => other.Table.Collection == collection && other.Traits.Has("@user_id"));
        var problem = !note.Traits.Has("@user_id") ? null
            : note.Column.Path.Arrays is not [] ? "lies in an array, and a document is about one person."
            : IsPublic(collection) ? "is in a collection that is @public. Remove one of the two."
            : first!.Column.Path != note.Column.Path ? "is the second in its collection. Keep one."
            : null;
        if (problem is not null)
            throw note.Name.Span.Error(SqlStates.BadDefinition, $"The @user_id {note.Name} {problem}");
    }

    private bool IsPublic(string collection) => _listed.Values.Any(statement =>
        statement.Traits.Has("@public") && context.Table(statement.Table).Collection == collection);

    private TableMapping Annotate(TableMapping table) => table with
    {
        Sensitivity = _sensitive.Of(table),
        IsPublic = IsPublic(table.Collection),
        IsListed = _listed.ContainsKey(table.Name),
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
        var reference = _references.Find(reference => reference.From.IsAbout(table, column));
        return column with
        {
            Type = (declared ?? column.Type) with
            {
                IsNullable = column.Type.IsNullable && !isRequired,
                Sensitivity = _sensitive.Of(table, column),
            },
            References = reference is null ? null : (reference.Parent.Name, reference.Key.Name),
            IsListed = notes is not [] || _references.Exists(other => other.Parent == table && other.Key == column),
            IsTyped = declared is not null,
            IsUserId = Has("@user_id"),
            IsIsolating = Has("@isolating") ? true : Has("@not_isolating") ? false : null,
        };
    }

    private sealed record Reference(Note From, TableMapping Parent, ColumnMapping Key, Span Span);

    /// <summary>What the model says of one column.</summary>
    private sealed record Note(TableMapping Table, ColumnMapping Column, Name Name, SqlType? Type, Seq<Trait> Traits)
    {
        public bool IsAbout(TableMapping table, ColumnMapping column) =>
            (table.Collection, column.Path, column.IsIndex) == (Table.Collection, Column.Path, Column.IsIndex);
    }
}
