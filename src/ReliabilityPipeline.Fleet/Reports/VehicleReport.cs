using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Reports;

/// <summary>The newest trusted reading of a counter.</summary>
/// <param name="PerDay">The recent usage; null if the readings are too close together to tell.</param>
public sealed record CounterState(string Counter, double Value, DateTime At, double? PerDay);

/// <summary>A claim, fault code or measurement.</summary>
/// <param name="Component">Null for a code that names none.</param>
/// <param name="What">Such as "failure", "preventive swap" or "code P0087 confirmed".</param>
public sealed record VehicleEvent(
    DateTime At,
    string Record,
    string? Component,
    string What,
    string? Position,
    IReadOnlyDictionary<string, double> Counters
);

/// <summary>One vehicle: what it is, what has happened to it, and what it is likely to need.</summary>
/// <param name="History">Newest first.</param>
public sealed record VehicleReport(
    VehicleRecord Vehicle,
    DateTime? AsOf,
    IReadOnlyList<CounterState> Counters,
    IReadOnlyList<VehicleEvent> History,
    IReadOnlyList<Finding> Findings
)
{
    /// <summary>The likeliest first.</summary>
    public IReadOnlyList<PartAtRisk> PartsAtRisk { get; init; } = [];

    /// <summary>The components that the vehicle carries and that were too rarely needed to be assessed.</summary>
    public int PartsNotAssessed { get; init; }

    /// <summary>Without its parts at risk, which need the components' models.</summary>
    /// <param name="vehicle">An index into the snapshot's vehicles.</param>
    public static VehicleReport Of(FleetSnapshot fleet, int vehicle)
    {
        var known = fleet.Vehicles[vehicle];
        var counters = known.Latest.Tracks.Select(track => StateOf(track.Key, track.Value, known.InServiceDay));
        var events = known.History.Events.About(_ => true).Select(Describe).Reverse();
        return new VehicleReport(
            known.Record,
            fleet.AsOf,
            [.. counters.OrderBy(counter => counter.Counter, StringComparer.Ordinal)],
            [.. events],
            known.History.Findings
        );
    }

    /// <summary>The components that a vehicle carries under their newest part numbers.</summary>
    public static IEnumerable<string> ComponentsOn(FleetSnapshot fleet, int vehicle) =>
        fleet
            .Components.Values.Where(component => fleet.SuccessorOf(component.Component) is null)
            .Where(component => new PartFamily(fleet, component).IsCarriedBy(fleet.Vehicles[vehicle]))
            .Select(component => component.Component);

    /// <summary>Whether the vehicle has a claim, code or measurement of its own on the component.</summary>
    public static bool HasEventsOn(FleetSnapshot fleet, int vehicle, string component)
    {
        var family = new PartFamily(fleet, fleet.Components[component]);
        return fleet.Vehicles[vehicle].History.Events.Outline().Any(outline => family.Concerns(outline.Subject));
    }

    private static CounterState StateOf(string counter, CounterTrack track, double inServiceDay) =>
        new(counter, track.Values[^1], Days.ToTime(track.Days[^1]), track.RecentRate(inServiceDay));

    private static VehicleEvent Describe(VehicleEventRecord record)
    {
        var (what, position) = record switch
        {
            WarrantyRecord claim => (InWords(claim), claim.Position),
            DiagnosticRecord diagnostic => (InWords(diagnostic), diagnostic.Position),
            _ => (record.Type, null),
        };
        var counters = record.Counters ?? new Dictionary<string, double>();
        return new VehicleEvent(record.At, record.Id, record.NamedComponent(), what, position, counters);
    }

    private static string InWords(WarrantyRecord claim)
    {
        var outcome = claim.Outcome switch
        {
            ClaimOutcome.Preventive => "preventive swap",
            ClaimOutcome.NoFaultFound => "no fault found",
            _ => "failure",
        };
        return claim.Mode is null ? outcome : $"{outcome} ({claim.Mode})";
    }

    private static string InWords(DiagnosticRecord diagnostic)
    {
        if (diagnostic is { Code: null, Status: null, Measurements: { } measured })
        {
            var readings = measured.Select(wear => $"{wear.Key} {wear.Value:G4}");
            return $"wear measured: {string.Join(", ", readings)}";
        }

        var status = (diagnostic.Status ?? DiagnosticStatus.Confirmed).ToString().ToLowerInvariant();
        return diagnostic.Code is null ? $"fault {status}" : $"code {diagnostic.Code} {status}";
    }
}
