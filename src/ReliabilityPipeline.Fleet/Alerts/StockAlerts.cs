using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>The 99.8% band that a published forecast gave for the failures over its horizon, and what was known then.</summary>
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
    public static AlertCondition? StockOutRisk(string component, StockPlan plan)
    {
        if (plan is not { Forecast: { } forecast, Action: { } action })
        {
            return null;
        }

        var allowed = 1 - forecast.ServiceLevel + 1e-9;
        var depots = plan.Depots.Where(depot => depot.StockOutProbability > allowed).ToList();
        var worst = depots.MaxBy(depot => depot.StockOutProbability);
        var (where, chance, onHand, order) =
            action.StockOutProbability > allowed
                ? ("", action.StockOutProbability, action.OnHand, action.OrderQuantity)
                : (
                    $" at {worst?.Depot}",
                    worst?.StockOutProbability ?? 0,
                    worst?.OnHand ?? 0,
                    worst?.OrderQuantity ?? 0
                );
        return chance <= allowed
            ? null
            : new AlertCondition(
                AlertKinds.StockOutRisk,
                chance > 0.5 ? Severity.Critical : Severity.Warning,
                $"{component}{where} has a {chance:0%} chance of running out within {forecast.HorizonDays:0} days, above the {1 - forecast.ServiceLevel:0.##%} allowed, with {onHand} on hand; {(order > 0 ? $"order {order}" : "what is on order may come too late")}.",
                new
                {
                    StockOutProbability = chance,
                    forecast.ServiceLevel,
                    OnHand = onHand,
                    OrderQuantity = order,
                    Depots = depots.Select(depot => depot.Depot),
                }
            );
    }

    /// <summary>The bands still worth keeping, with this forecast's added if a week has passed since the last.</summary>
    public static List<ForecastBand> Extend(
        IReadOnlyList<ForecastBand> earlier,
        ComponentHistory history,
        StockPlan plan,
        double settlingDays
    )
    {
        var asOf = history.Fleet.AsOfDay;
        var bands = earlier
            .Where(band =>
                IsComparable(band, history) && asOf - Days.Of(band.From) <= 2 * band.Days + settlingDays + 30
            )
            .ToList();
        if (
            plan.Forecast is { HorizonDays: { } days } forecast
            && (bands.Count == 0 || asOf - Days.Of(bands[^1].From) >= 7)
        )
        {
            var awaiting = forecast.AwaitingSpare;
            bands.Add(
                new ForecastBand(
                    Days.ToTime(asOf),
                    days,
                    forecast.Mean - awaiting,
                    forecast.Lowest - awaiting,
                    forecast.Highest - awaiting,
                    history.FailureDays.Count,
                    VehiclesBy(history, asOf)
                )
            );
        }

        return bands;
    }

    /// <summary>Judges the newest band whose horizon has passed. Too few failures count only once late claims have had time to come.</summary>
    public static AlertCondition? DemandBand(
        ComponentHistory history,
        IReadOnlyList<ForecastBand> bands,
        double settlingDays
    )
    {
        return Judge(0, (band, actual) => actual > band.Upper, Severity.Warning, "above")
            ?? Judge(settlingDays, (band, actual) => actual < band.Lower, Severity.Info, "below");

        AlertCondition? Judge(double wait, Func<ForecastBand, int, bool> isOutside, Severity severity, string side)
        {
            if (
                bands.LastOrDefault(band => Days.Of(band.From) + band.Days + wait <= history.Fleet.AsOfDay)
                is not { } band
            )
            {
                return null;
            }

            var actual = history.FailureDays.Count(day =>
                day > Days.Of(band.From) && day <= Days.Of(band.From) + band.Days
            );
            return !isOutside(band, actual)
                ? null
                : new AlertCondition(
                    AlertKinds.DemandBand,
                    severity,
                    $"Demand for {history.Component.Component} was {actual} in the {band.Days:0} days from {band.From:yyyy-MM-dd}, {side} the band of {band.Lower} to {band.Upper} forecast then ({band.Expected:0.#} expected).",
                    new
                    {
                        Observed = actual,
                        band.Expected,
                        band.Lower,
                        band.Upper,
                        band.From,
                        band.Days,
                    },
                    side
                );
        }
    }

    /// <summary>A forecast made while history was still being loaded is not one to be held to.</summary>
    private static bool IsComparable(ForecastBand band, ComponentHistory history)
    {
        var day = Days.Of(band.From);
        return day <= history.Fleet.AsOfDay
            && IsClose(band.FailuresKnown, history.FailureDays.Count(failure => failure <= day))
            && IsClose(band.VehiclesKnown, VehiclesBy(history, day));

        static bool IsClose(int then, int now) => Math.Abs(now - then) <= 0.1 * now;
    }

    private static int VehiclesBy(ComponentHistory history, double day) =>
        history.Fleet.Vehicles.Count(vehicle => vehicle.InServiceDay <= day);
}
