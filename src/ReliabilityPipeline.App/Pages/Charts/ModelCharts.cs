using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>A selected model against the data.</summary>
/// <remarks>As with every class in this folder, a result enters and <see cref="ChartView"/>s leave.</remarks>
internal sealed class ModelCharts
{
    /// <summary>Enough straight pieces for a curve to look smooth.</summary>
    private const int CurveSteps = 120;

    /// <summary>The same on Weibull paper, where curves are nearly straight.</summary>
    private const int PaperSteps = 100;

    /// <summary>The observed failure rate is shown in about this many bars, to average out its noise.</summary>
    private const int RateBars = 8;

    /// <summary>A rate from fewer failure ages would be mostly noise.</summary>
    private const int FewestAgesInBar = 5;

    /// <summary>A hazard that soars is cut off at this multiple of the tallest bar, so that the bars show.</summary>
    private const double HighestRateOverBars = 3;

    /// <summary>Keeps the line of a limit off the top edge.</summary>
    private const double LimitHeadroom = 1.05;

    private readonly ModelReport _report;
    private readonly string _unit;
    private readonly LifeDistribution _model;
    private readonly double[] _ages;

    /// <summary>
    /// Under late entry the empirical curve is conditional on reaching the first entry. This factor puts it on the
    /// model's footing.
    /// </summary>
    private readonly double _reached;

    private ModelCharts(ModelReport report, string unit)
    {
        _report = report;
        _unit = unit;
        _model = DistributionOf(report.Models[0]);
        _ages = [.. Enumerable.Range(0, CurveSteps + 1).Select(step => report.OldestAge * step / CurveSteps)];
        _reached = ChanceOfReachingEntry(_model);
    }

    private string ModelName => _report.Models[0].Label;

    private string AgeLabel => $"Age ({_unit})";

    /// <summary>None without a model, or without failures to hold it against.</summary>
    public static List<ChartView> All(ModelReport report, string unit)
    {
        if (report.Selected is null || report.Empirical.Count == 0)
        {
            return [];
        }

        var charts = new ModelCharts(report, unit);
        List<ChartView> all = [charts.ProbabilityPlot(), charts.Survival(), charts.Hazard(), charts.Distance()];
        if (RankingChart.Of(report) is { } ranking)
        {
            all.Add(ranking);
        }

        return all;
    }

    private static LifeDistribution DistributionOf(CandidateReport candidate) =>
        candidate.Family == ColdStart.Family
            ? new Exponential(candidate.Parameters!["rate"].Number)
            : new ModelSpec(candidate.Family, candidate.Parameters!).ToDistribution();

    private double ChanceOfReachingEntry(LifeDistribution model) =>
        _report.FirstEntry > 0 ? model.Survival(_report.FirstEntry) : 1;

    private ChartView ProbabilityPlot()
    {
        var failures = PlottingPositions();
        var x = Axis.Logarithmic($"Age ({_unit}, log scale)", failures.Select(point => point.X));
        var y = Axis.Probability("Share failed", failures.Select(point => point.Y));

        var bounds = _report
            .Empirical.Where(point => point is { Lower: > 0, Upper: < 1 })
            .Select(FailedBounds)
            .ToList();
        var confidence = _report.Life?.Confidence ?? 0.95;
        var boundsName = bounds.Count > 0 ? $"{confidence:0.#%} bounds of the data" : null;

        return new ChartBuilder("Probability plot", "On this paper a single Weibull is a straight line.", x, y)
            .Band(bounds, boundsName)
            .Dots(failures, SeriesStyle.Data, "Failures")
            .Line(CurveOnPaper(failures[0].X, failures[^1].X), SeriesStyle.First, ModelName)
            .Build();
    }

    /// <summary>The share failed at the middle of each step of the empirical curve.</summary>
    private List<ChartPoint> PlottingPositions()
    {
        var positions = new List<ChartPoint>();
        var survivalBefore = 1.0;
        foreach (var point in _report.Empirical)
        {
            var failed = 1 - _reached * (point.Survival + survivalBefore) / 2;
            positions.Add(new ChartPoint(point.Age, failed));
            survivalBefore = point.Survival;
        }

        return positions;
    }

    private BandPoint FailedBounds(EmpiricalPoint point) =>
        new(point.Age, Low: 1 - _reached * point.Upper!.Value, High: 1 - _reached * point.Lower!.Value);

    /// <summary>The model at ages that are evenly spaced on a log scale, about a tenth past either end.</summary>
    private IEnumerable<ChartPoint> CurveOnPaper(double firstAge, double lastAge)
    {
        var ratio = lastAge / firstAge * 1.2;
        for (var step = 0; step <= PaperSteps; step++)
        {
            var age = firstAge * Math.Pow(ratio, (double)step / PaperSteps) / 1.1;
            yield return new ChartPoint(age, _model.Cdf(age));
        }
    }

