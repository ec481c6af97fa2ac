using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>The bootstrap estimate b of how much a model's own likelihood flatters it, for EIC = −2(ℓ − b).</summary>
/// <param name="Terms">For each resample, [ℓ(θ*; D*) − ℓ(θ; D*)] + [ℓ(θ; D) − ℓ(θ*; D)].</param>
/// <param name="Replicates">The refitted models, which also serve for bounds.</param>
internal sealed record Optimism(double[] Terms, int Failed, LifeDistribution[] Replicates)
{
    public double Bias => Terms.Average();

    public double StandardError => StandardErrorOf(Terms);

    public bool IsUnreliable => Failed > Terms.Length / 5 || !double.IsFinite(Bias);

    /// <summary>The standard error of the difference in EIC. Shared resamples make it smaller than the two errors suggest.</summary>
    public double EicNoiseAgainst(Optimism other) => 2 * StandardErrorOf([.. Terms.Zip(other.Terms, (a, b) => a - b)]);

    /// <summary>Refits every model on the same resamples, each time starting from its own estimate.</summary>
    public static Optimism[] Estimate(IReadOnlyList<LifeFit> fits, GroupedSample sample, int resamples, SeededRandom random, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        // Grouping moves the maximum a little; starting off it would add noise to every term.
        var bases = Workers.Map(fits.Count, i => sample.IsExact || fits[i].Family.Refit(sample.Terms, fits[i], cancellation) is not { Distribution: not null } refit ? fits[i] : refit, cancellation);
        double[] onData = [.. bases.Select(fit => sample.Terms.LogLikelihood(fit.Distribution!))];
        var done = 0;
        var results = Workers.Map(resamples, index =>
        {
            var resample = sample.Resample(random.Fork(index));
            var row = bases.Select((fit, i) =>
            {
                var refit = fit.Family.Refit(resample, fit, cancellation);
                if (refit.Distribution is not { } model) return (Term: double.NaN, Model: (LifeDistribution?)null);

                // The stored form carries no evaluation tables, so hundreds of replicates stay small.
                return (Term: refit.LogLikelihood - resample.LogLikelihood(fit.Distribution!) + onData[i] - sample.Terms.LogLikelihood(model), Model: model is PhaseTypeLife ? model.Spec.ToDistribution() : model);
            }).ToArray();
            progress?.Report(new FitProgress("resampling", Interlocked.Increment(ref done), resamples));
            return row;
        }, cancellation);

        return [.. fits.Select((_, i) =>
        {
            var sound = results.Select(row => row[i]).Where(result => double.IsFinite(result.Term)).ToList();

            // Dropping a failed resample would flatter a fragile model, so it counts as the worst one that worked.
            var worst = sound.Count > 0 ? sound.Max(result => result.Term) : double.NaN;
            return new Optimism([.. results.Select(row => double.IsFinite(row[i].Term) ? row[i].Term : worst)], resamples - sound.Count, [.. sound.Select(result => result.Model!)]);
        })];
    }

    private static double StandardErrorOf(double[] values) => values.StandardDeviation() / Math.Sqrt(values.Length);
}
