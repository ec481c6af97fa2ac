using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>
/// The 99.8% band that a published forecast gave for the spares over its horizon, and what was known then.
/// </summary>
public sealed record ForecastBand(
    DateTime From,
    double Days,
    double Expected,
    int Lower,
    int Upper,
    int FailuresKnown,
    int VehiclesKnown
);

/// <summary>Alerts about demand and supply.</summary>
public static class StockAlerts
{
    /// <summary>
    /// Between two orders the stock often dips below its level. An alert needs this many times the risk that is allowed.
    /// </summary>
    private const double TimesAllowed = 5;

    /// <summary>Keeps rounding from raising an alert on a risk that is just accepted.</summary>
    private const double ChanceTolerance = 1e-9;

    /// <summary>A stock-out is critical once it is more likely than not.</summary>
    private const double CriticalChance = 0.5;

    /// <summary>Bounds the number of bands that are kept, however often forecasts are made.</summary>
    private const double DaysBetweenBands = 7;

    /// <summary>
    /// A band is kept this long beyond two horizons and the settling time, as forecasts come unevenly.
    /// </summary>
    private const double GraceDays = 30;

    /// <summary>
    /// Late records change what is known of a past day by up to this share; loading history, by more.
    /// </summary>
    private const double LateRecordShare = 0.1;

    /// <summary>The fleet may well run out before an order can come. Any lesser risk is for the list of orders.</summary>
    public static AlertCondition? StockOutRisk(string component, StockAdvice advice)
    {
        if (advice is not { Forecast: { } forecast, Action: { } action, Answer: { Position: { } part } answer })
        {
            return null;
        }

        var chance = answer.IncurableRisk;
        var limit = Math.Min(CriticalChance, TimesAllowed * (1 - forecast.ServiceLevel));
        if (chance <= Math.Max(limit, answer.AcceptedRisk + ChanceTolerance))
        {
            return null;
        }

        var (days, remedy) = part.CanBeOrdered
            ? (part.LeadTimeDays, $"before a new order can come; {Remedy(answer)}")
            : (forecast.HorizonDays, "and can no longer be ordered; look for another source");
        var message =
            $"{component} has {action.OnHand} on hand and {Article(chance)} {chance:0%} chance of running out within {days:0} days, {remedy}.";
        var evidence = new
        {
            StockOutProbability = chance,
            Days = days,
            forecast.ServiceLevel,
            action.OnHand,
            action.OrderQuantity,
            answer.Transfers,
            Depots = advice.Depots.Where(depot => depot.StockOutProbability > limit).Select(depot => depot.Depot),
        };

        var severity = chance > CriticalChance ? Severity.Critical : Severity.Warning;
        return new AlertCondition(AlertKinds.StockOutRisk, severity, message, evidence)
        {
            Spares = action.OrderQuantity + answer.Transfers.Sum(transfer => transfer.Quantity),
        };
    }

    /// <summary>
    /// The bands still worth keeping, with this forecast's added if a week has passed since the last.
    /// </summary>
    public static List<ForecastBand> Extend(
        IReadOnlyList<ForecastBand> earlier,
        ComponentHistory history,
        StockAdvice advice,
        double settlingDays
    )
    {
        var asOfDay = history.Fleet.AsOfDay;
        double AgeOf(ForecastBand band) => asOfDay - Days.Of(band.From);
        bool IsRecent(ForecastBand band) => AgeOf(band) <= 2 * band.Days + settlingDays + GraceDays;

        var bands = earlier.Where(band => IsComparable(band, history) && IsRecent(band)).ToList();
        var isDue = bands.Count == 0 || AgeOf(bands[^1]) >= DaysBetweenBands;

        // Bands are held against the vehicles' spares, which are only part of a demand that has issues.
        var hasIssues = advice.Forecast?.Breakdown?.Issues > 0;
        if (isDue && !hasIssues && advice.Forecast is { HorizonDays: { } horizonDays } forecast)
        {
            // Parts that await a spare have failed already, so they are no part of the failures to come.
            var awaiting = forecast.AwaitingSpare;

            // Past the cover no spare is seen.
            var seen = forecast.Cover?.Inside;
            bands.Add(
                new ForecastBand(
                    From: Days.ToTime(asOfDay),
                    Days: horizonDays,
                    Expected: (seen?.Mean ?? forecast.Mean) - awaiting,
                    Lower: (seen?.Lowest ?? forecast.Lowest) - awaiting,
                    Upper: (seen?.Highest ?? forecast.Highest) - awaiting,
                    FailuresKnown: history.SpareDays.Count(),
                    VehiclesKnown: VehiclesBy(history, asOfDay)
                )
            );
        }

        return bands;
    }

