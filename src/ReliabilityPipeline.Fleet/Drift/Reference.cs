using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// The model frozen on the baseline, and the bands of age within which later failures are compared with earlier ones.
/// </summary>
internal sealed class Reference
{
    private const int MaxBands = 80;
    private readonly LifeDistribution _model;
    private readonly double[] _edges;

    /// <param name="oldestAge">
    /// Over the whole history. Bands past the baseline's ages grow by a fixed factor, so new data never move an old
    /// edge.
    /// </param>
    public Reference(LifeData baseline, double oldestAge)
    {
        _model = Families.Weibull.Fit(baseline) is { IsUsable: true, Distribution: Weibull { Shape: < 20 } weibull }
            ? weibull
            : new Exponential(baseline.Failures / baseline.Exposure);
        double[] failures = [.. baseline.Rows.Where(row => row.IsExact).Select(row => row.Lower).Order()];
        List<double> edges =
        [
            .. new[] { 0.1, 0.3, 0.5, 0.65, 0.8 }.Select(share => Tails.Quantile(failures, share)).Distinct(),
        ];

        // A steep reference may be badly wrong within a wide band, so its bands are narrower.
        var growth = Math.Exp(Math.Min(0.1, 0.3 / ((_model as Weibull)?.Shape ?? 1)));
        while (edges[^1] < oldestAge && edges.Count < MaxBands)
        {
            edges.Add(edges[^1] * growth);
        }

        _edges = [.. edges.Select(Hazard), double.PositiveInfinity];
        IsOfOneAge =
            baseline.Rows.Where(row => row.IsSurvivor && row.Lower >= 0.75 * baseline.OldestAge).Sum(row => row.Count)
            > (baseline.Units - baseline.Failures) / 2;
    }

    public int Bands => _edges.Length;

    /// <summary>Most parts ended the baseline at about the oldest age.</summary>
    public bool IsOfOneAge { get; }

    /// <summary>The cumulative hazard.</summary>
    public double Hazard(double age) => Math.Min(-_model.LogSurvival(age), 1e12);

    public int BandOf(double hazard)
    {
        var band = 0;
        while (_edges[band] < hazard)
        {
            band++;
        }

        return band;
    }

    public double EndOf(int band) => _edges[band];

    /// <summary>The lives cut to the days between two dates.</summary>
    public static LifeData Window(ComponentHistory history, double fromDay, double toDay) =>
        new(
            history
                .Lives.Where(life => life.To.Day >= fromDay && life.From.Day < toDay)
                .Select(life =>
                {
                    Moment Cut(double day) => new(day, history.UsageAt(life, day));
                    var cut = life with
                    {
                        From = life.From.Day < fromDay ? Cut(fromDay) : life.From,
                        To = life.To.Day >= toDay ? Cut(toDay) : life.To,
                        Failed = life.Failed && life.To.Day < toDay,
                    };
                    return (cut with { Failed = cut.Failed && cut.To.Usage > cut.FittedAt }).ToLifetime();
                })
        );
}
