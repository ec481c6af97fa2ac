using System.Globalization;
using System.Text.RegularExpressions;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>What kind of values a column holds, from all of its rows.</summary>
internal sealed partial class ColumnProfile(int column, string heading)
{
    /// <summary>A column with more different values is no status or type.</summary>
    private const int MostWords = 40;

    private readonly HashSet<string> _seen = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _values = [];

    public int Column => column;

    public string Heading => heading;

    public string Name => Names.Quote(heading);

    public HeadingWords Words { get; } = new(heading);

    /// <summary>Its first different values, without those that are missing.</summary>
    public IReadOnlyList<string> Samples => _values;

    /// <summary>All its different values; none if they are many.</summary>
    public IReadOnlyList<string> FewValues => HasMany ? [] : _values;

    /// <summary>Whether a cell is the component that the options name.</summary>
    public bool NamesComponent { get; private set; }

    public bool HasMany => _values.Count > MostWords;

    public bool HasGaps { get; private set; }

    /// <summary>Whether a cell has a year in which some system's calendar starts.</summary>
    public bool MentionsEpoch { get; private set; }

    /// <summary>Whether its heading is that of a status.</summary>
    public bool IsStatus =>
        Words.HasStem("status state statut estado stato etat zustand decision disposition approval");

    /// <summary>Whether it counts 1, 2, 3, as an item's number on a form does.</summary>
    public bool NumbersRows => Samples.Index().All(value => value.Item == $"{value.Index + 1}");

    public bool HoldsNumbers => Most(value => Number().IsMatch(value));

    /// <summary>A number may be a date too, but only its heading can say so.</summary>
    public bool HoldsDates => (!HoldsNumbers || DateHeadings.NamesDate(Words) || Most(IsCompactDate)) && Most(IsDate);

    /// <summary>The samples' whole parts without their signs, whatever their decimal mark.</summary>
    public IEnumerable<double> Magnitudes =>
        Samples
            .Where(value => Number().IsMatch(value))
            .Select(value => string.Concat(Fraction().Replace(value, "").Where(char.IsAsciiDigit)))
            .Select(digits => double.Parse("0" + digits, CultureInfo.InvariantCulture));

    /// <summary>One pass over the table.</summary>
    public static List<ColumnProfile> Of(Table table)
    {
        List<ColumnProfile> profiles =
        [
            .. table.Header.Select((heading, column) => new ColumnProfile(column, heading)),
        ];
        var component = table.File.Options.Component;
        foreach (var row in table.Rows.Where(row => row.Problem is null))
        {
            foreach (var profile in profiles)
            {
                profile.Observe(row[profile.Column], component);
            }
        }

        return profiles;
    }

    /// <summary>Whether it has few values, and one of them has one of these meanings.</summary>
    public bool Has(params StatusMeaning[] statuses) =>
        FewValues.Any(value => statuses.Contains(StatusWords.Of(value)));

    /// <summary>False if it has many values, or none.</summary>
    public bool AllAre(Func<string, bool> holds) => FewValues.Count > 0 && FewValues.All(holds);

    private static bool IsDate(string text) =>
        DateText.IsWrittenAsNone(text)
        || (DateText.Parse(text, DateOrder.DayFirst) ?? DateText.Parse(text, DateOrder.MonthFirst)) is not null;

    private static bool IsCompactDate(string text) => text is ['2', '0', _, _, _, _, _, _];

    private bool Most(Func<string, bool> holds) => 2 * Samples.Count(holds) > Samples.Count;

    private void Observe(Cell cell, string? component)
    {
        if (cell.IsMissing)
        {
            HasGaps = true;
            return;
        }

        var text = cell.Text!;
        NamesComponent |= text.Equals(component, StringComparison.OrdinalIgnoreCase);
        MentionsEpoch |= text.AsSpan().ContainsAny(PlaceholderDates.EpochYears);
        if (!HasMany && _seen.Add(text))
        {
            _values.Add(text);
            NamesComponent |= component is not null && NameKeys.LooseKey(text) == NameKeys.LooseKey(component);
        }
    }

    /// <summary>Digits in groups of three, with any sign, fraction and currency.</summary>
    [GeneratedRegex(@"^[-+−(]?[$€£]?\s?[0-9]+([.,'’\s][0-9]{3})*([.,][0-9]+)?([eE][-+]?[0-9]+)?\s?[-)%$€£]?$")]
    private static partial Regex Number();

    [GeneratedRegex("[.,]([0-9]{1,2}|[0-9]{4,})$")]
    private static partial Regex Fraction();
}
