namespace ReliabilityPipeline.Files.Words;

/// <summary>
/// A heading, a file's name or a phrase in a cell as its words, whatever their case, accents and abbreviations. Every
/// kind of table asks it what a heading is about.
/// </summary>
internal sealed partial class HeadingWords
{
    /// <summary>Follows the name of a list whose entries are rows, as in <c>faults[].code</c>.</summary>
    public const string ListMark = "[]";

    private static readonly Dictionary<string, string> Abbreviations = Lexicon.ByWord("abbreviations", word => word);

    private static readonly Dictionary<string, string[]> Topics = Lexicon
        .Section("topics")
        .ToDictionary(topic => topic.Key, topic => Lexicon.Split(topic.Value));

    public HeadingWords(string heading)
    {
        // Of a path into nested lists, only what follows the last list names the value.
        var name = heading.Split("[].")[^1].Replace("#", " no ", StringComparison.Ordinal);
        var plain = Letters.Plain(WorkingDays().Replace(CaseChange().Replace(name, " "), " workdays "));
        Written = [.. Word().Matches(plain).Select(word => word.Value)];
        All = [.. Written.Select(word => Abbreviations.GetValueOrDefault(word, word)).Where(word => word != "")];
        Joined = Names.Fold(plain);

        // "Min lead time" is not in minutes.
        string[] least = All is ["min", _, ..] ? ["min"] : [];
        var rest = All[least.Length..];
        Subject = [.. least, .. rest.Where(word => Unit.Named(word) is not { IsOfUsage: true } && word != "thousand")];

        // A lone letter is a unit only at the end, and "km/miles" leaves the unit open.
        var mayBeUnits = rest.Where((word, place) => word.Length > 1 || place == rest.Length - 1);
        var units = mayBeUnits.Select(Unit.Named).Where(unit => unit is { IsOfUsage: true }).ToList();
        var isEither = heading.Contains('/', StringComparison.Ordinal) && units.Distinct().Count() > 1;
        Unit = isEither ? null : units.LastOrDefault();
        Lot = All is [_, .., "dozen" or "dozens" or "doz" or "hundreds" or "thousand"] ? Unit.Named(All[^1]) : null;
    }

    public string[] Written { get; }

    /// <summary>Without articles, and with abbreviations in one form.</summary>
    public string[] All { get; }

    /// <summary>The words that are not the unit.</summary>
    public string[] Subject { get; }

    /// <summary>Its letters and digits, in which a stem can be sought across and within words.</summary>
    public string Joined { get; }

    /// <summary>The distance or time that it names.</summary>
    public Unit? Unit { get; }

    /// <summary>The dozens, hundreds or thousands in which a heading such as "Qty (dozen)" counts.</summary>
    public Unit? Lot { get; }

    /// <summary>1000 for a heading such as "Odometer (1000 km)".</summary>
    public double Multiple => All.Contains("thousand") ? 1000 : 1;

    /// <summary>Equal for the same words in any order.</summary>
    public static string KeyOf(IEnumerable<string> words) =>
        string.Join(' ', words.Distinct().Order(StringComparer.Ordinal));

    /// <summary>Whether one word belongs to any of these topics of the lexicon.</summary>
    public static bool IsOf(string word, params string[] topics) =>
        topics.SelectMany(topic => Topics[topic]).Any(pattern => Matches(word, pattern));

    /// <summary>Whether it is about any of these topics of the lexicon.</summary>
    public bool Is(params string[] topics) => topics.SelectMany(topic => Topics[topic]).Any(Has);

    /// <summary>Whether it has no word outside these topics.</summary>
    public bool IsOnly(params string[] topics) => Written.All(word => IsOf(word, topics));

    private bool Has(string pattern) =>
        pattern[0] is '~' or '=' ? Matches(Joined, pattern) : Written.Concat(All).Any(word => Matches(word, pattern));

    private static bool Matches(string word, string pattern) =>
        pattern switch
        {
            ['~', .. var part] => word.Contains(part, StringComparison.Ordinal),
            ['=', .. var all] => word == all,
            ['*', .. var end] => word.EndsWith(end, StringComparison.Ordinal),
            [.. var stem, '*'] => word.StartsWith(stem, StringComparison.Ordinal),
            _ => word == pattern,
        };

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex CaseChange();

    [GeneratedRegex(@"(working|business|work)[ _]days", RegexOptions.IgnoreCase)]
    private static partial Regex WorkingDays();

    [GeneratedRegex(@"\p{L}+|[0-9]+")]
    private static partial Regex Word();
}
