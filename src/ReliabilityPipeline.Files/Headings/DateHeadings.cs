using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Headings;

/// <summary>What a date is the date of. Those that can date a record come first, from the most fitting down.</summary>
internal enum DateRole
{
    Repair,
    Failure,
    Reading,
    Count,
    Posting,
    Claim,
    Unknown,
    InService,

    /// <summary>Of a vehicle, its entry into service; but a part is delivered or bought too.</summary>
    Delivery,
    Built,
    Retired,
    Due,

    /// <summary>Nothing that a record has, such as the end of a warranty.</summary>
    Other,
}

/// <summary>Tells what a column of dates is about.</summary>
internal static class DateHeadings
{
    private const string Prefix = "date ";

    /// <summary>Whether the heading alone says that the column holds dates.</summary>
    public static bool NamesDate(HeadingWords words) =>
        words.Is("date") || words.All is [_, .., "on" or "dt"] or ["data", ..];

    /// <summary>The first role in the lexicon that the heading is about.</summary>
    public static DateRole RoleOf(HeadingWords words)
    {
        var roles = Lexicon.Section("topics").Keys.Where(topic => topic.StartsWith(Prefix, StringComparison.Ordinal));
        return roles.FirstOrDefault(role => words.Is(role)) is { } found
            ? Enum.Parse<DateRole>(found[Prefix.Length..])
            : DateRole.Unknown;
    }
}
