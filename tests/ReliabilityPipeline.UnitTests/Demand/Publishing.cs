using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>The pipeline's way from records to a stock plan, with a quick choice of life model.</summary>
internal static class Publishing
{
    public static RunSettings Quick { get; } =
        RunSettings.Default with
        {
            Selection = new SelectionOptions
            {
                Candidates = [Families.Weibull],
                Bootstrap = 20,
                Diagnostics = false,
            },
        };

    /// <summary>A run whose life model is given; null for a part that has none.</summary>
    public static ComponentRun RunWith(ComponentHistory history, ModelEnsemble? life)
    {
        var noFit = ModelSelector.Rank(new LifeData([]), Quick.Selection);
        return new ComponentRun(history, Quick) { Selection = new ModelSelection(noFit, life), DataWarnings = [] };
    }

    public static StockAdvice Plan(ComponentHistory history, bool hasOutlook = false) =>
        new ComponentRun(history, Quick).Advise(hasOutlook);

    public static ForecastReport Forecast(IEnumerable<FieldRecord> records, bool hasOutlook = false) =>
        Plan(History(records), hasOutlook).Forecast!;

    public static ForecastReport Forecast(KnownFleet fleet, bool hasOutlook = false) =>
        Forecast(fleet.Records(), hasOutlook);

    public static ForecastReport WhatIf(ComponentHistory history, Scenario scenario) =>
        ScenarioRunner.Run(scenario, new ComponentRun(history, Quick)).Forecast!;

    public static double Total(this DemandBreakdown parts) =>
        parts.Failures
        + parts.ReplacedAlong
        + parts.PlannedSwaps
        + parts.Campaigns
        + parts.NoFaultFound
        + parts.AwaitingSpare
        + parts.OpenCodes;
}
