namespace ReliabilityPipeline.Files.Cells;

/// <summary>Parses the ways in which people and spreadsheets write a number.</summary>
internal static partial class NumberText
{
    private const NumberStyles Ungrouped =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>Whether the text is a number with one decimal mark or the other.</summary>
    public static bool CouldBe(string text)
    {
        var number = Measure.Of(text).Number;
        return (Parse(number, '.') ?? Parse(number, ',') ?? HoursOnClock(number)) is not null;
    }

    /// <summary>Nearly every number in a large file is digits and marks, and so has no unit to look for.</summary>
    public static bool IsPlain(string text) =>
        !text.AsSpan().ContainsAnyExceptInRange(',', '9')
        && text is not [.., '-']
        && !text.Contains('/', StringComparison.Ordinal);

    /// <summary>Null unless the text is a finite number with this decimal mark.</summary>
    public static double? Parse(string text, char mark)
    {
        if (mark == '.' && double.TryParse(text, Ungrouped, CultureInfo.InvariantCulture, out var ungrouped))
        {
            return double.IsFinite(ungrouped) ? ungrouped : null;
        }

        var separator = Grouped().Match(text).Groups["separator"].Value;
        var isGrouped = separator != "" && separator[0] != mark;
        var digits = isGrouped ? text.Replace(separator, "", StringComparison.Ordinal) : text;
        var otherMark = mark == '.' ? ',' : '.';
        if (digits.Contains(otherMark, StringComparison.Ordinal))
        {
            return null;
        }

        var withPoint = digits.Replace(mark, '.');
        var isNumber = double.TryParse(withPoint, Ungrouped, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : null;
    }

    /// <summary>From a duration such as 1250:30, which is how a spreadsheet shows and saves hours.</summary>
    public static double? HoursOnClock(string text)
    {
        if (Clock().Match(text) is not { Success: true } clock)
        {
            return null;
        }

        return Part(1) + Part(2) / TimeSpan.MinutesPerHour + Part(3) / TimeSpan.SecondsPerHour;

        double Part(int group) => Parse(clock.Groups[group].Value, '.') ?? 0;
    }

    [GeneratedRegex("^([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?$")]
    private static partial Regex Clock();

    /// <summary>Thousands in groups of three, or in the Indian groups of two.</summary>
    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<separator>[.,'’ \u00A0\u202F\u2009])"
            + @"([0-9]{2,3}\k<separator>)*[0-9]{3}"
            + @"((?!\k<separator>)[.,][0-9]*)?$"
    )]
    private static partial Regex Grouped();
}
