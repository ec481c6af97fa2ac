using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>
/// Weighs rival forecasts by the chances that they gave to what then happened. It judges the members of the pace, and
/// the pace against the hazard.
/// </summary>
internal static class Referee
{
    /// <summary>A month's score counts this much of the next, so that the weights follow a part that changes.</summary>
    private const double Fading = 0.96;

    /// <summary>No member is the truth, and their errors repeat from month to month, so scores count for less.</summary>
    private const double Credit = 0.6;

    /// <summary>
    /// Any part may change, so no member falls further behind than this: some ten thousand to one, shared among a
    /// hundred members. One that has done badly for years can then take over within a few months.
    /// </summary>
    private const double LongestLead = 9;

    /// <summary>The chances to start from are worth this many parts, so a small catalogue stays close to them.</summary>
    private const double PriorParts = 10;

    /// <summary>Further rounds of learning the chances move no level.</summary>
    private const int Rounds = 30;

    /// <summary>One member's lead over another after one more period.</summary>
    /// <param name="logRatio">Of the chances that they gave to its count.</param>
    public static double Lead(double lead, double logRatio, double months) =>
        Math.Clamp(Math.Pow(Fading, months) * lead + Credit * logRatio, -LongestLead, LongestLead);

    /// <summary>The scores of all members after one more period.</summary>
    public static double[] Scored(double[] scores, double[] logChances, double months)
    {
        var scored = new double[scores.Length];
        TensorPrimitives.Multiply(scores, Math.Pow(Fading, months), scored);
        TensorPrimitives.MultiplyAdd(logChances, Credit, scored, scored);

        var best = TensorPrimitives.Max<double>(scored);
        return Array.ConvertAll(scored, score => Math.Max(-LongestLead, score - best));
    }

    /// <summary>By Bayes's rule. They sum to 1.</summary>
    public static double[] Weights(double[] chances, double[] scores)
    {
        var weights = new double[scores.Length];
        TensorPrimitives.Subtract(scores, TensorPrimitives.Max<double>(scores), weights);
        VectorMath.Exp(weights, weights);
        TensorPrimitives.Multiply(weights, chances, weights);
        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<double>(weights), weights);
        return weights;
    }

    /// <summary>The share of a catalogue's parts that each member suits, by expectation and maximisation.</summary>
    /// <param name="start">The chances with no catalogue.</param>
    /// <param name="parts">The scores of the members on each part.</param>
    public static double[] Taught(double[] start, IReadOnlyCollection<double[]> parts)
    {
        var chances = start;
        for (var round = 0; round < Rounds; round++)
        {
            var suited = Array.ConvertAll(start, chance => PriorParts * chance);
            foreach (var scores in parts)
            {
                TensorPrimitives.Add(suited, Weights(chances, scores), suited);
            }

            chances = Array.ConvertAll(suited, count => count / (PriorParts + parts.Count));
        }

        return chances;
    }
}
