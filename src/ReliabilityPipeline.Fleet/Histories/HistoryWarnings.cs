using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>Doubts about a fit that come from the records and not from the statistics.</summary>
public static class HistoryWarnings
{
    public static IEnumerable<string> Of(ComponentHistory history)
    {
        if (history.ImputedVehicles > 0 && !history.Counter.HasRates)
        {
            yield return $"No vehicle has a usable '{history.Component.Scale}' reading, which is the component's scale.";
        }
        else if (history.ImputedVehicles > 0.1 * history.Vehicles)
        {
            yield return $"{history.ImputedVehicles} vehicles have no {history.Component.Scale} reading; their usage is imputed from the rest of the fleet.";
        }

        var unused =
            history.Findings.Count(finding => finding is { Type: WarrantyRecord.TypeName, Kind: FindingKind.SetAside })
            + history.Fleet.Findings.Count(finding =>
                finding is { Type: WarrantyRecord.TypeName, Kind: FindingKind.SetAside or FindingKind.Waiting }
            );
        if (unused > 0.1 * history.Lifetimes.Failures)
        {
            yield return $"{unused} claims in the fleet are waiting or were set aside in whole or in part; see the findings.";
        }

        if (RenewalTrend.Of(history)?.Warning is { } trend)
        {
            yield return trend;
        }
    }
}
