using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>What is known of a part in service. Ages are in the unit of the inspection times.</summary>
/// <param name="Unit">The part's name.</param>
/// <param name="MeasuredAt">Its age when its wear was measured.</param>
/// <param name="Wear">What was measured then, by characteristic.</param>
/// <param name="Age">The age, at or after the measurement, at which it is still working.</param>
public sealed record PartCondition(string Unit, double MeasuredAt, IReadOnlyList<double> Wear, double Age)
{
    /// <summary>The part at its last reading, with the greatest wear seen so far; new if it has no reading.</summary>
    /// <param name="path">The part's readings.</param>
    /// <param name="characteristics">How many characteristics a reading has.</param>
    public static PartCondition AtLastReading(WearPath path, int characteristics)
    {
        var last = path.Readings.Select(reading => reading.Time).DefaultIfEmpty().Max();
        return new PartCondition(path.Unit, last, path.Reached(characteristics), last);
    }
}

/// <summary>Predicts from a fitted wear model.</summary>
/// <param name="Model">The estimate.</param>
/// <param name="Draws">
/// Bootstrap replicates at even quantiles of the mean life; the model alone if there are too few.
/// </param>
/// <param name="Thresholds">The wear at which a part has failed, by characteristic; null where there is none.</param>
public sealed record WearPredictor(WearModel Model, IReadOnlyList<WearModel> Draws, IReadOnlyList<double?> Thresholds)
{
    /// <summary>
    /// A quantile is sought within this distance of the guess, in log time: far beyond any real life.
    /// </summary>
    private const double QuantileReach = 40;

    /// <summary>
    /// In log time, so a tenth of a percent. Each step of the search costs an integral for every draw.
    /// </summary>
    private const double QuantileTolerance = 1e-3;

    /// <summary>The further life of a part whose wear is known.</summary>
    /// <param name="model">The estimate, or one of the draws.</param>
    /// <param name="age">The part's age, from which the life counts.</param>
    /// <param name="wear">Its wear at that age, by the index of the characteristic.</param>
    public WearLife Life(WearModel model, double age, Func<int, double> wear)
    {
        var wearToGo = Thresholds.Select((threshold, k) => (threshold - wear(k)) ?? double.PositiveInfinity);
        return new WearLife(model, [.. wearToGo], age);
    }

    /// <summary>
    /// The life from the part's present age on, under one model, given that it has worked since it was measured.
    /// </summary>
    public LifeDistribution Remaining(WearModel model, PartCondition part) =>
        LifeSinceMeasured(model, part).After(part.Age - part.MeasuredAt);

    /// <summary>
    /// The part's outlook, averaged over the draws, so the interval carries the doubt about the parameters.
    /// </summary>
    /// <param name="part">Its wear and its age.</param>
    /// <param name="horizon">How much further it is to run, in the unit of its age.</param>
    public PartOutlook Predict(PartCondition part, double horizon)
    {
        var lives = Draws.Select(model => Remaining(model, part)).ToList();
        var guess = LifeSinceMeasured(Model, part).MeanCrossing;
        return new PartOutlook(
            part.Unit,
            part.Age,
            part.Wear,
            FailureProbability: MeanCdf(lives, horizon),
            RemainingLife: Quantile(lives, 0.5, guess),
            RemainingLifeLower: Quantile(lives, 0.05, guess),
            RemainingLifeUpper: Quantile(lives, 0.95, guess)
        );
    }

    /// <summary>The whole life of a new part.</summary>
    internal WearLife NewLife(WearModel model) => Life(model, age: 0, wear: _ => 0);

    private WearLife LifeSinceMeasured(WearModel model, PartCondition part) =>
        Life(model, part.MeasuredAt, k => part.Wear[k]);

    private static double MeanCdf(List<LifeDistribution> lives, double time) => lives.Average(life => life.Cdf(time));

    /// <summary>
    /// A quantile of the equal mixture of the lives. A guess of 0 is a part that has already worn through.
    /// </summary>
    private static double Quantile(List<LifeDistribution> lives, double share, double guess)
    {
        if (guess == 0)
        {
            return 0;
        }

        // The normal score against log time is close to a straight line, which suits the secant search.
        var target = LogMath.NormalQuantile(share);
        return Math.Exp(Roots.OfRising(Excess, Math.Log(guess), QuantileReach, QuantileTolerance));

        double Excess(double logTime) => LogMath.NormalQuantile(MeanCdf(lives, Math.Exp(logTime))) - target;
    }
}
