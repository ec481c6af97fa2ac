using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Learning.Replay;

/// <summary>
/// Learns how far to pull the hazard's forecast towards recent demand. A few weights compete, each scored by the
/// probability that its forecasts gave to what then happened.
/// </summary>
internal sealed class MethodScores
{
    /// <summary>A period counts this much of the next, so that the weight follows a fleet that changes.</summary>
    private const double Fading = 0.85;

    /// <summary>
    /// No outcome counts as less likely than this, so that one freak period does not decide for years.
    /// </summary>
    private const double LeastProbability = 1e-4;

    /// <summary>Before any evidence the hazard leads, as it alone foresees ageing and seasons.</summary>
    private static readonly double[] Priors = [0.65, 0.2, 0.15];

    private readonly double[] _logScores = new double[Weights.Count];

    /// <summary>The hazard always keeps a say, as no past period shows what older ages will bring.</summary>
    public static IReadOnlyList<double> Weights { get; } = [0, 0.4, 0.8];

    /// <summary>The posterior mean of the weights.</summary>
    public double WeightOfRecentDemand
    {
        get
        {
            var best = _logScores.Max();
            var supports = _logScores.Zip(Priors, (score, prior) => prior * Math.Exp(score - best)).ToList();
            return supports.Zip(Weights, (support, weight) => support * weight).Sum() / supports.Sum();
        }
    }

    /// <param name="forecastWith">The forecast that a weight would have given.</param>
    public void Add(Func<double, DemandDistribution> forecastWith, int taken)
    {
        for (var i = 0; i < Weights.Count; i++)
        {
            var forecast = forecastWith(Weights[i]);
            var probability = Math.Max(0, forecast.Cdf(taken) - forecast.Cdf(taken - 1));
            _logScores[i] = Fading * _logScores[i] + Math.Log(LeastProbability + probability);
        }
    }
}
