using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>
/// Units that are watched over the same ages. The end is infinite for those that are watched until they fail.
/// </summary>
internal readonly record struct ObservationCell(double Entry, double End, long Count);

/// <summary>
/// How a sample was observed: when each unit entered, when it would have been censored, and the inspection schedule.
/// Survivors keep their own censoring age. A failed unit's is drawn from the reverse Kaplan-Meier curve beyond its
/// failure, as in the conditional bootstrap of Davison and Hinkley.
/// </summary>
internal sealed class ObservationDesign
{
    /// <summary>
    /// Each cell costs a draw and a row in every resample, so more than this are gathered onto a grid.
    /// </summary>
    private const int MaxCells = 800;

    /// <summary>That grid's entry ages. They are the fewer, as the cells can number the product of the two.</summary>
    private const int GridEntries = 48;

    /// <summary>That grid's censoring ages.</summary>
    private const int GridEnds = 192;

    /// <summary>The ages of the inspections, in rising order from 0.</summary>
    private readonly double[] _inspections;

    /// <summary>The share of the failures that were found at an inspection, and not seen as they happened.</summary>
    private readonly double _inspectedShare;

    private ObservationDesign(LifeData data, double[] inspections, SimulationEffort effort, SeededRandom random)
    {
        _inspections = inspections;
        _inspectedShare = data.Rows.Where(IsInterval).Sum(row => row.Count) / data.Failures;
        SampledShare = Math.Min(1, effort.MaxFailures / data.Failures);

        var cells = Merged(DrawCells(data, SampledShare, random));
        if (effort.PoolsCensoring && !data.HasIntervals)
        {
            cells = CensoringPools.Of(cells);
        }

        Cells = cells.Length <= MaxCells ? cells : OnGrid(cells);
    }

    /// <summary>
    /// Very large samples are simulated at this share of their size; √n·D and A² do not depend on the size.
    /// </summary>
    public double SampledShare { get; }

    public ObservationCell[] Cells { get; }

    /// <summary>
    /// Null when the failures' intervals overlap, so that no common inspection schedule can be simulated.
    /// </summary>
    public static ObservationDesign? Of(LifeData data, SimulationEffort effort, SeededRandom random)
    {
        var intervals = data.Rows.Where(IsInterval).ToList();
        var ends = intervals.SelectMany(row => new[] { row.Lower, row.Upper });
        double[] inspections = [.. ends.Append(0).Distinct().Order()];
        return intervals.All(SpansOneInspection) ? new ObservationDesign(data, inspections, effort, random) : null;

        bool SpansOneInspection(Lifetime row) =>
            SurvivalCurve.CountUpTo(inspections, row.Upper) - SurvivalCurve.CountUpTo(inspections, row.LastAlive) == 1;
    }

    /// <summary>Returns a function that draws one sample from the model, observed in this way.</summary>
    public Func<SeededRandom, LikelihoodTerms> Simulator(LifeDistribution model)
    {
        var risks = Array.ConvertAll(Cells, cell => CellRisk.Of(cell, model));
        var finiteEnds = Cells.Select(cell => cell.End).Where(double.IsFinite);
        var oldest = finiteEnds.DefaultIfEmpty(model.Quantile(0.5)).Max();
        return random => DrawSample(model, risks, oldest, random);
    }

    /// <summary>
    /// A unit that neither fails nor is ever censored becomes a survivor at the <paramref name="oldest"/> age.
    /// </summary>
    private LikelihoodTerms DrawSample(LifeDistribution model, CellRisk[] risks, double oldest, SeededRandom random)
    {
        var rows = new List<Lifetime>();
        foreach (var (cell, logSurvivalAtEntry, chanceOfFailure) in risks)
        {
            var failures = random.NextBinomial(cell.Count, chanceOfFailure);
            if (failures < cell.Count)
            {
                rows.Add(Lifetime.Survivor(cell.End, cell.Entry, cell.Count - failures));
            }

            for (long unit = 0; unit < failures; unit++)
            {
                var logSurvival = logSurvivalAtEntry + LogMath.Log1p(-chanceOfFailure * random.NextDouble());
                var age = Math.Max(Math.BitIncrement(cell.Entry), model.AgeAtLogSurvival(logSurvival));
                var row = double.IsFinite(age)
                    ? Observe(age, cell, random)
                    : Lifetime.Survivor(Math.Max(oldest, cell.Entry), cell.Entry);
                rows.Add(row);
            }
        }

        // Inspections make many rows equal, and merging them shortens the refit.
        return LikelihoodTerms.Of(_inspectedShare > 0 ? [.. new LifeData(rows).Canonical().Rows] : [.. rows]);
    }

