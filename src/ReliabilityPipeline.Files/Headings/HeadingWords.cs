using System.Text.RegularExpressions;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Headings;

/// <summary>A heading as its words, whatever their case, accents and abbreviations, and the unit among them.</summary>
internal sealed partial class HeadingWords
{
    /// <summary>Follows the name of a list whose entries are rows, as in <c>faults[].code</c>.</summary>
    public const string ListMark = "[]";

    private const double HoursPerDay = 24;

    public static readonly UsageUnit Day = new("days", IsDistance: false, HoursPerDay);

    /// <summary>What "(m)" stands for until the values tell metres from miles.</summary>
    public static readonly UsageUnit MetresOrMiles = new("m", IsDistance: true, double.NaN);

    private static readonly Dictionary<string, UsageUnit> Units = ByWord(
        new Dictionary<UsageUnit, string>
        {
            [UsageUnit.Kilometres] = "km kms kilometre kilometres kilometer kilometers kilometros chilometri",
            [UsageUnit.Miles] = "miles mile mi mls meilen millas miglia milhas mijl",
            [UsageUnit.Metres] = "metres meters metros metri mtr mtrs",
            [MetresOrMiles] = "m",
            [UsageUnit.Seconds] = "seconds secs sec s sekunden",
            [UsageUnit.Minutes] = "minutes mins min minuten minutos",
            [UsageUnit.Hours] = "hours hour hrs hr h stunden std heures horas ore uren",
            [Day] = "days day d tage tagen jours dias giorni dagen",
            [Day with { Name = "working days", Size = HoursPerDay * 7 / 5 }] = "workdays werktage arbeitstage",
            [Day with { Name = "weeks", Size = HoursPerDay * 7 }] = "weeks week wks wk wochen semaines semanas",
            [Day with { Name = "months", Size = HoursPerDay * Days.PerMonth }] = "months month mths monate mois meses",
            [Day with { Name = "years", Size = HoursPerDay * Days.PerYear }] = "years year yrs jahre ans anos",
        }
    );

    private static readonly Dictionary<string, string> Abbreviations = ByWord(
        new Dictionary<string, string>
        {
            ["no"] = "number num nbr nr id ref code nummer numero codigo codice",
            ["quantity"] = "qty qnty quant qte",
            ["vehicle"] = "veh",
            ["equipment"] = "equip eqpt",
            ["odometer"] = "odo odom",
            ["thousand"] = "thousands 1000 000 1000s 000s tsd k",
            [""] = "of the in de du la del der di at x",
        }
    );

    public HeadingWords(string heading)
    {
        // Of a path into nested lists, only what follows the last list names the value.
        var name = heading.Split("[].")[^1].Replace("#", " no ", StringComparison.Ordinal);
        var spaced = WorkingDays().Replace(CaseChange().Replace(name, " "), " workdays ");
        var plain = Letters.Plain(spaced);
        var words = Word().Matches(plain).Select(word => Abbreviations.GetValueOrDefault(word.Value, word.Value));

        All = [.. words.Where(word => word != "")];
        Joined = Names.Fold(plain);
        Subject = [.. All.Where(word => !Units.ContainsKey(word) && word != "thousand")];

        // A lone letter is a unit only at the end, and "km/miles" leaves the unit open.
        var units = All.Where((word, place) => word.Length > 1 || place == All.Length - 1)
            .Select(Units.GetValueOrDefault)
            .OfType<UsageUnit>()
            .ToList();
        var isEither = heading.Contains('/', StringComparison.Ordinal) && units.Distinct().Count() > 1;
        Unit = isEither ? null : units.LastOrDefault();
    }

    public string[] All { get; }

    /// <summary>The words that are not the unit.</summary>
    public string[] Subject { get; }

    /// <summary>Its letters and digits, in which a stem can be sought across and within words.</summary>
    public string Joined { get; }

    public UsageUnit? Unit { get; }

    /// <summary>1000 for a heading such as "Odometer (1000 km)".</summary>
    public double Multiple => All.Contains("thousand") ? 1000 : 1;

    /// <summary>The unit that a cell names; null for any other text.</summary>
    public static UsageUnit? UnitNamed(string text) => Units.GetValueOrDefault(Names.Fold(Letters.Plain(text)));

    /// <summary>Equal for the same words in any order.</summary>
    public static string KeyOf(IEnumerable<string> words) =>
        string.Join(' ', words.Distinct().Order(StringComparer.Ordinal));

    /// <summary>Each of the words that are listed, between spaces, for a meaning.</summary>
    public static Dictionary<string, T> ByWord<T>(Dictionary<T, string> words)
        where T : notnull =>
        words
            .SelectMany(pair => pair.Value.Split(' '), (pair, word) => KeyValuePair.Create(word, pair.Key))
            .ToDictionary();

    /// <param name="stems">Between spaces.</param>
    public bool HasStem(string stems) => stems.Split(' ').Any(stem => Joined.Contains(stem, StringComparison.Ordinal));

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex CaseChange();

    [GeneratedRegex(@"(working|business|work)[ _]days", RegexOptions.IgnoreCase)]
    private static partial Regex WorkingDays();

    [GeneratedRegex(@"\p{L}+|[0-9]+")]
    private static partial Regex Word();
}
