using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>The bootstrap estimate b of how much a model's own likelihood flatters it, for EIC = −2(ℓ − b).</summary>
/// <param name="Terms">For each resample, [ℓ(θ*; D*) − ℓ(θ; D*)] + [ℓ(θ; D) − ℓ(θ*; D)].</param>
/// <param name="Failed">How many resamples could not be fitted.</param>
/// <param name="Replicates">The refitted models, which also serve for bounds.</param>
internal sealed record Optimism(double[] Terms, int Failed, LifeDistribution[] Replicates)
{
    /// <summary>If more than one resample in this many fails, too much of b is stand-ins to rank by it.</summary>
    private const int ResamplesPerToleratedFailure = 5;

    public double Bias => Terms.Average();

    public double StandardError => StandardErrorOf(Terms);

    public bool IsUnreliable => Failed > Terms.Length / ResamplesPerToleratedFailure || !double.IsFinite(Bias);

    /// <summary>
    /// The standard error of the difference in EIC. Shared resamples make it smaller than the two errors suggest.
    /// </summary>
    public double EicNoiseAgainst(Optimism other)
    {
        double[] differences = [.. Terms.Zip(other.Terms, (mine, theirs) => mine - theirs)];
        return 2 * StandardErrorOf(differences);
    }

    private static double StandardErrorOf(double[] values) => values.StandardDeviation() / Math.Sqrt(values.Length);
}
