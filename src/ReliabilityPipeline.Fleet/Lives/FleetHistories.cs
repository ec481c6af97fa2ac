using System.Collections.Concurrent;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>Gives a fleet's component histories by name.</summary>
public static class FleetHistories
{
    /// <summary>Component histories are large, so only the latest few are kept.</summary>
    private const int HistoriesKept = 3;

    /// <summary>With every vehicle played for itself. Null if the component is not declared.</summary>
    public static ComponentHistory? History(this FleetSnapshot fleet, string component)
    {
        var latest = fleet.OfHistories.Of(() => new ConcurrentQueue<ComponentHistory>());
        if (latest.FirstOrDefault(known => known.Component.Component == component) is { } kept)
        {
            return kept;
        }

        if (!fleet.Components.TryGetValue(component, out var declaration))
        {
            return null;
        }

        var history = new ComponentHistory(fleet, declaration);
        latest.Enqueue(history);
        if (latest.Count > HistoriesKept)
        {
            latest.TryDequeue(out _);
        }

        return history;
    }

    /// <summary>The fault codes that belong to no part, the commonest first.</summary>
    public static IEnumerable<Finding> UnownedCodes(this FleetSnapshot fleet)
    {
        var owned = new FaultCodeSet(fleet.Components.Values);
        return (fleet.Sample?.Codes() ?? fleet.Events.Codes)
            .Where(code => !owned.Contains(code.Code))
            .OrderByDescending(code => code.Reports)
            .ThenBy(code => code.Code, StringComparer.Ordinal)
            .Select(code => new Finding(code.Code, DiagnosticRecord.TypeName, FindingKind.SetAside, Describe(code)));

        static string Describe(HeardCode code) =>
            $"the code {Names.Quote(code.Code)} is in no part's faultCodes: "
            + $"{Names.Counted(code.Reports, "report")} from {Names.Counted(code.Vehicles, "vehicle")}";
    }

    /// <summary>The history that forecasts start from; null if the component is not declared.</summary>
    public static ComponentHistory? PooledHistory(this FleetSnapshot fleet, string component) =>
        fleet.Components.TryGetValue(component, out var declaration)
            ? ComponentHistory.Pooled(fleet, declaration)
            : null;

    /// <summary>
    /// The fleet's findings and those of one component, or of all. Imputations, which are many, come last. A
    /// component's history is derived only when the enumeration reaches it.
    /// </summary>
    public static IEnumerable<Finding> AllFindings(
        this FleetSnapshot fleet,
        string? component = null,
        CancellationToken cancellation = default
    )
    {
        var names = fleet.Components.Keys.Where(name => component is null || name == component);
        var imputations = new List<Finding>();
        foreach (
            var finding in fleet
                .EveryFinding()
                .Concat(fleet.UnownedCodes())
                .Concat(names.SelectMany(FindingsOf))
                .Distinct()
        )
        {
            if (finding.Kind == FindingKind.Imputed)
            {
                imputations.Add(finding);
            }
            else
            {
                yield return finding;
            }
        }

        foreach (var imputation in imputations)
        {
            yield return imputation;
        }

        IEnumerable<Finding> FindingsOf(string name)
        {
            cancellation.ThrowIfCancellationRequested();
            return fleet.History(name)!.Findings;
        }
    }
}
