using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>A forecast version, or a what-if, as the API serves it.</summary>
public sealed record ForecastDocument : ForecastReport
{
    public ForecastDocument() { }

    [SetsRequiredMembers]
    private ForecastDocument(ForecastReport report)
        : base(report) { }

    public string Component { get; init; } = "";

    /// <summary>Null for a what-if.</summary>
    public int? Version { get; init; }

    /// <summary>What a what-if changes, in words. Null for a stored version.</summary>
    public IReadOnlyList<string>? Inputs { get; init; }

    /// <summary>The declared age at which parts are swapped, if there is one.</summary>
    public double? ReplaceAtAge { get; init; }

    public string Scale { get; init; } = "";

    public DateTime? AsOf { get; init; }

    public int Vehicles { get; init; }

    /// <summary>Null in a version that an earlier release stored.</summary>
    public OrderingTerms? Terms { get; init; }

    /// <summary>What the records behind it cover. Null in a version that an earlier release stored.</summary>
    public CoverageReport? Coverage { get; init; }

    public StockAction? Action { get; init; }

    public IReadOnlyList<DepotStock> Depots { get; init; } = [];

    /// <summary>
    /// Why it was computed although no record had changed: a schedule's slot, a request or a rebuild.
    /// </summary>
    public string? Trigger { get; init; }

    public int? ModelVersion { get; init; }

    public int? WearVersion { get; init; }

    public int? DriftVersion { get; init; }

    public Lineage? Lineage { get; init; }

    /// <summary>Null if the advice has no forecast.</summary>
    internal static ForecastDocument? Of(
        StockAdvice advice,
        ComponentHistory history,
        StoredModels known,
        Lineage lineage
    )
    {
        if (advice.Forecast is null)
        {
            return null;
        }

        return new ForecastDocument(advice.Forecast)
        {
            Component = history.Component.Component,
            Scale = history.Component.Scale,
            ReplaceAtAge = history.Component.ReplaceAtAge,
            AsOf = history.AsOf,
            Vehicles = history.Vehicles,
            Terms = OrderingTerms.Of(history.Component),
            Coverage = CoverageReport.Of(history.Fleet, history.Component),
            Action = advice.Action,
            Depots = advice.Depots,
            Warnings = advice.Warnings,
            ModelVersion = known.Model?.Version,
            WearVersion = known.WearVersion,
            DriftVersion = known.DriftVersion,
            Lineage = lineage,
        };
    }
}
