using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// Takes a component's forecast and its stock ledger, and says what to hold, order and move, for the fleet and each depot.
/// </summary>
/// <param name="Forecast">Null when none can be given; <see cref="Warnings"/> then says why.</param>
/// <param name="Doubts">About the forecast.</param>
/// <remarks>
/// The forecast's level is the smallest stock that meets the horizon's demand with the chance asked for, and it includes
/// the spares that are due already. The answer is worked out when it is first read, as a back-test needs none.
/// </remarks>
public sealed record StockAdvice(ForecastReport? Forecast, IReadOnlyList<string> Doubts)
{
    public StockAnswer Answer
    {
        get => LazyAnswer.Value;
        init => LazyAnswer = new(value);
    }

    /// <summary>Null where the stock is not known.</summary>
    [JsonIgnore]
    public StockAction? Action => Answer.Action;

    [JsonIgnore]
    public IReadOnlyList<DepotStock> Depots => Answer.Depots;

    /// <summary>About the forecast and the stock.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Warnings => [.. Doubts, .. Answer.Warnings];

    /// <summary>To hand to the next forecast.</summary>
    [JsonIgnore]
    public PastPerformance? Past { get; init; }

    /// <summary>Null without a forecast.</summary>
    internal ComponentDemand? Demand { get; private init; }

    private Lazy<StockAnswer> LazyAnswer { get; init; } = new(new StockAnswer());

    /// <param name="history">Null for a component that is not declared.</param>
    public static StockAdvice Unavailable(string why, ComponentHistory? history = null) =>
        new(null, [$"There is no stock level: {why}."])
        {
            LazyAnswer = new(() => history is null ? new StockAnswer() : AnswerBuilder.WithoutForecast(history)),
        };

    public static DateTime? StockOutTime(ComponentHistory history, double? daysFromNow) =>
        daysFromNow is { } days ? Days.ToTime(history.Fleet.AsOfDay + days).Date : null;

    /// <param name="aimed">Null unless the store has an aim that has been worked out for the component.</param>
    internal static StockAdvice Of(ComponentHistory history, ComponentForecast forecast, AimedLevels? aimed = null) =>
        new(forecast.Report, forecast.Warnings)
        {
            Demand = forecast.Demand,
            LazyAnswer = new(() => new AnswerBuilder(history, forecast).Build(aimed)),
        };
}
