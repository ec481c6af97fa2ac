using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>The days over which one counter was reported, apart from the readings that came with claims.</summary>
/// <param name="UsualStepDays">Between a vehicle's last two readings; null unless most have two.</param>
internal sealed record ReadingsFeed(string Name, SourceWindow Window, double? UsualStepDays)
{
    public static IReadOnlyList<ReadingsFeed> Of(FleetSnapshot fleet) =>
        fleet.Basis.Shared.Of(() =>
            fleet
                .Basis.Vehicles.SelectMany(vehicle => vehicle.History.Tracks)
                .Where(track => !track.Value.IsFromFailuresOnly)
                .GroupBy(track => track.Key, track => track.Value.ReportsAlone ?? track.Value)
                .Select(counter => Of(fleet, counter.Key, [.. counter]))
                .ToList()
        );

    private static ReadingsFeed Of(FleetSnapshot fleet, string counter, List<CounterTrack> tracks)
    {
        var start = new Edge(tracks.Min(track => track.Days[0]), EdgeBasis.None);
        var frozen = fleet.Frozen.FirstOrDefault(stopped =>
            stopped.Counter == counter
            && 2.0 * stopped.Vehicles / fleet.VehicleCount > (double)tracks.Count / fleet.Basis.Vehicles.Count
        );
        var end = frozen is null
            ? new Edge(tracks.Max(track => track.Days[^1]), EdgeBasis.None)
            : new Edge(frozen.SinceDay, EdgeBasis.Inferred);

        var steps = tracks
            .Where(track => track.Days.Count > 1)
            .Select(track => track.Days[^1] - track.Days[^2])
            .ToList();
        var usualStep = 2 * steps.Count > tracks.Count ? steps.Median() : (double?)null;
        return new ReadingsFeed(NameOf(counter), new SourceWindow(start, end, []), usualStep);
    }

    public static string NameOf(string counter) => $"Readings of {counter}";
}
