using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Learning.Scan;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>The evidence of a <c>failure-rate</c> alert.</summary>
/// <param name="Observed">In the cohort, if one is named; otherwise in the fleet.</param>
/// <param name="DetectedAt">When the fleet's evidence passed the threshold, or the day of a cohort's newest failure.</param>
public sealed record RateEvidence(
    DriftDirection Direction,
    double Observed,
    double Expected,
    double RateRatio,
    double RateRatioLower,
    double RateRatioUpper,
    DateTime Since,
    DateTime DetectedAt,
    Cohort? Cohort,
    RateRatio Fleet,
    int? StockLevel,
    int? StockLevelWithoutChange
)
{
    /// <summary>Over the forecast's horizon; negative for a fall.</summary>
    public double? ExtraSpares { get; init; }

    public double? ExtraCost { get; init; }

    public int? OrderQuantity { get; init; }

    public DateOnly? BuiltFrom => DatesOf(Cohort.Built)?.From;

    public DateOnly? BuiltTo => DatesOf(Cohort.Built)?.To;

    public DateOnly? FittedFrom => DatesOf(Cohort.Fitted)?.From;

    public DateOnly? FittedTo => DatesOf(Cohort.Fitted)?.To;

    internal bool IsSameProblem(RateEvidence other) =>
        Direction == other.Direction
        && (Cohort is null ? other.Cohort is null : other.Cohort?.Overlaps(Cohort) is true);

    private (DateOnly From, DateOnly To)? DatesOf(string dimension) =>
        Cohort?.Dimension == dimension && Cohort.Dates is var (from, to)
            ? (DateOnly.FromDateTime(from), DateOnly.FromDateTime(to))
            : null;
}

/// <summary>Alerts about a failure rate that has changed, in the fleet or in one cohort.</summary>
public static class RateAlerts
{
    /// <summary>A rise is critical once even the low end of its interval is this many times the expected rate.</summary>
    private const double CriticalRatio = 1.5;

    /// <summary>
    /// A cohort was picked among hundreds, which flatters its interval. So its evidence must also be this far past the
    /// threshold, which is twenty times the odds.
    /// </summary>
    private const double CriticalStrength = 3;

    /// <summary>Where the ends of an interval are further apart, its middle would only mislead.</summary>
    private const double WidestInterval = 8;

    /// <param name="effect">Null without a forecast.</param>
    /// <param name="companions">The parts that are replaced along with this one.</param>
    public static AlertCondition Of(
        string component,
        RateChange change,
        RateEffect? effect,
        bool isOfIssues = false,
        IReadOnlyList<string>? companions = null
    )
    {
        var rate = change.Rate;
        var happened = isOfIssues
            ? $"{component} has been issued"
            : $"{component} {change.Cohort?.InWords() ?? "across the fleet"} has failed";
        var since = change.Cohort?.Dates is null ? $" since about {change.Since:yyyy-MM-dd}" : "";
        var message =
            $"{happened} {Comparison(rate, change.Cohort is null ? "its usual rate" : "the rate of the others")}{since}, "
            + $"with {rate.Observed:0} {(isOfIssues ? "spares" : "failures")} where {Expectation(rate.Expected)} expected."
            + (effect is null ? "" : $" {InWords(effect)}")
            + (companions is [_, ..] ? $" Replaced along with it: {string.Join(", ", companions)}." : "");

        var evidence = new RateEvidence(
            change.Direction,
            rate.Observed,
            rate.Expected,
            rate.Ratio,
            rate.Lower,
            rate.Upper,
            change.Since,
            change.DetectedAt,
            change.Cohort,
            change.Fleet,
            effect?.StockLevel,
            effect?.StockLevelWithoutChange
        )
        {
            ExtraSpares = effect?.ExtraSpares,
            ExtraCost = effect?.ExtraCost,
            OrderQuantity = effect?.OrderQuantity,
        };

        var key = $"{(change.Direction == DriftDirection.Up ? "up" : "down")} {change.Cohort}".TrimEnd();
        return new AlertCondition(AlertKinds.FailureRate, SeverityOf(change), message, evidence, key)
        {
            Spares = effect is null ? null : Math.Abs(effect.ExtraSpares),
            OnlyKeepsOpen = change.Standing != Standing.InForce,
        };
    }

    private static Severity SeverityOf(RateChange change)
    {
        if (change.Direction == DriftDirection.Down)
        {
            return Severity.Info;
        }

        var isClear = change.Cohort is null || change.Strength >= CriticalStrength;
        return isClear && change.Rate.Lower >= CriticalRatio ? Severity.Critical : Severity.Warning;
    }

    private static string Comparison(RateRatio rate, string usual) =>
        rate.Lower > 1 && rate.Upper > WidestInterval * rate.Lower
            ? $"at no less than {Times(rate.Lower)} times {usual}"
            : $"at {Times(rate.Ratio)} times {usual} (95% interval {Times(rate.Lower)} to {Times(rate.Upper)})";

    private static string Times(double ratio) => ratio < 10 ? $"{ratio:0.0#}" : $"{ratio:0}";

    private static string Expectation(double expected) => expected < 0.1 ? "hardly any were" : $"{expected:0.#} were";

    private static string InWords(RateEffect effect)
    {
        var moreOrFewer = effect.ExtraSpares < 0 ? "fewer" : "more";
        var worth = effect.ExtraCost is { } cost ? $", worth {Math.Abs(cost):#,0}," : "";
        var demand =
            $"That is about {Math.Abs(effect.ExtraSpares):0.#} {moreOrFewer} spares{worth} in the next {effect.HorizonDays:0} days";
        var level = effect.StockLevelWithoutChange switch
        {
            null => $"the stock level is {effect.StockLevel}",
            var without when without == effect.StockLevel => $"the stock level stays at {effect.StockLevel}",
            var without => $"the stock level is {effect.StockLevel} instead of {without}",
        };
        var order = effect.OrderQuantity switch
        {
            null => "",
            0 => ", and nothing needs ordering now",
            var quantity => $", so order {quantity}",
        };

        return $"{demand}; {level}{order}.";
    }
}
