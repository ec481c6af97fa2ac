using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>A selected model against the data.</summary>
internal sealed class ModelCharts(ModelReport report, string unit)
{
    private readonly LifeDistribution _model = Distribution(report.Models[0]);
    private readonly string _name = report.Models[0].Label,
        _age = $"Age ({unit})";
    private readonly double[] _ages = [.. Enumerable.Range(0, 121).Select(i => report.OldestAge * i / 120)];

    /// <summary>Under late entry the empirical curve is conditional on reaching the first entry; this puts it on the model's footing.</summary>
    private double Reached => report.FirstEntry > 0 ? _model.Survival(report.FirstEntry) : 1;

    public IEnumerable<Html> All() =>
        report.Empirical.Count == 0 ? [] : [ProbabilityPlot(), Survival(), Hazard(), Distance(), Ranking()];

    private static LifeDistribution Distribution(CandidateReport candidate) =>
        candidate.Family == ColdStart.Family
            ? new Exponential(candidate.Parameters!["rate"].Number)
            : new ModelSpec(candidate.Family, candidate.Parameters!).ToDistribution();

    private Html ProbabilityPlot()
    {
        var points = report
            .Empirical.Select(
                (point, i) =>
                    (
                        point.Age,
                        Failed: 1 - Reached * (point.Survival + (i > 0 ? report.Empirical[i - 1].Survival : 1)) / 2
                    )
            )
            .ToList();
        var (x, y) = (
            Axis.Logarithmic($"Age ({unit}, log scale)", points.Select(point => point.Age)),
            Axis.Probability("Share failed", points.Select(point => point.Failed))
        );
        var bounds = report
            .Empirical.Where(point => point is { Lower: > 0, Upper: < 1 })
            .Select(point => (point.Age, 1 - Reached * point.Upper!.Value, 1 - Reached * point.Lower!.Value))
            .ToList();
        var ages = Enumerable
            .Range(0, 101)
            .Select(i => points[0].Age * Math.Pow(points[^1].Age / points[0].Age * 1.2, i / 100.0) / 1.1);
        return new Chart("Probability plot", "On this paper a single Weibull is a straight line.", x, y)
            .Band(bounds, bounds.Count > 0 ? $"{report.Life?.Confidence ?? 0.95:0.#%} bounds of the data" : null)
            .Dots(points, "data", "Failures")
            .Line(ages.Select(age => (age, _model.Cdf(age))), "s0", _name)
            .Render();
    }

    private Html Survival()
    {
        List<(double, double)> steps =
        [
            (report.FirstEntry, Reached),
            .. report.Empirical.Select(point => (point.Age, Reached * point.Survival)),
            (report.OldestAge, Reached * report.Empirical[^1].Survival),
        ];
        var y = Axis.Linear("Share still working", [1, steps[^1].Item2, _model.Survival(report.OldestAge)], share =>
            $"{share:0.##%}"
        );
        return new Chart(
            "Survival",
            "The model over the curve that the data give by themselves.",
            Axis.Linear(_age, _ages),
            y
        )
            .Steps(steps, "data", "Observed")
            .Line(_ages.Select(age => (age, _model.Survival(age))), "s0", _name)
            .Render();
    }

    private Html Hazard()
    {
        var per = Math.Pow(10, Math.Max(0, Math.Round(Math.Log10(report.OldestAge)) - 1));
        var ends = report
            .Empirical.Where(point => point.Survival > 0)
            .Chunk(Math.Max(5, report.Empirical.Count / 8))
            .Select(chunk => (chunk[^1].Age, chunk[^1].Survival))
            .Prepend((Age: report.FirstEntry, Survival: 1))
            .ToList();
        var bands = ends.Zip(ends.Skip(1), (from, to) =>
                (from.Age, to.Age, Rate: per * Math.Log(from.Survival / to.Survival) / (to.Age - from.Age))
            )
            .ToList();
        var curve = _ages[1..].Select(age => (age, Rate: per * _model.Hazard(age))).ToList();
        var top = Math.Min(
            curve.Max(point => point.Rate),
            3 * bands.Select(band => band.Rate).DefaultIfEmpty(double.PositiveInfinity).Max()
        );
        return new Chart(
            "Failure rate by age",
            "Rising means wear-out; falling means early failures.",
            Axis.Linear(_age, _ages),
            Axis.Linear($"Failures per {Figures.Number(per)} {unit}", [0, top, .. bands.Select(band => band.Rate)])
        )
            .Bars(bands, "faint", "Observed")
            .Line(curve, "s0", _name)
            .Render();
    }

