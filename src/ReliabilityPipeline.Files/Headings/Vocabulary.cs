using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Headings;

/// <summary>The field that a heading stands for. The lower the rank, the surer; 0 is the field's own name.</summary>
internal sealed record HeadingMeaning(string Field, int Rank)
{
    /// <summary>The first rank of the headings that their values must bear out.</summary>
    public const int LooseRank = 3;

    public bool IsLoose => Rank >= LooseRank;
}

/// <summary>
/// The one matcher of headings. A heading enters, and the field that people mean by it in this kind of table leaves.
/// </summary>
internal sealed partial class Vocabulary
{
    /// <summary>Longer text is a title or a note.</summary>
    private const int LongestHeading = 40;

    /// <summary>Each step of a path is a search of its own, and real data nest far less deeply.</summary>
    private const int DeepestPath = 8;

    private static readonly Dictionary<string, string> QuantityByWord = Lexicon.ByWord("quantities", field => field);

    /// <summary>It is by far the largest, and a file of lifetimes seldom needs it.</summary>
    private static readonly Lazy<Vocabulary> OfRecords = new(() => new Vocabulary("records", Fields.All));

    private readonly bool _isOfRecords;
    private readonly Dictionary<string, HeadingMeaning> _usual = [];
    private readonly Dictionary<string, HeadingMeaning> _loose = [];

    private Vocabulary(string section, IEnumerable<string>? fields = null)
    {
        _isOfRecords = fields is not null;
        FieldNames = [.. fields ?? Lexicon.Section(section).Keys];
        var ownNames = FieldNames.Select(field => (field, new HeadingMeaning(field, Rank: 0)));
        foreach (var (heading, meaning) in ownNames.Concat(Listed(section, firstRank: 1)))
        {
            _usual.TryAdd(Names.Fold(heading), meaning);
        }

        foreach (var (heading, meaning) in fields is null ? [] : LooseHeadings())
        {
            var words = new HeadingWords(heading);
            _loose.TryAdd(words.Joined, meaning);
            _loose.TryAdd(HeadingWords.KeyOf(words.All), meaning);
        }
    }

    public static Vocabulary Records => OfRecords.Value;
    public static Vocabulary Lifetimes { get; } = new("lifetimes");
    public static Vocabulary Wear { get; } = new("wear");
    public static Vocabulary SalesAndReturns { get; } = new("sales and returns");

    public string[] FieldNames { get; }

    /// <summary>A mapping may also name the fields whose names are too everyday to claim a column by themselves.</summary>
    public IEnumerable<string> MappableFields => _isOfRecords ? FieldNames.Concat(Fields.OfExports) : FieldNames;

    /// <summary>The counter of a heading such as "Mileage at delivery"; null for any other heading.</summary>
    public static string? CounterAtStart(HeadingWords words)
    {
        var rest = words.All.Where(word => !HeadingWords.IsOf(word, "at the start"));
        var field = words.Is("at the start") ? Records.Find(string.Join(' ', rest))?.Field : null;
        return field is not null && Fields.IsCounter(field) ? field : null;
    }

    /// <summary>The field that a mapping means by a name; null if there is none.</summary>
    public string? FieldMappedAs(string name) =>
        FindUsual(name)?.Field ?? MappableFields.FirstOrDefault(field => Names.Fold(field) == Names.Fold(name));

    /// <summary>Whether the text is likely to be a heading, and not a title or a value.</summary>
    public bool Knows(string heading) => FindUsual(heading) is not null || (_isOfRecords && KnowsLoosely(heading));

    /// <summary>By the field's own name and its usual headings alone, which need no values to bear them out.</summary>
    public HeadingMeaning? FindUsual(string heading)
    {
        if (_isOfRecords && MapEntry().Match(heading) is { Success: true } entry)
        {
            return new HeadingMeaning($"{entry.Groups[1].Value.ToLowerInvariant()}.{entry.Groups[2].Value}", Rank: 0);
        }

        // "Odometer (miles)" is tried whole before its unit is dropped.
        return _usual.GetValueOrDefault(Names.Fold(heading))
            ?? _usual.GetValueOrDefault(Names.Fold(Remark().Replace(TrailingUnit().Replace(heading, ""), "")));
    }

    /// <summary>Null for a heading that is not known, or whose meaning hangs on its values.</summary>
    public HeadingMeaning? Find(string path)
    {
        var heading = path.Split(HeadingWords.ListMark + ".")[^1];
        var words = new HeadingWords(heading);
        var meaning = FindUsual(heading) ?? Loosely(words) ?? Loosely(new HeadingWords(Remark().Replace(heading, "")));
        meaning ??= Counter(words) ?? OfLastName(heading);

        var isNamedCounter = meaning is { Rank: > 0 } && Fields.IsCounter(meaning.Field);
        var counter = isNamedCounter ? Fields.CounterFor(words.Unit) : null;
        return counter is null ? meaning : new HeadingMeaning(counter, meaning!.Rank);
    }

