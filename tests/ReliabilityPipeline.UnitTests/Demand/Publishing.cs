using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>The pipeline's way from records to a stock plan, with a quick choice of life model.</summary>
internal static class Publishing
{
    public static SelectionOptions QuickSelection { get; } =
        new()
        {
            Candidates = [Families.Weibull],
            Bootstrap = 20,
            Diagnostics = false,
        };

    public static FittedModels Learn(ComponentHistory history)
    {
        var (_, life) = ModelSelector.Select(history.Lifetimes, history.Adapt(QuickSelection));
        return new FittedModels(life) { Seed = QuickSelection.Seed };
    }

    public static StockAdvice Plan(ComponentHistory history, bool hasOutlook = false) =>
        StockAdvice.For(history, Learn(history), hasOutlook);

    public static ForecastReport Forecast(IEnumerable<FieldRecord> records, bool hasOutlook = false) =>
        Plan(History(records), hasOutlook).Forecast!;

    public static ForecastReport Forecast(KnownFleet fleet, bool hasOutlook = false) =>
        Forecast(fleet.Records(), hasOutlook);

    public static ForecastReport WhatIf(ComponentHistory history, Scenario scenario) =>
        ScenarioRunner.Run(scenario, history, Learn(history), QuickSelection).Forecast!;

    public static double Total(this DemandBreakdown parts) =>
        parts.Failures
        + parts.ReplacedAlong
        + parts.PlannedSwaps
        + parts.NoFaultFound
        + parts.AwaitingSpare
        + parts.OpenCodes;
}