    private Html Distance()
    {
        var compared = report
            .Models.Where(
                (candidate, i) =>
                    i == 0
                    || (report.Migration?.Intervals.Any(interval => interval.Family == candidate.Family) ?? false)
            )
            .Select(candidate =>
            {
                var model = Distribution(candidate);
                var start = report.FirstEntry > 0 ? model.Survival(report.FirstEntry) : 1;
                return (
                    candidate.Label,
                    Points: report
                        .Empirical.Select(point =>
                            (point.Age, Gap: Math.Abs(model.Survival(point.Age) / start - point.Survival))
                        )
                        .ToList()
                );
            })
            .ToList();
        var limit = report.Models.Select(candidate => candidate.Ks?.CriticalValue).Max() ?? 0;
        var intervals = report.Migration?.Intervals ?? [];
        var chart = new Chart(
            "Distance from the observed curve",
            intervals.Count == 0
                ? "Lower is closer."
                : $"Closest in each marked interval: {string.Join(", ", intervals.Select(interval => interval.Family))}.",
            Axis.Linear(_age, [0, report.Empirical[^1].Age]),
            Axis.Linear(
                "Difference in share failed",
                compared.SelectMany(model => model.Points.Select(point => point.Gap)).Append(0).Append(limit * 1.05)
            )
        );
        foreach (var interval in intervals.Skip(1))
        {
            chart.Vertical(interval.From, null, "faint");
        }

        foreach (var (i, model) in compared.Index().Reverse())
        {
            chart.Line(model.Points, $"s{i}", model.Label);
        }

        return chart.Horizontal(limit, "K-S limit, 1.63/√n").Render();
    }

    private Html Ranking()
    {
        var ranked = report
            .Models.Where(candidate =>
                candidate.Weight > 0 || (report.Bootstrap > 0 ? candidate.Eic : candidate.Aic) is not null
            )
            .Select(candidate =>
                (
                    candidate.Label,
                    Score: candidate.Eic ?? candidate.Aic ?? double.NaN,
                    Error: candidate.EicStandardError ?? 0
                )
            )
            .Where(candidate => double.IsFinite(candidate.Score))
            .ToList();
        if (ranked.Count < 2)
        {
            return default;
        }

        var best = ranked.Min(candidate => candidate.Score);
        var shown = ranked
            .OrderBy(candidate => candidate.Score)
            .Where((candidate, i) => i < 2 || candidate.Score < best + 30)
            .Take(12)
            .ToList();
        var criterion = report.Criterion.ToUpperInvariant();
        var chart = new Chart(
            "Ranking",
            $"Lower is better; bars are ±2 standard errors.{(shown.Count < ranked.Count ? $" {ranked.Count - shown.Count} more are further behind." : "")}",
            Axis.Linear(
                $"{criterion} above the best",
                shown.SelectMany(candidate =>
                    new[]
                    {
                        candidate.Score - best - Math.Min(3, 2 * candidate.Error),
                        candidate.Score - best + Math.Min(10, 2 * candidate.Error),
                    }
                )
            ),
            new Axis(
                "",
                shown.Count - 0.5,
                -0.5,
                row => row,
                [.. shown.Select((candidate, i) => ((double)i, candidate.Label))]
            ),
            left: 176
        );
        foreach (var (i, candidate) in shown.Index())
        {
            chart.Line(
                [(candidate.Score - best - 2 * candidate.Error, i), (candidate.Score - best + 2 * candidate.Error, i)],
                "data"
            );
        }

        return chart
            .Dots(shown.Select((candidate, i) => (candidate.Score - best, (double)i)), "s0", radius: 3.5)
            .Render();
    }
}
