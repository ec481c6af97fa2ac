using System.Globalization;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>What one part will still cost under cover. It takes a forecast, and so is worth keeping.</summary>
public sealed class PartReserve
{
    private PartReserve() { }

    /// <summary>Null where there is a reserve.</summary>
    internal string? Obstacle { get; private init; }

    internal long VehiclesUnderCover { get; private init; }

    /// <summary>With the claims not yet reported.</summary>
    internal ClaimFutures? ToCome { get; private init; }

    internal OutlayMoments NotYetReported { get; private init; }

    /// <summary>By the calendar month of the repair, such as 2026-03.</summary>
    internal IReadOnlyList<(string Month, OutlayMoments Outlay)> Months { get; private init; } = [];

    public static PartReserve Of(ComponentRun run, CancellationToken cancellation = default)
    {
        try
        {
            return ClaimsForecast.ObstacleTo(run) is { } obstacle
                ? new PartReserve { Obstacle = obstacle }
                : Forecast(run, cancellation);
        }
        catch (InvalidInputException impossible)
        {
            return new PartReserve { Obstacle = impossible.Message };
        }
    }

    /// <summary>Each part has a stream of its own, so that parts' outcomes are independent.</summary>
    internal static SeededRandom RandomFor(ComponentRun run) =>
        new SeededRandom(run.Settings.Selection.Seed).Fork(run.History.Component.Component).Fork("warranty");

    private static PartReserve Forecast(ComponentRun run, CancellationToken cancellation)
    {
        var forecast = ClaimsForecast.Of(run, cancellation);
        var price = PartClaims.Of(run.History).Price;
        var today = run.History.AsOfDay;

        var covered = forecast.UnderCover();
        var monthEnds = MonthEnds(today, today + covered.Select(group => group.EndDay).DefaultIfEmpty().Max());
        var cumulative = forecast.Until(monthEnds.ConvertAll(end => Days.Of(end) - today), covered);
        var unreported = forecast.NotYetReported();

        MeanAndVariance[] all = [.. cumulative[^1].Zip(unreported, (coming, past) => coming.Plus(past))];
        InvalidInputException.ThrowUnless(
            all.All(claims => claims.Mean <= DemandLimits.MaxDemand),
            "its claims would be impossibly many; check the units of life and usage"
        );

        OutlayMoments Priced(IEnumerable<MeanAndVariance> byDraw) =>
            OutlayMoments.Of(MeanAndVariance.OfMixture([.. byDraw], forecast.Weights), price);

        // Within one month a vehicle hardly fails twice, so under one draw its claims come by chance alone.
        IEnumerable<MeanAndVariance> Within(int month) =>
            cumulative[month]
                .Select((byEnd, draw) => month == 0 ? byEnd.Mean : byEnd.Less(cumulative[month - 1][draw]).Mean)
                .Select(mean => new MeanAndVariance(mean, mean * forecast.PlainDispersion));

        return new PartReserve
        {
            VehiclesUnderCover = covered.Sum(group => group.Count),
            ToCome = ClaimFutures.Of(forecast, all, price, RandomFor(run)),
            NotYetReported = Priced(unreported),
            Months =
                covered.Count == 0
                    ? []
                    : [.. monthEnds.Select((end, month) => (MonthName.Of(Days.Of(end) - 1), Priced(Within(month))))],
        };
    }

    /// <summary>The midnights that end the months. What is left of a month's last day goes with the next.</summary>
    private static List<DateTime> MonthEnds(double today, double lastDay)
    {
        var tomorrow = Days.ToTime(today + 1).Date;
        List<DateTime> ends = [tomorrow.AddDays(1 - tomorrow.Day).AddMonths(1)];
        while (Days.Of(ends[^1]) < lastDay)
        {
            ends.Add(ends[^1].AddMonths(1));
        }

        return ends;
    }
}

/// <summary>Calendar months as text that sorts in order of time.</summary>
internal static class MonthName
{
    public static string Of(double day) => Days.ToTime(day).ToString("yyyy-MM", CultureInfo.InvariantCulture);
}
