using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Repairs;

namespace ReliabilityPipeline.Fleet.Learning.Repairs;

/// <summary>The mean number of failures that a vehicle has had by some usage.</summary>
/// <param name="Expected">Under each repair model.</param>
public sealed record RepairCurvePoint(
    double Usage,
    double Observed,
    double StandardError,
    IReadOnlyDictionary<RepairModel, double> Expected
);

/// <summary>
/// The mean cumulative function beside what each repair model expects of the same parts, given their past. So the
/// two can be compared whatever the swaps, late entries and parts to a vehicle.
/// </summary>
internal static class RepairCurve
{
    /// <summary>
    /// Between two points the vehicles at risk are averaged over so many cells, as they can thin out fast at the end.
    /// </summary>
    private const int CellsInStep = 4;

    /// <summary>Nelson's estimate, by the vehicles' own usage.</summary>
    public static IReadOnlyList<MeanCumulativePoint> Observed(IEnumerable<PartLife> lives) =>
        MeanCumulativeFunction.Estimate(Vehicles(lives));

    public static List<RepairCurvePoint> Of(IReadOnlyList<PartLife> lives, IReadOnlyList<RepairFit> models)
    {
        var vehicles = Vehicles(lives);
        var observed = MeanCumulativeFunction.Estimate(vehicles);
        var edges = CellEdges(observed);

        var watched = new double[edges.Length - 1];
        foreach (var vehicle in vehicles)
        {
            AddOver(watched, edges, vehicle.Entry, vehicle.End, usage => vehicle.Count * usage);
        }

        var curves = models.ToDictionary(fit => fit.Model, fit => MeanByEdge(fit, lives, edges, watched));
        return
        [
            .. observed.Select(
                (point, index) =>
                    new RepairCurvePoint(
                        point.Age,
                        point.Mean,
                        point.StandardError,
                        curves.ToDictionary(curve => curve.Key, curve => curve.Value[(index + 1) * CellsInStep])
                    )
            ),
        ];
    }

    private static List<RepairHistory> Vehicles(IEnumerable<PartLife> lives) =>
        [.. lives.GroupBy(life => life.Vehicle).Select(Vehicle)];

    private static RepairHistory Vehicle(IEnumerable<PartLife> lives)
    {
        var watchedFrom = lives.Min(life => life.From.Usage);
        var watchedTo = lives.Max(life => life.To.Usage);
        var failures = lives.Where(life => life.Failed).Select(life => life.To.Usage);
        return new RepairHistory(watchedFrom, watchedTo, [.. failures]) { Count = lives.First().Copies };
    }

    private static double[] CellEdges(IReadOnlyList<MeanCumulativePoint> points)
    {
        List<double> edges = [0];
        foreach (var point in points)
        {
            var from = edges[^1];
            var inner = Enumerable.Range(1, CellsInStep - 1);
            edges.AddRange(inner.Select(cell => from + (point.Age - from) * cell / CellsInStep));
            edges.Add(point.Age);
        }

        return [.. edges];
    }

    /// <param name="watched">By cell: the usage for which vehicles were watched, summed.</param>
    private static double[] MeanByEdge(RepairFit fit, IReadOnlyList<PartLife> lives, double[] edges, double[] watched)
    {
        var expected = new double[watched.Length];
        var agesAfter = new Dictionary<PastRepair, double>();
        foreach (var life in lives)
        {
            var startAge = life.LastRepair is { } repair ? AgeAfter(repair, fit, agesAfter) : 0;
            var start = life.LastRepair?.ResumedAt ?? life.FittedAt;
            double Hazard(double usage) => life.Count * fit.CumulativeHazard(startAge + (usage - start));

            AddOver(expected, edges, life.From.Usage, life.To.Usage, Hazard);
        }

        var mean = new double[edges.Length];
        for (var cell = 0; cell < watched.Length; cell++)
        {
            var perUsage = watched[cell] > 0 ? expected[cell] / watched[cell] : 0;
            mean[cell + 1] = mean[cell] + perUsage * (edges[cell + 1] - edges[cell]);
        }

        return mean;
    }

    /// <summary>The virtual age after a repair, worked out from the newest one before it that is known.</summary>
    private static double AgeAfter(PastRepair last, RepairFit fit, Dictionary<PastRepair, double> known)
    {
        var unknown = new Stack<PastRepair>();
        for (var repair = last; repair is not null && !known.ContainsKey(repair); repair = repair.Earlier)
        {
            unknown.Push(repair);
        }

        foreach (var repair in unknown)
        {
            var before = repair.Earlier is null ? 0 : known[repair.Earlier];
            known[repair] = fit.AgeAfterRepair(before, run: repair.RunningAge - (repair.Earlier?.RunningAge ?? 0));
        }

        return known[last];
    }

    /// <summary>Adds to each cell what a cumulative measure gains in it, over a stretch of usage.</summary>
    private static void AddOver(double[] cells, double[] edges, double from, double to, Func<double, double> measure)
    {
        var found = Array.BinarySearch(edges, from);
        var before = measure(from);
        for (var cell = found < 0 ? ~found - 1 : found; cell < cells.Length && edges[cell] < to; cell++)
        {
            var reached = measure(Math.Min(to, edges[cell + 1]));
            cells[cell] += reached - before;
            before = reached;
        }
    }
}
