using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>Warns where so many of a scale's readings are not used that the findings are no place for it.</summary>
internal static class ReadingDoubts
{
    /// <summary>Up to this share of the readings, glitches are normal.</summary>
    private const double ToleratedShare = 0.1;

    /// <summary>One or two bad readings are glitches even in the smallest fleet.</summary>
    private const int ToleratedCount = 2;

    public static List<string> Of(FleetSnapshot fleet, FleetCounter counter)
    {
        var unused = fleet.Findings.Where(finding => IsOfUnusedReading(finding, counter.Name)).ToList();
        var doubts = new List<string>();
        if (counter.IsCalendar || unused.Count == 0)
        {
            return doubts;
        }

        var stuck = unused.RemoveAll(finding => finding.UnusedReading is { IsStuck: true });
        if (stuck > 0)
        {
            doubts.Add(
                $"Some vehicles' {counter.Name} feed is stuck at one value. "
                    + "Their usage is taken from their claims and their earlier rate; see the findings."
            );
        }

        var used = Enumerable.Range(0, fleet.Vehicles.Count).Sum(vehicle => counter[vehicle].Track?.Days.Count ?? 0);
        var thinned = fleet.Vehicles.Sum(vehicle => vehicle.History.ThinnedReadings);
        var unusedReadings = unused.Sum(finding => finding.UnusedReading?.Count ?? 1);
        var share = (double)unusedReadings / (unused.Count + used + stuck + thinned);
        if (unusedReadings > ToleratedCount && share > ToleratedShare)
        {
            doubts.Add(
                $"{share:0%} of the {counter.Name} readings are set aside or waiting. "
                    + "Check their unit, their dates and their vehicles; the findings list them."
            );
        }

        return doubts;
    }

    /// <summary>A whole usage record may be unused, or one counter of any record.</summary>
    private static bool IsOfUnusedReading(Finding finding, string counter) =>
        finding.UnusedReading is { } reading
            ? reading.Counter == counter || CounterUnits.Factor(reading.Counter, counter) is not null
            : finding is { Type: UsageRecord.TypeName, Kind: FindingKind.SetAside or FindingKind.Waiting };
}
