using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>One kind of month, such as nominal or intensive.</summary>
/// <param name="Share">Of all vehicle-months.</param>
/// <param name="Persistence">The chance that the next month has the same profile.</param>
public sealed record UsageProfile(
    string Name,
    double Share,
    double Persistence,
    IReadOnlyDictionary<string, double> MeanPerMonth
);

/// <summary>
/// The fleet's kinds of month, found by k-means over all counters, standardised, and how vehicles switch between them.
/// </summary>
public sealed class UsageProfiles
{
    /// <summary>Fewer vehicle-months are too few to cluster.</summary>
    private const int MinMonths = 30;

    /// <summary>Bounds the work of k-means. Every month is classified afterwards.</summary>
    private const int MaxMonthsClustered = 20_000;

    /// <summary>Bounds the work of collecting the months to cluster.</summary>
    private const int MaxVehiclesSampled = MaxMonthsClustered / 10;

    /// <summary>
    /// A counter that never varies, such as days, would otherwise be standardised into pure rounding noise.
    /// </summary>
    private const double LeastRelativeSpread = 0.01;

    /// <summary>Keeps the division finite for a counter that never moves.</summary>
    private const double LeastSpread = 1e-12;

    /// <summary>Fixed, so that the same records give the same profiles.</summary>
    private const int ClusteringSeed = 1;

    private const sbyte NoProfile = -1;

    private readonly Clusters? _clusters;

    private UsageProfiles(
        IReadOnlyList<UsageProfile> profiles,
        double[][] transitions,
        sbyte[][] states,
        Clusters? clusters
    )
    {
        _clusters = clusters;
        Profiles = profiles;
        Transitions = transitions;
        States = states;
    }

    /// <summary>Lightest first. Empty when readings are too few or too far apart to show months.</summary>
    public IReadOnlyList<UsageProfile> Profiles { get; }

    /// <summary>By one month's profile, the chance of each profile in the next.</summary>
    internal double[][] Transitions { get; }

    /// <summary>By vehicle, then period: its profile, or −1 for a period longer than a month.</summary>
    internal sbyte[][] States { get; }

    /// <summary>Learnt once for each snapshot.</summary>
    public static UsageProfiles Of(FleetSnapshot fleet) =>
        fleet.Basis.Shared.Of(() => Learn(fleet.Basis.Vehicles, fleet.Options.UsageProfiles));

    /// <summary>As in <see cref="States"/>, for a vehicle that they were not learnt from. There must be profiles.</summary>
    internal sbyte[] StatesOf(FleetVehicle vehicle) => Classify(vehicle.History.Periods(), _clusters!);

    private static UsageProfiles Learn(IReadOnlyList<FleetVehicle> vehicles, int k)
    {
        var read = vehicles.Select(vehicle => vehicle.History.Periods()).OfType<UsagePeriods>().ToList();
        var readMonthly = read.FindAll(periods => periods.OneMonthPeriods().Any());
        var counters = CommonCounters(readMonthly);
        var months = SampleMonths(readMonthly, counters);

        var mostAreReadMonthly = readMonthly.Count >= read.Count / 2.0;
        if (counters.Length == 0 || months.Count < MinMonths || !mostAreReadMonthly)
        {
            return new UsageProfiles([], [], [], clusters: null);
        }

        var clusters = Cluster(months, counters, k);
        sbyte[][] states = [.. vehicles.Select(vehicle => Classify(vehicle.History.Periods(), clusters))];

        var count = clusters.Centres.Length;
        var shares = SharesOf(states, count);
        var transitions = TransitionsOf(states, shares);
        var profiles = new List<UsageProfile>();
        for (var profile = 0; profile < count; profile++)
        {
            var name = NameOf(profile, count);
            var persistence = transitions[profile][profile];
            profiles.Add(new UsageProfile(name, shares[profile], persistence, clusters.MeanPerMonth(profile)));
        }

        return new UsageProfiles(profiles, transitions, states, clusters);
    }

    /// <summary>The counters that at least half of the vehicles have.</summary>
    private static string[] CommonCounters(List<UsagePeriods> vehicles)
    {
        var vehiclesByCounter = vehicles.SelectMany(periods => periods.PerMonth.Keys).CountBy(counter => counter);
        var common = vehiclesByCounter.Where(pair => pair.Value >= vehicles.Count / 2.0);
        return [.. common.Select(pair => pair.Key).Order(StringComparer.Ordinal)];
    }

