using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// Takes a component's forecast and its stock counts, and says what to hold and order, for the fleet and each depot.
/// </summary>
/// <param name="Forecast">Null when none can be given; <paramref name="Warnings"/> then says why.</param>
/// <param name="Action">Null without a stock record.</param>
/// <remarks>
/// The level is the smallest stock that meets the horizon's demand with the chance asked for, and it includes the spares
/// that are due already. Each depot's level is for its own demand alone.
/// </remarks>
public sealed record StockAdvice(
    ForecastReport? Forecast,
    StockAction? Action,
    IReadOnlyList<DepotStock> Depots,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>To hand to the next forecast.</summary>
    [JsonIgnore]
    public PastPerformance? Past { get; init; }

    /// <summary>Null without a forecast.</summary>
    internal ComponentDemand? Demand { get; private init; }

    public static StockAdvice Unavailable(string why) => new(null, null, [], [$"There is no stock level: {why}."]);

    public static DateTime? StockOutTime(ComponentHistory history, StockAction? action) =>
        action?.StockOutDay is { } day ? Days.ToTime(history.Fleet.AsOfDay + day).Date : null;

    internal static StockAdvice Of(ComponentHistory history, ComponentForecast forecast)
    {
        var shelves = new Shelves(history, forecast.Report, forecast.Options);
        var action = shelves.ActionForFleet(forecast.Demand.OfFleet);
        var depots = shelves.ByDepot(forecast.Demand.Depots);
        return new StockAdvice(forecast.Report, action, depots, [.. forecast.Warnings, .. shelves.Warnings()])
        {
            Demand = forecast.Demand,
        };
    }
}
