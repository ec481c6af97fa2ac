using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Inference;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>Numbers as people read them, on the terminal and on pages alike.</summary>
internal static class Figures
{
    public const string None = "–";

    /// <summary>About four significant digits, with thousands separated.</summary>
    public static string Number(double? value) =>
        value switch
        {
            null or double.NaN => None,
            double.PositiveInfinity => "∞",
            0 => "0",
            { } x when Math.Abs(x) is >= 1e9 or < 1e-4 => x.ToString("0.###e+0"),
            { } x when Math.Abs(x) >= 1000 => x.ToString("#,0"),
            { } x => x.ToString("G4"),
        };

    public static string Fixed(double? value, int decimals = 1) =>
        value is { } x && Math.Abs(x) < 1e9 ? x.ToString($"N{decimals}") : Number(value);

    /// <summary>Rounding never turns a chance into a certainty.</summary>
    public static string Percent(double? share) =>
        share switch
        {
            null or double.NaN => None,
            > 0 and < 0.001 => "<0.1%",
            > 0.999 and < 1 => ">99.9%",
            { } x => x.ToString("0.#%"),
        };

    public static string Level(double serviceLevel) => serviceLevel.ToString("0.####%");

    public static string Date(DateTime? time) => time?.ToString("yyyy-MM-dd") ?? None;

    public static string Range(Bounds? bounds) =>
        bounds is null
            ? None
            : $"{Number(bounds.Lower)} to {Number(bounds.Upper is null or double.NaN ? double.PositiveInfinity : bounds.Upper)}";

    public static string Parameters(IReadOnlyDictionary<string, ParameterValue>? parameters) =>
        parameters is null
            ? None
            : string.Join(
                ", ",
                parameters
                    .Where(pair => pair.Value.List is null)
                    .Select(pair => $"{pair.Key} {Number(pair.Value.Number)}")
            );

    public static string Unit(string? scale) =>
        scale == ComponentRecord.CalendarScale ? "days" : scale ?? "units of the file";

    public static string Name(Enum value) =>
        System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
