using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Usage;

/// <param name="Share">Of all vehicle-months.</param>
/// <param name="Persistence">The chance that the next month has the same profile.</param>
public sealed record UsageProfile(
    string Name,
    double Share,
    double Persistence,
    IReadOnlyDictionary<string, double> MeanPerMonth
);

/// <summary>The fleet's kinds of month, found by k-means over all counters, standardised, and how vehicles switch between them.</summary>
public sealed class UsageProfiles
{
    private const int MinMonths = 30,
        MaxMonthsClustered = 20_000;

    private UsageProfiles(IReadOnlyList<UsageProfile> profiles, double[][] transitions, sbyte[][] states) =>
        (Profiles, Transitions, States) = (profiles, transitions, states);

    /// <summary>Lightest first. Empty when readings are too few or too far apart to show months.</summary>
    public IReadOnlyList<UsageProfile> Profiles { get; }

    internal double[][] Transitions { get; }

    /// <summary>By vehicle, then period: its profile, or −1 for a period longer than a month.</summary>
    internal sbyte[][] States { get; }

    internal static UsageProfiles Learn(IReadOnlyList<FleetVehicle> vehicles, int k)
    {
        var all = vehicles.Select(vehicle => vehicle.History.Periods).ToList();
        var monthly = all.OfType<UsagePeriods>()
            .Where(periods => Enumerable.Range(0, periods.Count).Any(periods.IsOneMonth))
            .ToList();
        string[] counters =
        [
            .. monthly
                .SelectMany(periods => periods.PerMonth.Keys)
                .CountBy(counter => counter)
                .Where(pair => pair.Value >= monthly.Count / 2.0)
                .Select(pair => pair.Key)
                .Order(StringComparer.Ordinal),
        ];
        var months = monthly
            .Thin(MaxMonthsClustered / 10)
            .SelectMany(periods =>
                Enumerable
                    .Range(0, periods.Count)
                    .Where(periods.IsOneMonth)
                    .Select(period => Point(periods, period, counters))
            )
            .Where(point => point.All(double.IsFinite))
            .ToList()
            .Thin(MaxMonthsClustered);
        var mostAreMonthly = monthly.Count >= all.Count(periods => periods is not null) / 2.0;
        if (counters.Length == 0 || months.Count < MinMonths || !mostAreMonthly)
        {
            return new UsageProfiles([], [], []);
        }

        // A counter that never varies, such as days, would otherwise be standardised into pure rounding noise.
        double[] spread =
        [
            .. counters.Select(
                (_, c) =>
                    Math.Max(
                        months.Select(point => point[c]).StandardDeviation(),
                        0.01 * months.Average(point => point[c]) + 1e-12
                    )
            ),
        ];
        var centres = KMeans
            .Centres([.. months.Select(Standardised)], k, new SeededRandom(1))
            .OrderBy(centre => centre.Sum())
            .ToArray();
        sbyte[][] states =
        [
            .. all.Select(periods => periods is null ? [] : Classify(periods, counters, spread, centres)),
        ];

        var sizes = new double[centres.Length];
        double[][] switches = [.. centres.Select(_ => new double[centres.Length])];
        foreach (var path in states)
        {
            for (var period = 0; period < path.Length; period++)
            {
                if (path[period] >= 0)
                {
                    sizes[path[period]]++;
                }

                if (period > 0 && path[period] >= 0 && path[period - 1] >= 0)
                {
                    switches[path[period - 1]][path[period]]++;
                }
            }
        }

        double[] shares = [.. sizes.Select(size => size / sizes.Sum())];
        double[][] transitions =
        [
            .. switches.Select(row =>
                row.Sum() is > 0 and var total ? [.. row.Select(count => count / total)] : shares
            ),
        ];
        var profiles = centres.Select(
            (centre, p) =>
                new UsageProfile(
                    NameOf(p, centres.Length),
                    shares[p],
                    transitions[p][p],
                    counters.Select((counter, c) => KeyValuePair.Create(counter, centre[c] * spread[c])).ToDictionary()
                )
        );
        return new UsageProfiles([.. profiles], transitions, states);

        double[] Standardised(double[] point) => [.. point.Select((value, c) => value / spread[c])];
    }

    private static sbyte[] Classify(UsagePeriods periods, string[] counters, double[] spread, double[][] centres)
    {
        var (states, point, rates) = (
            new sbyte[periods.Count],
            new double[counters.Length],
            Array.ConvertAll(counters, periods.PerMonth.GetValueOrDefault)
        );
        for (var period = 0; period < states.Length; period++)
        {
            for (var c = 0; c < point.Length; c++)
            {
                point[c] = (rates[c]?[period] ?? double.NaN) / spread[c];
            }

            states[period] =
                periods.IsOneMonth(period) && Array.Exists(point, double.IsFinite)
                    ? (sbyte)KMeans.Nearest(centres, point)
                    : (sbyte)-1;
        }

        return states;
    }

    private static string NameOf(int profile, int count) =>
        profile == 0 ? "nominal"
        : profile == count - 1 ? "intensive"
        : $"intermediate {profile}";

    private static double[] Point(UsagePeriods periods, int period, string[] counters) =>
        [
            .. counters.Select(counter =>
                periods.PerMonth.TryGetValue(counter, out var rates) ? rates[period] : double.NaN
            ),
        ];
}
