using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>A part that had this wear at <paramref name="MeasuredAt"/>, and is still working at <paramref name="Age"/>.</summary>
public sealed record PartCondition(string Unit, double MeasuredAt, IReadOnlyList<double> Wear, double Age)
{
    public static PartCondition AtLastReading(WearPath path, int characteristics)
    {
        var last = path.Readings.Select(reading => reading.Time).DefaultIfEmpty().Max();
        return new PartCondition(path.Unit, last, path.Reached(characteristics), last);
    }
}

/// <summary>Predicts from a fitted wear model.</summary>
/// <param name="Draws">Bootstrap replicates at even quantiles of the mean life; the model alone if there are none.</param>
/// <param name="Thresholds">Null where a characteristic has none.</param>
public sealed record WearPredictor(WearModel Model, IReadOnlyList<WearModel> Draws, IReadOnlyList<double?> Thresholds)
{
    public WearLife Life(WearModel model, double age, Func<int, double> wear) =>
        new(model, [.. Thresholds.Select((threshold, k) => threshold - wear(k) ?? double.PositiveInfinity)], age);

    public Distributions.LifeDistribution Remaining(WearModel model, PartCondition part) =>
        Life(model, part.MeasuredAt, k => part.Wear[k]).After(part.Age - part.MeasuredAt);

    /// <summary>Averaged over the draws, so the interval carries the doubt about the parameters.</summary>
    public PartOutlook Predict(PartCondition part, double horizon)
    {
        var lives = Draws.Select(model => Remaining(model, part)).ToList();
        double Failed(double time) => lives.Average(life => life.Cdf(time));
        var guess = Life(Model, part.MeasuredAt, k => part.Wear[k]).MeanCrossing;
        double Quantile(double share) =>
            guess == 0
                ? 0
                : Math.Exp(
                    Roots.OfRising(
                        logTime => LogMath.NormalQuantile(Failed(Math.Exp(logTime))) - LogMath.NormalQuantile(share),
                        Math.Log(guess),
                        reach: 40,
                        tolerance: 1e-3
                    )
                );
        return new PartOutlook(
            part.Unit,
            part.Age,
            part.Wear,
            Failed(horizon),
            Quantile(0.5),
            Quantile(0.05),
            Quantile(0.95)
        );
    }
}
