using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>
/// How a sample was observed: when each unit entered, when it would have been censored, and the inspection schedule.
/// Survivors keep their own censoring age. A failed unit's is drawn from the reverse Kaplan-Meier curve beyond its
/// failure, as in the conditional bootstrap of Davison and Hinkley.
/// </summary>
internal sealed class ObservationDesign
{
    private const double MaxFailures = 600;
    private const int MaxCells = 800;
    private readonly double[] _inspections;
    private readonly double _inspectedShare;

    private ObservationDesign(LifeData data, double[] inspections, SeededRandom random)
    {
        _inspections = inspections;
        _inspectedShare = data.Rows.Where(row => !row.IsExact && !row.IsSurvivor).Sum(row => row.Count) / data.Failures;
        SampledShare = Math.Min(1, MaxFailures / data.Failures);

        // A unit censored at the age of a failure was still watched when that failure came.
        var censoring = SurvivalCurve
            .Estimate(
                LikelihoodTerms.Of([
                    .. data.Rows.Select(row =>
                        row.IsSurvivor
                            ? Lifetime.Failure(row.Lower, row.Entry, row.Lower > row.Entry ? row.Count : 0)
                            : Lifetime.Survivor(Math.Max(row.Entry, Math.BitDecrement(row.Upper)), row.Entry, row.Count)
                    ),
                ])
            )
            .Steps;
        double[] censoringAges = [.. censoring.Select(step => step.Age)];
        double total = 0;
        double[] hazard =
        [
            0,
            .. censoring.Select(step => total -= Math.Log(Math.Max(1e-12, 1 - step.Failures / step.AtRisk))),
        ];
        var cells = new List<(double Entry, double End, long Count)>();
        foreach (var row in data.Rows.Where(row => !LikelihoodTerms.SaysNothing(row)))
        {
            var count = (long)(row.Count * SampledShare + random.NextDouble());
            if (row.IsSurvivor && count > 0)
            {
                cells.Add((row.Entry, row.Lower, count));
            }

            for (var unit = 0; !row.IsSurvivor && unit < count; unit++)
            {
                var reached = SurvivalCurve.CountUpTo(
                    hazard,
                    hazard[SurvivalCurve.CountUpTo(censoringAges, Math.BitDecrement(row.Upper))]
                        + random.NextExponential()
                );
                cells.Add(
                    (
                        row.Entry,
                        reached <= censoringAges.Length ? censoringAges[reached - 1] : double.PositiveInfinity,
                        1
                    )
                );
            }
        }

        Cells = Merged(cells);
        if (Cells.Length <= MaxCells)
        {
            return;
        }

        AgeGrid entries = new(Cells.Select(cell => (cell.Entry, (double)cell.Count)), 48),
            ends =
                new(Cells.Where(cell => double.IsFinite(cell.End)).Select(cell => (cell.End, (double)cell.Count)), 192);
        Cells = Merged(
            Cells.Select(cell =>
                (entries.Snap(cell.Entry), double.IsFinite(cell.End) ? ends.Snap(cell.End) : cell.End, cell.Count)
            )
        );
    }

    /// <summary>Very large samples are simulated at this share of their size; √n·D and A² do not depend on the size.</summary>
    public double SampledShare { get; }

    public (double Entry, double End, long Count)[] Cells { get; }

    /// <summary>Null when the failures' intervals overlap, so that no common inspection schedule can be simulated.</summary>
    public static ObservationDesign? Of(LifeData data, SeededRandom random)
    {
        var intervals = data.Rows.Where(row => !row.IsExact && !row.IsSurvivor).ToList();
        double[] inspections =
        [
            .. intervals.SelectMany(row => new[] { row.Lower, row.Upper }).Append(0).Distinct().Order(),
        ];
        var isCommon = intervals.All(row =>
            SurvivalCurve.CountUpTo(inspections, row.Upper) - SurvivalCurve.CountUpTo(inspections, row.LastAlive) == 1
        );
        return isCommon ? new ObservationDesign(data, inspections, random) : null;
    }

    /// <summary>Returns a function that draws one sample from the model, observed in this way.</summary>
    public Func<SeededRandom, LikelihoodTerms> Simulator(LifeDistribution model)
    {
        var cells = Cells
            .Select(cell =>
            {
                var atEntry = model.LogSurvival(cell.Entry);
                return (
                    cell.Entry,
                    cell.End,
                    cell.Count,
                    AtEntry: atEntry,
                    Chance: double.IsFinite(cell.End) ? -LogMath.Expm1(model.LogSurvival(cell.End) - atEntry) : 1
                );
            })
            .ToArray();
        var oldest = cells.Select(cell => cell.End).Where(double.IsFinite).DefaultIfEmpty(model.Quantile(0.5)).Max();
        return random =>
        {
            var rows = new List<Lifetime>();
            foreach (var cell in cells)
            {
                var failures = random.NextBinomial(cell.Count, cell.Chance);
                if (failures < cell.Count)
                {
                    rows.Add(Lifetime.Survivor(cell.End, cell.Entry, cell.Count - failures));
                }

                for (; failures > 0; failures--)
                {
                    var age = Math.Max(
                        Math.BitIncrement(cell.Entry),
                        model.AgeAtLogSurvival(cell.AtEntry + LogMath.Log1p(-cell.Chance * random.NextDouble()))
                    );
                    rows.Add(
                        double.IsFinite(age)
                            ? Observe(age, cell.Entry, cell.End, random)
                            : Lifetime.Survivor(Math.Max(oldest, cell.Entry), cell.Entry)
                    );
                }
            }

            return LikelihoodTerms.Of(_inspectedShare > 0 ? [.. new LifeData(rows).Canonical().Rows] : [.. rows]);
        };
    }

    private Lifetime Observe(double age, double entry, double end, SeededRandom random)
    {
        if (random.NextDouble() >= _inspectedShare)
        {
            return Lifetime.Failure(age, entry);
        }

        var next = SurvivalCurve.CountUpTo(_inspections, Math.BitDecrement(age));
        return next < _inspections.Length && _inspections[next] <= end
            ? new Lifetime(_inspections[next - 1], _inspections[next], entry)
            : Lifetime.Survivor(Math.Max(entry, _inspections[next - 1]), entry);
    }

    private static (double, double, long)[] Merged(IEnumerable<(double Entry, double End, long Count)> cells) =>
        [
            .. cells
                .Where(cell => cell.End > cell.Entry)
                .GroupBy(cell => (cell.Entry, cell.End))
                .Select(group => (group.Key.Entry, group.Key.End, group.Sum(cell => cell.Count))),
        ];
}
