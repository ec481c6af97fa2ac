using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Inference;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>Numbers as people read them, on the terminal and on pages alike.</summary>
internal static class Figures
{
    /// <summary>Stands for a value that does not exist.</summary>
    public const string None = "–";

    // Outside this range, a number is easier to read with an exponent than by counting its digits.
    private const double SmallestPlain = 1e-4;
    private const double LargestPlain = 1e9;

    /// <summary>About four significant digits, with thousands separated.</summary>
    public static string Number(double? value) =>
        value switch
        {
            null or double.NaN => None,
            double.PositiveInfinity => "∞",
            0 => "0",
            { } number when Math.Abs(number) is >= LargestPlain or < SmallestPlain => number.ToString("0.###e+0"),
            { } number when Math.Abs(number) >= 1000 => number.ToString("#,0"),
            { } number => number.ToString("G4"),
        };

    /// <summary>With that many decimals, so that a column lines up.</summary>
    public static string Fixed(double? value, int decimals = 1) =>
        value is { } number && Math.Abs(number) < LargestPlain ? number.ToString($"N{decimals}") : Number(value);

    /// <summary>Rounding never turns a chance into a certainty.</summary>
    public static string Percent(double? share) =>
        share switch
        {
            null or double.NaN => None,
            > 0 and < 0.001 => "<0.1%",
            > 0.999 and < 1 => ">99.9%",
            { } number => number.ToString("0.#%"),
        };

    public static string Level(double serviceLevel) => serviceLevel.ToString("0.####%");

    public static string Date(DateTime? time) => time?.ToString("yyyy-MM-dd") ?? None;

    /// <summary>Such as "1 alert" or "2 alerts".</summary>
    public static string Counted(double count, string noun)
    {
        var ending = count == 1 ? "" : "s";
        return $"{Number(count)} {noun}{ending}";
    }

    public static string Ago(DateTime time, DateTime now)
    {
        var age = now - time;
        return age switch
        {
            { TotalMinutes: < 1 } => "just now",
            { TotalHours: < 1 } => $"{Counted(age.Minutes, "minute")} ago",
            { TotalDays: < 2 } => $"{Counted((int)age.TotalHours, "hour")} ago",
            _ => $"{Counted(age.Days, "day")} ago",
        };
    }

    public static string Range(Bounds? bounds) =>
        bounds is null ? None : $"{Number(bounds.Lower)} to {NumberOrInfinity(bounds.Upper)}";

    /// <summary>For an upper bound or a life, which is missing only where it has no limit.</summary>
    public static string NumberOrInfinity(double? value) =>
        Number(value is null or double.NaN ? double.PositiveInfinity : value);

    /// <summary>Leaves out the parameters that are lists.</summary>
    public static string Parameters(IReadOnlyDictionary<string, ParameterValue>? parameters)
    {
        if (parameters is null)
        {
            return None;
        }

        var numbers = parameters.Where(parameter => parameter.Value.List is null);
        return string.Join(", ", numbers.Select(parameter => $"{parameter.Key} {Number(parameter.Value.Number)}"));
    }

    /// <param name="scale">A component's scale, or null for ages that come from a file.</param>
    public static string Unit(string? scale) =>
        scale switch
        {
            null => "units of the file",
            ComponentRecord.CalendarScale => "days",
            _ => scale,
        };

    /// <summary>As JSON spells it.</summary>
    public static string Name(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
