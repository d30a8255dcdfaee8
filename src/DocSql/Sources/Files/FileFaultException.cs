using DocSql.Bson;

namespace DocSql.Sources.Files;

/// <summary>
/// What is wrong with a file's bytes. <see cref="FileCursor"/> adds the file and the place, and never lets this type out.
/// The data may be personal, so a message quotes none of it and keeps no parser's exception, which would.
/// </summary>
internal sealed class FileFaultException(string sqlState, string message) : Exception(message)
{
    public string SqlState => sqlState;

    /// <summary>Bytes from the first unread one, which is the start of the document at fault.</summary>
    public int Offset { get; private set; }

    public static FileFaultException Broken(string cause, string remedy = "Correct the file or export it again") =>
        new(SqlStates.BrokenFile, $"{cause}. {remedy}.");

    public static FileFaultException Cut(string cause) => Broken(cause, "Copy or export the whole file again");

    public static FileFaultException CutLine() => Broken("the line ends in the middle of a value");

    public static FileFaultException MisplacedDocument() =>
        Broken("a document starts where none can, so the one before may be cut short");

    public static FileFaultException NotDump(string cause) =>
        Broken(cause, "The file is damaged or is not a collection's dump: copy or dump it again");

    public static FileFaultException NotUtf8() => Broken("the text is not valid UTF-8", "Save the file as UTF-8");

    public static FileFaultException TooDeep() => new(
        SqlStates.PastLimit, $"the document nests more than {BsonTypes.MaxDepth} levels deep. Flatten it or leave it out.");

    public static FileFaultException TooLarge() => new(
        SqlStates.PastLimit,
        $"the document is past the limit of {FileLimits.MaxDocumentSize / FileLimits.Mebibyte} MiB of BSON "
        + $"or {FileLimits.MaxTextSize / FileLimits.Mebibyte} MiB of JSON. "
        + "Split it or, if no document should be that large, export the file again.");

    public FileFaultException At(int offset)
    {
        Offset = offset;
        return this;
    }
}
