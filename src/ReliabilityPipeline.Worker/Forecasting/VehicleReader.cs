using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>Reports on one vehicle, from the records and the stored models.</summary>
public sealed class VehicleReader(FleetReader reader, StoredModelsReader storedModels, PipelineOptions options)
{
    /// <summary>Each part assessed costs a forecast, and this many keep the answer to seconds.</summary>
    private const int MaxPartsAssessed = 20;

    /// <summary>Null for a vehicle that is not declared.</summary>
    /// <param name="levels">The published levels, which tell the components that are needed most often.</param>
    public async Task<VehicleReport?> ReportAsync(
        string name,
        IReadOnlyList<StockUpdated> levels,
        CancellationToken cancellation
    )
    {
        var fleet = (await reader.LatestAsync(cancellation)).Fleet.Including(name);
        var vehicle = fleet.IndexOf(name);
        if (vehicle < 0)
        {
            return null;
        }

        var carried = MostPressingFirst(fleet, vehicle, levels);
        var assessed = carried.Take(MaxPartsAssessed).ToList();
        var risks = new PartAtRisk?[assessed.Count];
        await Parallel.ForAsync(0, assessed.Count, cancellation, async (index, token) =>
            risks[index] = await AssessAsync(fleet, name, assessed[index], token)
        );

        return VehicleReport.Of(fleet, vehicle) with
        {
            PartsAtRisk = [.. risks.OfType<PartAtRisk>().OrderByDescending(part => part.Chance)],
            PartsNotAssessed = carried.Count - assessed.Count,
        };
    }

    /// <summary>Those with which this vehicle has had trouble, and then those that the fleet takes most of.</summary>
    private static List<string> MostPressingFirst(FleetSnapshot fleet, int vehicle, IReadOnlyList<StockUpdated> levels)
    {
        var carried = VehicleReport.ComponentsOn(fleet, vehicle).ToHashSet();
        var ranked = levels
            .Where(level => level.StockLevel is not null && carried.Contains(level.Component))
            .OrderByDescending(level => VehicleReport.HasEventsOn(fleet, vehicle, level.Component))
            .ThenByDescending(level => level.ExpectedDemand / level.HorizonDays);
        return [.. ranked.Select(level => level.Component)];
    }

    private async Task<PartAtRisk?> AssessAsync(
        FleetSnapshot fleet,
        string name,
        string component,
        CancellationToken cancellation
    )
    {
        var known = await storedModels.ReadAsync(component, cancellation);
        var ofPart = fleet.For(fleet.Components[component]);
        var vehicle = ofPart.IndexOf(name);
        var history = ComponentHistory.Pooled(ofPart, fleet.Components[component], playedAlone: vehicle);
        if (known.AwaitsRefitFor(history))
        {
            return null;
        }

        return PartAtRisk.Of(known.RunOn(history, options.RunSettings(), cancellation), vehicle, cancellation);
    }
}
