using System.Text.RegularExpressions;
using DocSql.Types;

namespace DocSql.Discovery;

/// <summary>Tells an object whose field names are data from one whose field names were chosen by a programmer.</summary>
internal static partial class Maps
{
    private const int TooManyColumns = 1024;
    private const int EnoughToTell = 64;

    // ISO 639: all codes of two letters, and those of three for the most widely written languages.
    private static readonly HashSet<string> Languages =
    [
        .. """
        aa ab ae af ak am an ar as av ay az ba be bg bi bm bn bo br bs ca ce ch co cr cs cu cv cy da de dv dz ee el en eo es et
        eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu hy hz ia id ie ig ii ik io is it iu ja jv ka kg ki kj kk
        kl km kn ko kr ks ku kv kw ky la lb lg li ln lo lt lu lv mg mh mi mk ml mn mr ms mt my na nb nd ne ng nl nn no nr nv ny
        oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr ss st su sv sw ta te tg th ti tk
        tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi yo za zh zu afr amh ara ben bre bul cat ces chi cym cze dan deu
        dut ell eng est eus fas fin fra fre ger gle glg gre heb hin hrv hun ind isl ita jpn kor lav lit msa nld nor per pol por
        ron rus slk slv spa srp swa swe tam tha tur ukr urd vie zho
        """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
    ];

    /// <summary>Whether no further document could make it an object.</summary>
    public static bool IsSurelyOne(IReadOnlyCollection<string> names) =>
        names.Count >= TooManyColumns || (names.Count >= EnoughToTell && names.All(Identifier().IsMatch));

    public static bool IsOne(Shape objects)
    {
        var fields = objects.Fields.ToList();
        var (names, values) = (fields.ConvertAll(each => each.Name), fields.ConvertAll(each => each.Shape));
        return names is not [] && (AreMostly(names, Identifier().IsMatch)
            || (AreAlike(values) && (AreCodes(names) || AreScattered(objects, values) || AreManyRecords(values))));
    }

    private static bool AreMostly<T>(List<T> items, Func<T, bool> test) => items.Count(test) >= 0.9 * items.Count;

    private static bool AreAlike(List<Shape> values)
    {
        static StoredTypes Kind(Shape value) => value.Types.AreAll(QuietValues.Numbers) ? StoredTypes.Double : value.Types;

        var kinds = values.Where(value => value.Types != StoredTypes.None).Select(Kind).ToList();
        return kinds is not [] && kinds.CountBy(kind => kind).Max(same => same.Value) >= 0.9 * kinds.Count;
    }

    // { id, to } is no pair of languages, and { "0", "1" } may be a pair of anything.
    private static bool AreCodes(List<string> names) =>
        (names.Count >= 3 && AreMostly(names, Number().IsMatch))
        || (names.Count >= 5 && names.All(name => name.Length == names[0].Length && Capitals().IsMatch(name)))
        || ((names.Count >= 4 || (names.Count >= 2 && names.Exists(name => LanguageOf(name) is "en" or "eng")))
            && names.TrueForAll(name => LanguageOf(name) != "")
            && names.Count(name => Languages.Contains(LanguageOf(name))) >= 0.75 * names.Count);

    private static string LanguageOf(string name) => Locale().Match(name).Groups[1].Value;

    // Many names, of which an object has few, and none that nearly all objects have.
    private static bool AreScattered(Shape objects, List<Shape> values) =>
        objects.CountOf(StoredTypes.Object) is var count && values.Count >= 20
        && values.Sum(value => value.Count) is > 0 and var entries && entries <= 0.2 * count * values.Count
        && values.Max(value => value.Count) <= 0.8 * count;

    // Each would be a table of its own, with the columns of all the others.
    private static bool AreManyRecords(List<Shape> values) => values.Count >= 8
        && values.SelectMany(value => value.Fields).CountBy(each => each.Name).Select(each => each.Value).ToList() is [_, ..] uses
        && uses.Sum() >= 0.7 * uses.Count * values.Count;

    // A long number, a date, a hash or an ObjectId, a UUID, or an email address.
    [GeneratedRegex("""
        \A( -?[0-9]{5,} | [0-9]{4}[-/_][0-9W][0-9]([-/_0-9][-/_0-9:.TZ+\ ]*)? | (?=.*[0-9])[0-9a-fA-F]{16,}
          | [0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12} | [^@\s]+@[^@\s]+ )\z
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Identifier();

    [GeneratedRegex(@"\A-?[0-9][-0-9.:/]*\z")]
    private static partial Regex Number();

    [GeneratedRegex(@"\A[A-Z]{2,3}\z")]
    private static partial Regex Capitals();

    [GeneratedRegex(@"\A([a-z]{2,3})(?:[-_][A-Z][a-z]{3})?(?:[-_][A-Za-z]{2})?\z")]
    private static partial Regex Locale();
}
