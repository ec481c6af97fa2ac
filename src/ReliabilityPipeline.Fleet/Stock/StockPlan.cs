using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>A component's forecast, and what to do about it for the whole fleet and for each depot.</summary>
/// <param name="Forecast">Null when none can be given; <paramref name="Warnings"/> then says why.</param>
/// <param name="Action">Null without a stock record.</param>
public sealed record StockPlan(
    ForecastReport? Forecast,
    StockAction? Action,
    IReadOnlyList<DepotStock> Depots,
    IReadOnlyList<string> Warnings
)
{
    private const double DefaultOutlookYears = 3;

    /// <summary>The catalogue's terms as forecast options.</summary>
    public static ForecastOptions OptionsFor(ComponentHistory history)
    {
        var component = history.Component;
        return new ForecastOptions
        {
            HorizonDays = component.LeadTimeDays + component.ReviewDays,
            OutlookDays = (component.Contract?.Years ?? DefaultOutlookYears) * Days.PerYear,
            ServiceLevel = component.ServiceLevel,
            AwaitingSpare = history.Fitted.Sum(parts => parts.AwaitingSpare),
            Costs = (component.UnitCost ?? component.LabourCost) is null
                ? null
                : new Costs(
                    component.UnitCost ?? 0,
                    component.LabourCost ?? 0,
                    component.PreventiveCost,
                    component.Contract?.DiscountRate ?? 0
                ),
            UsageCap = component.Contract?.UsageCap,
        };
    }

    /// <summary>Why this component can have no forecast, or null.</summary>
    public static string? Obstacle(ComponentHistory history, ModelEnsemble? model) =>
        history.Vehicles == 0 ? "no vehicle in service or planned carries this component"
        : !history.Counter.HasRates
            ? $"no vehicle has a usable '{history.Component.Scale}' reading, so future usage is unknown"
        : model is null ? "no part has been watched for any time, and the component has no prior"
        : null;

    public static StockPlan For(ComponentHistory history, Knowledge knowledge, CancellationToken cancellation = default)
    {
        try
        {
            return Obstacle(history, knowledge.Life) is { } obstacle
                ? Unavailable(obstacle)
                : For(history, knowledge.Basis(history), OptionsFor(history), cancellation);
        }
        catch (InvalidInputException impossible)
        {
            return Unavailable(impossible.Message);
        }
    }

    public static StockPlan Unavailable(string why) => new(null, null, [], [$"There is no stock level: {why}."]);

    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    internal static StockPlan For(
        ComponentHistory history,
        ForecastBasis basis,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        var (model, fleet, remarks) = basis;
        var (forecast, demand) = Forecaster.Forecast(model, fleet, options, cancellation);
        var counts = history
            .Fleet.RecordsOf<StockRecord>(history.Component.Component)
            .GroupBy(count => count.Depot)
            .Select(depot => depot.OrderBy(count => count.At).Last())
            .ToList();

        // The fleet's expected curve, as a multiple of the demand over the horizon, also gives each depot's its shape.
        var fresh = Math.Max(demand.Mean - options.AwaitingSpare, 1e-300);
        List<(double Day, double Share)> curve =
        [
            (0, 0),
            (options.Horizon, 1),
            .. (forecast.Outlook?.Months ?? [])
                .Where(month => Math.Abs(month.Day - options.Horizon) > 7)
                .Select(month => (month.Day, (month.Mean - options.AwaitingSpare) / fresh)),
        ];
        curve.Sort();
        StockAction? Act(List<StockRecord> held, DemandDistribution needed, int awaiting) =>
            Supply
                .Of(held, history.Fleet.AsOfDay)
                ?.Act(
                    needed,
                    options.ServiceLevel,
                    options.Horizon,
                    [.. curve.Select(point => (point.Day, awaiting + point.Share * (needed.Mean - awaiting)))]
                );

        var depots = fleet
            .Vehicles.Where(group => group.Depot is not null)
            .GroupBy(group => group.Depot!)
            .OrderBy(depot => depot.Key, StringComparer.Ordinal)
            .ToList();
        var demands =
            depots.Count == 0
                ? []
                : ExactEngine.Demand(
                    model.Thinned(80),
                    fleet,
                    [.. depots.Select(depot => new DemandQuery(options.Horizon, [.. depot]))],
                    cancellation
                );
        var awaitingAt = history
            .Fitted.Where(parts => parts.AwaitingSpare > 0)
            .ToLookup(parts => history.Fleet.Vehicles[parts.Vehicle].Record.Depot, parts => parts.AwaitingSpare);
        var byDepot = depots.Select(
            (depot, i) =>
            {
                var awaiting = awaitingAt[depot.Key].Sum();
                var needed = demands[i].Plus(awaiting);
                var action = Act([.. counts.Where(count => count.Depot == depot.Key)], needed, awaiting);
                return new DepotStock(
                    depot.Key,
                    needed.Quantile(options.ServiceLevel),
                    needed.Mean,
                    awaiting,
                    action?.OnHand,
                    action?.OnOrder,
                    action?.OrderQuantity,
                    action?.StockOutProbability,
                    StockOutTime(history, action)
                );
            }
        );
        return new StockPlan(
            forecast,
            Act(counts, demand, options.AwaitingSpare),
            [.. byDepot],
            [.. remarks, .. forecast.Warnings, .. StaleCounts(history, counts)]
        );
    }

    /// <summary>The level that the model fitted to the whole history would give, for comparison.</summary>
    public static int LevelUnder(ComponentHistory history, ModelEnsemble model, CancellationToken cancellation)
    {
        var options = OptionsFor(history);
        return options.AwaitingSpare
            + ExactEngine
                .Demand(model, FleetState.Of(history), options.Horizon, cancellation)
                .Quantile(options.ServiceLevel);
    }

    public static DateTime? StockOutTime(ComponentHistory history, StockAction? action) =>
        action?.StockOutDay is { } day ? Days.ToTime(history.Fleet.AsOfDay + day).Date : null;

    private static IEnumerable<string> StaleCounts(ComponentHistory history, List<StockRecord> counts)
    {
        if (
            counts.Count == 0
            || counts.Min(count => Days.Of(count.At)) is var oldest
                && history.Fleet.AsOfDay - oldest <= Math.Max(7, history.Component.ReviewDays)
        )
        {
            return [];
        }

        return
        [
            $"A stock count dates from {counts.Min(count => count.At):yyyy-MM-dd}; "
                + "parts used since then are not deducted from it.",
        ];
    }
}