    /// <summary>What is recorded of a failure at this age. One that no inspection follows goes unnoticed.</summary>
    private Lifetime Observe(double age, ObservationCell cell, SeededRandom random)
    {
        if (random.NextDouble() >= _inspectedShare)
        {
            return Lifetime.Failure(age, cell.Entry);
        }

        var next = SurvivalCurve.CountUpTo(_inspections, Math.BitDecrement(age));
        var lastSeenWorking = _inspections[next - 1];
        var isFound = next < _inspections.Length && _inspections[next] <= cell.End;
        return isFound
            ? new Lifetime(lastSeenWorking, _inspections[next], cell.Entry)
            : Lifetime.Survivor(Math.Max(cell.Entry, lastSeenWorking), cell.Entry);
    }

    private static bool IsInterval(Lifetime row) => !row.IsExact && !row.IsSurvivor;

    private static List<ObservationCell> DrawCells(LifeData data, double sampledShare, SeededRandom random)
    {
        var censoring = new CensoringCurve(data);
        var cells = new List<ObservationCell>();
        foreach (var row in data.Rows.Where(row => !LikelihoodTerms.SaysNothing(row)))
        {
            // Rounding at random keeps the expected count.
            var count = (long)(row.Count * sampledShare + random.NextDouble());
            if (!row.IsSurvivor)
            {
                for (var unit = 0; unit < count; unit++)
                {
                    cells.Add(new ObservationCell(row.Entry, censoring.DrawEnd(row.Upper, random), 1));
                }
            }
            else if (count > 0)
            {
                cells.Add(new ObservationCell(row.Entry, row.Lower, count));
            }
        }

        return cells;
    }

    private static ObservationCell[] OnGrid(ObservationCell[] cells)
    {
        var censored = Array.FindAll(cells, cell => double.IsFinite(cell.End));
        var entries = new AgeGrid(Array.ConvertAll(cells, cell => cell.Entry), Counts(cells), GridEntries);
        var ends = new AgeGrid(Array.ConvertAll(censored, cell => cell.End), Counts(censored), GridEnds);
        return Merged(cells.Select(Snap));

        static double[] Counts(ObservationCell[] members) => Array.ConvertAll(members, cell => (double)cell.Count);

        ObservationCell Snap(ObservationCell cell)
        {
            var end = double.IsFinite(cell.End) ? ends.Snap(cell.End) : cell.End;
            return new ObservationCell(entries.Snap(cell.Entry), end, cell.Count);
        }
    }

    /// <summary>One cell for each span of ages that has any length.</summary>
    private static ObservationCell[] Merged(IEnumerable<ObservationCell> cells)
    {
        var bySpan = cells.Where(cell => cell.End > cell.Entry).GroupBy(cell => (cell.Entry, cell.End));
        return
        [
            .. bySpan.Select(span => new ObservationCell(span.Key.Entry, span.Key.End, span.Sum(cell => cell.Count))),
        ];
    }

    /// <summary>What a model says of a cell, worked out once for all resamples.</summary>
    private readonly record struct CellRisk(ObservationCell Cell, double LogSurvivalAtEntry, double ChanceOfFailure)
    {
        public static CellRisk Of(ObservationCell cell, LifeDistribution model)
        {
            var atEntry = model.LogSurvival(cell.Entry);
            var chance = double.IsFinite(cell.End) ? -LogMath.Expm1(model.LogSurvival(cell.End) - atEntry) : 1;
            return new CellRisk(cell, atEntry, chance);
        }
    }
}