    private static IEnumerable<(string Heading, HeadingMeaning Meaning)> Listed(string section, int firstRank) =>
        from entry in Lexicon.Section(section)
        from rank in entry.Value.Split(';').Index()
        from heading in rank.Item.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        select (heading, new HeadingMeaning(entry.Key, firstRank + rank.Index));

    private static IEnumerable<(string Heading, HeadingMeaning Meaning)> LooseHeadings() =>
        from listed in Listed("records, loosely", HeadingMeaning.LooseRank)
        from form in Fields.KindOf(listed.Meaning.Field) == FieldKind.Text
            ? ["@", "@ no", "@ nr", "@ num", "@ id", "n @"]
            : (string[])["@"]
        select (form.Replace("@", listed.Heading, StringComparison.Ordinal), listed.Meaning);

    private static HeadingMeaning? Counter(HeadingWords words)
    {
        var own = words.Subject.Where(word => !HeadingWords.IsOf(word, "beside a counter")).ToList();
        if (!own.TrueForAll(word => HeadingWords.IsOf(word, "odometer", "hour meter", "meter")))
        {
            return null;
        }

        // A bare distance or time is more likely that of one trip or one job.
        var isOfOneEvent = words.Subject.All(word => HeadingWords.IsOf(word, "of one event"));
        var isTotal = words.Unit is { Kind: Dimension.Distance }
            ? !words.Subject.Contains("distance") || words.Is("total")
            : words.Unit?.Size <= 1 && !isOfOneEvent && words.Is("running");
        var hasSubject = words.Subject.Length > 0 || words.Unit != Unit.MetresOrMiles;
        var field = words.Is("hour meter") ? "counters.hours" : Fields.Kilometres;
        return own.Count > 0 || (isTotal && hasSubject) ? new HeadingMeaning(field, HeadingMeaning.LooseRank) : null;
    }

    private bool KnowsLoosely(string heading) =>
        heading is [not (>= '0' and <= '9'), ..] and { Length: <= LongestHeading }
        && (Find(heading) is not null || DateHeadings.NamesDate(new HeadingWords(heading)));

    private HeadingMeaning? Loosely(HeadingWords words)
    {
        var others = words.Written.Where(word => !HeadingWords.IsOf(word, "quantity"));
        var roles = others.Select(QuantityByWord.GetValueOrDefault).Distinct().ToList();
        var ofQuantity = roles is [{ } role] ? new HeadingMeaning(role, HeadingMeaning.LooseRank) : null;

        // "Lead time (weeks)", "Price USD" and "Price per 100" are known without their units.
        var bare = words.Subject.Where(word => Unit.Named(word) is not ({ Kind: Dimension.Money } or { Size: > 1 }));
        var own = bare.Where(word => word != "per" && !HeadingWords.IsOf(word, "cents", "thousands of money"));
        var withoutUnit = _loose.GetValueOrDefault(HeadingWords.KeyOf(own));
        var takesUnit = withoutUnit is not null && Fields.IsIn(withoutUnit.Field, "with a unit");
        return _loose.GetValueOrDefault(words.Joined)
            ?? ofQuantity
            ?? _loose.GetValueOrDefault(HeadingWords.KeyOf(words.All))
            ?? (takesUnit ? withoutUnit : null);
    }

    /// <summary>A value in a nested object, such as <c>vehicle.vin</c>, goes by its own name.</summary>
    private HeadingMeaning? OfLastName(string heading)
    {
        var path = PathToName().Match(heading);
        var meaning = path.Success && heading.Count('.') <= DeepestPath ? Find(heading[path.Length..]) : null;
        var isOwn = meaning is { Field: not ("id" or "type") };
        return isOwn ? new HeadingMeaning(meaning!.Field, meaning.Rank + HeadingMeaning.LooseRank) : null;
    }

    [GeneratedRegex(@"^(counters|attributes|measurements|thresholds)[._ ]+(.+)$", RegexOptions.IgnoreCase)]
    private static partial Regex MapEntry();

    [GeneratedRegex("[ _](in[ _])?(h|hrs?|hours|days|months|years|km|miles|cycles)$", RegexOptions.IgnoreCase)]
    private static partial Regex TrailingUnit();

    [GeneratedRegex(@"[(\[].*[)\]]")]
    private static partial Regex Remark();

    [GeneratedRegex(@"^\w+\.(?=\w)")]
    private static partial Regex PathToName();
}