    /// <summary>Months in which every counter was read, each as a point with an axis for each counter.</summary>
    private static IReadOnlyList<double[]> SampleMonths(List<UsagePeriods> vehicles, string[] counters)
    {
        var months = new List<double[]>();
        foreach (var periods in vehicles.Thin(MaxVehiclesSampled))
        {
            var rates = Array.ConvertAll(counters, periods.PerMonth.GetValueOrDefault);
            foreach (var period in periods.OneMonthPeriods())
            {
                var point = Array.ConvertAll(rates, ofCounter => ofCounter?[period] ?? double.NaN);
                if (point.All(double.IsFinite))
                {
                    months.Add(point);
                }
            }
        }

        return months.Thin(MaxMonthsClustered);
    }

    private static Clusters Cluster(IReadOnlyList<double[]> months, string[] counters, int k)
    {
        double[] spreads = [.. Enumerable.Range(0, counters.Length).Select(axis => SpreadAlong(months, axis))];
        double[] Standardise(double[] point) => [.. point.Zip(spreads, (value, spread) => value / spread)];

        var centres = KMeans.Centres([.. months.Select(Standardise)], k, new SeededRandom(ClusteringSeed));
        return new Clusters(counters, spreads, [.. centres.OrderBy(centre => centre.Sum())]);
    }

    private static double SpreadAlong(IReadOnlyList<double[]> months, int axis)
    {
        var deviation = months.Select(point => point[axis]).StandardDeviation();
        var mean = months.Average(point => point[axis]);
        return Math.Max(deviation, LeastRelativeSpread * mean + LeastSpread);
    }

    /// <summary>The profile of each of one vehicle's periods.</summary>
    private static sbyte[] Classify(UsagePeriods? periods, Clusters clusters)
    {
        if (periods is null)
        {
            return [];
        }

        var rates = Array.ConvertAll(clusters.Counters, periods.PerMonth.GetValueOrDefault);
        var point = new double[rates.Length];
        var states = new sbyte[periods.Count];
        for (var period = 0; period < states.Length; period++)
        {
            for (var axis = 0; axis < point.Length; axis++)
            {
                var rate = rates[axis]?[period] ?? double.NaN;
                point[axis] = rate / clusters.Spreads[axis];
            }

            var showsProfile = periods.IsOneMonth(period) && Array.Exists(point, double.IsFinite);
            states[period] = showsProfile ? (sbyte)KMeans.Nearest(clusters.Centres, point) : NoProfile;
        }

        return states;
    }

    private static double[] SharesOf(sbyte[][] states, int profiles)
    {
        var months = new double[profiles];
        foreach (var path in states)
        {
            foreach (var state in path)
            {
                if (state != NoProfile)
                {
                    months[state]++;
                }
            }
        }

        return Normalised(months);
    }

    private static double[][] TransitionsOf(sbyte[][] states, double[] shares)
    {
        var switches = Array.ConvertAll(shares, _ => new double[shares.Length]);
        foreach (var path in states)
        {
            for (var period = 1; period < path.Length; period++)
            {
                var from = path[period - 1];
                var to = path[period];
                if (from != NoProfile && to != NoProfile)
                {
                    switches[from][to]++;
                }
            }
        }

        // Where no month was seen to follow a profile, the fleet's shares stand in.
        return Array.ConvertAll(switches, row => row.Sum() > 0 ? Normalised(row) : shares);
    }

    private static double[] Normalised(double[] counts)
    {
        var total = counts.Sum();
        return Array.ConvertAll(counts, count => count / total);
    }

    private static string NameOf(int profile, int count)
    {
        if (profile == 0)
        {
            return "nominal";
        }

        return profile == count - 1 ? "intensive" : $"intermediate {profile}";
    }

    /// <summary>The centres of the profiles, lightest first, with each counter in units of its spread.</summary>
    private sealed record Clusters(string[] Counters, double[] Spreads, double[][] Centres)
    {
        /// <summary>A centre in the counters' own units.</summary>
        public Dictionary<string, double> MeanPerMonth(int profile)
        {
            var means = new Dictionary<string, double>();
            for (var axis = 0; axis < Counters.Length; axis++)
            {
                means[Counters[axis]] = Centres[profile][axis] * Spreads[axis];
            }

            return means;
        }
    }
}