    private ChartView Survival()
    {
        List<ChartPoint> observed =
        [
            new(_report.FirstEntry, _reached),
            .. _report.Empirical.Select(point => new ChartPoint(point.Age, _reached * point.Survival)),
            new(_report.OldestAge, _reached * _report.Empirical[^1].Survival),
        ];
        var curve = _ages.Select(age => new ChartPoint(age, _model.Survival(age)));

        double[] extremes = [1, observed[^1].Y, _model.Survival(_report.OldestAge)];
        var x = Axis.Linear(AgeLabel, _ages);
        var y = Axis.Linear("Share still working", extremes, share => $"{share:0.##%}");

        return new ChartBuilder("Survival", "The model over the curve that the data give by themselves.", x, y)
            .Steps(observed, SeriesStyle.Data, "Observed")
            .Line(curve, SeriesStyle.First, ModelName)
            .Build();
    }

    private ChartView Hazard()
    {
        // Rates are for a round amount of usage, about a tenth of the oldest age.
        var usage = Math.Pow(10, Math.Max(0, Math.Round(Math.Log10(_report.OldestAge)) - 1));
        var bars = ObservedRates(usage);
        var curve = _ages.Skip(1).Select(age => new ChartPoint(age, usage * _model.Hazard(age))).ToList();

        var rates = bars.ConvertAll(bar => bar.Y);
        var tallestBar = rates.DefaultIfEmpty(double.PositiveInfinity).Max();
        var top = Math.Min(curve.Max(point => point.Y), HighestRateOverBars * tallestBar);
        var x = Axis.Linear(AgeLabel, _ages);
        var y = Axis.Linear($"Failures per {Figures.Number(usage)} {_unit}", [0, top, .. rates]);

        return new ChartBuilder("Failure rate by age", "Rising means wear-out; falling means early failures.", x, y)
            .Bars(bars, SeriesStyle.Faint, "Observed")
            .Line(curve, SeriesStyle.First, ModelName)
            .Build();
    }

    /// <summary>The average hazard over each band of ages: ln(S(from) / S(to)) / (to − from).</summary>
    private List<ChartBar> ObservedRates(double usage)
    {
        var agesInBar = Math.Max(FewestAgesInBar, _report.Empirical.Count / RateBars);
        var bands = _report.Empirical.Where(point => point.Survival > 0).Chunk(agesInBar);

        var bars = new List<ChartBar>();
        var startAge = _report.FirstEntry;
        var startSurvival = 1.0;
        foreach (var band in bands)
        {
            var end = band[^1];
            var rate = usage * Math.Log(startSurvival / end.Survival) / (end.Age - startAge);
            bars.Add(new ChartBar(startAge, end.Age, rate));

            startAge = end.Age;
            startSurvival = end.Survival;
        }

        return bars;
    }

    /// <summary>The selected model, and each family that is closest to the data somewhere.</summary>
    private ChartView Distance()
    {
        var intervals = _report.Migration?.Intervals ?? [];
        var closest = intervals.Select(interval => interval.Family).ToList();
        var compared = _report.Models.Where((model, rank) => rank == 0 || closest.Contains(model.Family)).ToList();
        var gaps = compared.ConvertAll(GapsOf);
        var limit = _report.Models.Max(candidate => candidate.Ks?.CriticalValue) ?? 0;

        var allGaps = gaps.SelectMany(curve => curve).Select(point => point.Y);
        var x = Axis.Linear(AgeLabel, [0, _report.Empirical[^1].Age]);
        var y = Axis.Linear("Difference in share failed", [.. allGaps, 0, limit * LimitHeadroom]);
        var description =
            closest.Count == 0 ? "Lower is closer." : $"Closest in each marked interval: {string.Join(", ", closest)}.";

        var chart = new ChartBuilder("Distance from the observed curve", description, x, y);
        foreach (var interval in intervals.Skip(1))
        {
            chart.Vertical(interval.From, note: null, SeriesStyle.Faint);
        }

        // Backwards, so that the selected model lies on top.
        for (var rank = compared.Count - 1; rank >= 0; rank--)
        {
            chart.Line(gaps[rank], SeriesStyle.Numbered(rank), compared[rank].Label);
        }

        return chart.Horizontal(limit, "K-S limit, 1.63/√n").Build();
    }

    private List<ChartPoint> GapsOf(CandidateReport candidate)
    {
        var model = DistributionOf(candidate);
        var reached = ChanceOfReachingEntry(model);

        var gaps = new List<ChartPoint>();
        foreach (var point in _report.Empirical)
        {
            var gap = Math.Abs(model.Survival(point.Age) / reached - point.Survival);
            gaps.Add(new ChartPoint(point.Age, gap));
        }

        return gaps;
    }
}