    /// <summary>
    /// Judges the newest band whose horizon has passed. Too few failures count only once late claims have had time to
    /// come.
    /// </summary>
    public static AlertCondition? DemandBand(
        ComponentHistory history,
        IReadOnlyList<ForecastBand> bands,
        double settlingDays
    )
    {
        var ended = NewestOutcome(history, bands, waitDays: 0);
        if (ended is not null && ended.Failures > ended.Band.Upper)
        {
            return OutsideBand(history, ended, Severity.Warning, side: "above");
        }

        var settled = NewestOutcome(history, bands, waitDays: settlingDays);
        if (settled is not null && settled.Failures < settled.Band.Lower)
        {
            return OutsideBand(history, settled, Severity.Info, side: "below");
        }

        return null;
    }

    private static string Remedy(StockAnswer answer) =>
        (answer.Action!.OrderQuantity, answer.OnOrder) switch
        {
            (> 0 and var order, _) => $"order {order}, and ask for some of them sooner",
            (_, > 0) => "ask for what is on order sooner",
            _ => "the levels in force ask for no order",
        };

    /// <summary>Eight, eleven, eighteen and the eighties are spoken with a vowel first.</summary>
    private static string Article(double chance) =>
        Math.Round(100 * chance, MidpointRounding.AwayFromZero) is 8 or 11 or 18 or (>= 80 and <= 89) ? "an" : "a";

    /// <summary>Of the newest band whose horizon ended at least so many days ago; null if none did.</summary>
    private static BandOutcome? NewestOutcome(
        ComponentHistory history,
        IReadOnlyList<ForecastBand> bands,
        double waitDays
    )
    {
        static double EndDay(ForecastBand band) => Days.Of(band.From) + band.Days;

        var newest = bands.LastOrDefault(band => EndDay(band) + waitDays <= history.RecordedUntil);
        if (newest is null)
        {
            return null;
        }

        var fromDay = Days.Of(newest.From);
        var toDay = EndDay(newest);
        var failures = history.SpareDays.Count(day => day > fromDay && day <= toDay);
        return new BandOutcome(newest, failures);
    }

    private static AlertCondition OutsideBand(
        ComponentHistory history,
        BandOutcome outcome,
        Severity severity,
        string side
    )
    {
        var band = outcome.Band;
        var message =
            $"Demand for {history.Component.Component} was {outcome.Failures} "
            + $"in the {band.Days:0} days from {band.From:yyyy-MM-dd}, "
            + $"{side} the band of {band.Lower} to {band.Upper} forecast then ({band.Expected:0.#} expected).";
        var evidence = new
        {
            Observed = outcome.Failures,
            band.Expected,
            band.Lower,
            band.Upper,
            band.From,
            band.Days,
        };
        return new AlertCondition(AlertKinds.DemandBand, severity, message, evidence, Key: side)
        {
            Spares = Math.Abs(outcome.Failures - band.Expected),
        };
    }

    /// <summary>A forecast made while history was still being loaded is not one to be held to.</summary>
    private static bool IsComparable(ForecastBand band, ComponentHistory history)
    {
        var day = Days.Of(band.From);
        return day <= history.Fleet.AsOfDay
            && IsClose(band.FailuresKnown, FailuresBy(history, day))
            && IsClose(band.VehiclesKnown, VehiclesBy(history, day));
    }

    private static bool IsClose(int knownThen, int knownNow) =>
        Math.Abs(knownNow - knownThen) <= LateRecordShare * knownNow;

    private static int FailuresBy(ComponentHistory history, double day) =>
        history.SpareDays.Count(failureDay => failureDay <= day);

    private static int VehiclesBy(ComponentHistory history, double day) =>
        history
            .StandIns.Where(standIn => history.Fleet.Vehicles[standIn.Vehicle].InServiceDay <= day)
            .Sum(standIn => standIn.Count);

    /// <summary>A band, and the failures that came within its horizon.</summary>
    private sealed record BandOutcome(ForecastBand Band, int Failures);
}
