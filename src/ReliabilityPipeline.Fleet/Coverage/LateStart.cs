using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// Infers that a feed began long after its vehicles did. Wear-out gives a quiet start too, but one that ends gradually.
/// </summary>
/// <remarks>
/// It asks when each of the first records came, given its vehicle. A bad lot or a bad vehicle then counts for nothing,
/// and so do the replacements that come later.
/// </remarks>
internal static class LateStart
{
    /// <summary>A shorter quiet start loses little.</summary>
    private const double ShortestQuietDays = Days.PerYear / 4;

    /// <summary>The first records are weighed: fewer show no pattern, and more would reach past the start.</summary>
    private const int FewestRecords = 5;
    private const int MostRecords = 40;

    /// <summary>
    /// Where nothing is missing, the gain in log-likelihood is about exponential, and passes this 1 time in 50.
    /// </summary>
    private const double GainAtEvenOdds = 4;

    /// <summary>
    /// Weibull shapes, from early failure to wear-out so steep that it is seldom seen, with their weights.
    /// </summary>
    private static readonly (double Shape, double Weight)[] Shapes =
    [
        (0.5, 1),
        (0.75, 1),
        (1, 1),
        (1.5, 1),
        (2, 1),
        (2.5, 1),
        (3, 1),
        (4, 1),
        (5, 0.5),
        (6.5, 0.1),
        (8, 0.02),
    ];

    /// <param name="events">In order of their days.</param>
    /// <param name="until">The end of the records.</param>
    public static Edge Of(IReadOnlyList<FleetEvent> events, IReadOnlyList<FleetVehicle> vehicles, double until)
    {
        // Once half of the vehicles have had a first record, those that are left have fewer.
        var wanted = Math.Min(MostRecords, vehicles.Count / 2);
        var first = events.DistinctBy(one => one.Vehicle).Take(wanted).ToList();
        // Records that share a date or two were dated by an export or an inspection, and not by their failures.
        var hasOwnDates = events.DistinctBy(one => Math.Floor(one.Day)).Skip(FewestRecords - 1).Any();
        if (first.Count < FewestRecords || !hasOwnDates || AreSwapsByAge(first, vehicles))
        {
            return Edge.Always;
        }

        var lastDay = first.Count < wanted ? until : first[^1].Day + 1;
        var startDay = Math.Floor(first[0].Day - (lastDay - first[0].Day) / first.Count);
        var earliest = first.Min(one => WatchedFrom(vehicles[one.Vehicle]));
        if (startDay - earliest < ShortestQuietDays)
        {
            return Edge.Always;
        }

        var gain = LogEvidence(first, vehicles, startDay, lastDay) - LogEvidence(first, vehicles, earliest, lastDay);
        var weight = Edge.Weight(gain - GainAtEvenOdds);
        return weight > 0 ? new Edge(startDay - (1 - weight) * (startDay - earliest), EdgeBasis.Inferred) : Edge.Always;
    }

    /// <summary>Planned swaps begin as abruptly as a feed does, but only on vehicles of about one age.</summary>
    private static bool AreSwapsByAge(List<FleetEvent> first, IReadOnlyList<FleetVehicle> vehicles)
    {
        var swaps = first.FindAll(one => one.Event.Kind == EventKind.Swap);
        var ages = swaps.ConvertAll(swap => swap.Day - vehicles[swap.Vehicle].InServiceDay);
        return 2 * swaps.Count > first.Count && ages.Max() < 2 * ages.Min();
    }

    private static double WatchedFrom(FleetVehicle vehicle) =>
        vehicle.Record.ObservedFrom is { } from ? Math.Max(Days.Of(from), vehicle.InServiceDay) : vehicle.InServiceDay;

    /// <summary>
    /// Each record has the density β aᵝ⁻¹ ÷ (lastᵝ − startᵝ) in its vehicle's age a, averaged over the shapes.
    /// </summary>
    private static double LogEvidence(
        List<FleetEvent> events,
        IReadOnlyList<FleetVehicle> vehicles,
        double startDay,
        double lastDay
    )
    {
        double LogDensity(FleetEvent one, double shape)
        {
            var vehicle = vehicles[one.Vehicle];
            var age = Math.Max(1, one.Day - vehicle.InServiceDay);
            var from = Math.Min(age, Math.Max(startDay, WatchedFrom(vehicle)) - vehicle.InServiceDay);
            var to = Math.Max(age + 1, lastDay - vehicle.InServiceDay);
            return Math.Log(shape * Math.Pow(age, shape - 1) / (Math.Pow(to, shape) - Math.Pow(from, shape)));
        }

        var byShape = Shapes.Select(option =>
            Math.Log(option.Weight) + events.Sum(one => LogDensity(one, option.Shape))
        );
        return byShape.Aggregate(double.NegativeInfinity, LogMath.Add);
    }
}
