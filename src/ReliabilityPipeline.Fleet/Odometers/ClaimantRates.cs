using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>A vehicle known only through its claims: its usage per day, and its usage at the first claim.</summary>
internal readonly record struct Claimant(double Rate, double Usage);

/// <summary>
/// The usage rates of vehicles without a reading, where only claims carry one. Heavy users claim more, and the lightest
/// never do, so no weighting of the claimants' rates can give the others'. Instead the fleet's rates are taken as
/// lognormal and the usage to a first claim as Weibull, and the two are fitted together.
/// </summary>
internal sealed class ClaimantRates
{
    /// <summary>Fewer say too little for four parameters, and their rates stay as they are.</summary>
    public const int MinClaimants = 10;

    /// <summary>Claimants and silent vehicles are cut to so many, so that a fit does not grow with the fleet.</summary>
    private const int ClaimantsFitted = 200;
    private const int SilentFitted = 24;

    /// <summary>The prior on ln σ and ln β: about these values, within a factor of two or so.</summary>
    private const double UsualSpread = 0.5;
    private const double UsualShape = 1.5;
    private const double PriorWidth = 0.7;

    /// <summary>Rates are followed this many standard deviations each way, in coarse steps for the fit.</summary>
    private const double Reach = 3.5;
    private const double CoarseStep = 0.25;
    private const double FineStep = 0.05;

    private const double Tolerance = 1e-7;
    private const int MostSteps = 4000;

    private readonly Claimant[] _claimants;
    private readonly double _claimantsEach;
    private readonly double[] _silentDays;
    private readonly double _silentEach;

    /// <summary>No claim has come later in usage or in days, so silence past these may be the end of a cover.</summary>
    private readonly double _usageSeen;
    private readonly double _daysSeen;

    private readonly Parameters _fitted;
    private readonly ConcurrentDictionary<int, RateDistribution> _byMonthsSilent = [];

    /// <param name="claimants">Each with a rate and a usage above 0.</param>
    /// <param name="silentDays">For how long each vehicle without a reading could have claimed.</param>
    public ClaimantRates(IReadOnlyList<Claimant> claimants, IReadOnlyList<double> silentDays)
    {
        _claimants = [.. claimants.OrderBy(claimant => claimant.Usage).ThenBy(claimant => claimant.Rate)];
        _claimantsEach = Math.Max(1, (double)claimants.Count / ClaimantsFitted);
        _usageSeen = claimants.Max(claimant => claimant.Usage);
        _daysSeen = claimants.Max(claimant => claimant.Usage / claimant.Rate);
        _silentDays = [.. silentDays.Order().ToList().Thin(SilentFitted)];
        _silentEach = (double)silentDays.Count / Math.Max(1, _silentDays.Length);
        _fitted = Fit(silentDays.Count);
    }

    /// <summary>The rates of the vehicles that have been silent for so long. The longer, the lighter.</summary>
    public RateDistribution AfterSilence(double days)
    {
        var months = (int)Math.Round(Math.Clamp(days, 0, _daysSeen) / Days.PerMonth);
        if (!_byMonthsSilent.TryGetValue(months, out var distribution))
        {
            var scores = Scores(FineStep);
            var weights = Array.ConvertAll(scores, score => ChanceOfSilence(_fitted, score, months * Days.PerMonth));
            distribution = new RateDistribution(Array.ConvertAll(scores, _fitted.RateAt), weights);
            _byMonthsSilent[months] = distribution;
        }

        return distribution;
    }

    private static double[] Scores(double step) =>
        [.. Enumerable.Range(0, (int)(2 * Reach / step) + 1).Select(node => node * step - Reach)];

    private Parameters Fit(int silentVehicles)
    {
        var logRates = Array.ConvertAll(_claimants, claimant => Math.Log(claimant.Rate));
        var meanLogRate = logRates.Average();
        var logRateVariance = logRates.Average(logRate => Math.Pow(logRate - meanLogRate, 2));
        var meanLogUsage = _claimants.Average(claimant => Math.Log(claimant.Usage));
        var typical = _claimants.ToList().Thin(ClaimantsFitted).ToArray();
        var scores = Scores(CoarseStep);
        var totalOfScores = scores.Sum(score => Math.Exp(-score * score / 2));

        double LogPosterior(Parameters at)
        {
            var ofRates =
                -Math.Log(at.Spread)
                - (logRateVariance + Math.Pow(meanLogRate - at.LogRate, 2)) / (2 * at.Spread * at.Spread);
            var ofUsages = Math.Log(at.Shape) + at.Shape * (meanLogUsage - at.LogScale);
            var ofSurvival = -_claimantsEach * typical.Sum(claimant => at.Hazard(claimant.Usage));
            var ofSilence = _silentDays.Sum(days =>
                Math.Log(scores.Sum(score => ChanceOfSilence(at, score, days)) / totalOfScores)
            );
            var ofPrior =
                -(Math.Pow(Math.Log(at.Spread / UsualSpread), 2) + Math.Pow(Math.Log(at.Shape / UsualShape), 2))
                / (2 * PriorWidth * PriorWidth);
            return _claimants.Length * (ofRates + ofUsages) + ofSurvival + _silentEach * ofSilence + ofPrior;
        }

        var shareClaimed = (double)_claimants.Length / (_claimants.Length + silentVehicles);
        var start = CreateVector.Dense([
            meanLogRate,
            Math.Log(UsualSpread),
            Math.Log(UsualShape),
            meanLogUsage - Math.Log(shareClaimed) / UsualShape,
        ]);

        // The search keeps its own best, since the minimiser gives none if it runs out of steps.
        var best = (Point: Parameters.Of(start), Value: double.NegativeInfinity);
        double Loss(Vector<double> point)
        {
            var at = Parameters.Of(point);
            var value = LogPosterior(at);
            best = value > best.Value ? (at, value) : best;
            return double.IsFinite(value) ? -value : double.MaxValue;
        }

        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Loss),
                start,
                CreateVector.Dense(start.Count, CoarseStep),
                Tolerance,
                MostSteps
            );
        }
        catch (MaximumIterationsException)
        {
            // Only a ridge of equally good fits takes so long.
        }

        return best.Point;
    }

    /// <summary>
    /// The normal density of a rate's score, up to a constant, times its chance of no claim in the days.
    /// </summary>
    private double ChanceOfSilence(Parameters at, double score, double days)
    {
        var usage = Math.Min(_usageSeen, at.RateAt(score) * Math.Min(days, _daysSeen));
        return Math.Exp(-score * score / 2 - at.Hazard(usage)) + double.Epsilon;
    }

    /// <summary>The mean and spread of ln rate, and the Weibull's shape and ln scale.</summary>
    private sealed record Parameters(double LogRate, double Spread, double Shape, double LogScale)
    {
        public static Parameters Of(Vector<double> point) =>
            new(point[0], Math.Exp(point[1]), Math.Exp(point[2]), point[3]);

        public double RateAt(double score) => Math.Exp(LogRate + Spread * score);

        public double Hazard(double usage) => Math.Exp(Shape * (Math.Log(usage) - LogScale));
    }
}
