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
    private const int FewestResamples = 50;

    /// <summary>This far behind the leader, even after allowing one standard error, a model has less than a third of its weight.</summary>
    private const double OutOfTheRunning = 2.5;

    public double Bias => Terms.Average();

    public double StandardError => StandardErrorOf(Terms);

    public bool IsUnreliable => Failed > Terms.Length / 5 || !double.IsFinite(Bias);

    /// <summary>The standard error of the difference in EIC. Shared resamples make it smaller than the two errors suggest.</summary>
    public double EicNoiseAgainst(Optimism other) => 2 * StandardErrorOf([.. Terms.Zip(other.Terms, (a, b) => a - b)]);

    /// <summary>
    /// Refits every model on the same resamples, each time starting from its own estimate. A flexible model that is out of the
    /// running after a quarter of them is spared the rest.
    /// </summary>
    public static Optimism[] Estimate(
        IReadOnlyList<LifeFit> fits,
        GroupedSample sample,
        int resamples,
        SeededRandom random,
        IProgress<FitProgress>? progress,
        CancellationToken cancellation
    )
    {
        // Grouping moves the maximum a little; starting off it would add noise to every term.
        var bases = Workers.Map(
            fits.Count,
            i =>
                sample.IsExact
                || fits[i].Family.Refit(sample.Terms, fits[i], cancellation) is not { Distribution: not null } refit
                    ? fits[i]
                    : refit,
            cancellation
        );
        double[] onData = [.. bases.Select(fit => sample.Terms.LogLikelihood(fit.Distribution!))];
        List<(double Term, LifeDistribution? Model)>[] results =
        [
            .. fits.Select(_ => new List<(double, LifeDistribution?)>()),
        ];
        int[] all = [.. Enumerable.Range(0, fits.Count)];
        var (done, firstRound) = (0, Math.Min(resamples, Math.Max(FewestResamples, resamples / 4)));
        Run(all, 0, firstRound);
        var early = Array.ConvertAll(results, Of);
        double Eic(int i, double standardErrors) =>
            -2 * (fits[i].LogLikelihood - early[i].Bias - standardErrors * early[i].StandardError);
        var toBeat =
            all.Where(i => !early[i].IsUnreliable).Select(i => Eic(i, 0)).DefaultIfEmpty().Min() + OutOfTheRunning;
        Run([.. all.Where(i => !fits[i].Family.IsFlexible || !(Eic(i, -1) > toBeat))], firstRound, resamples);
        return Array.ConvertAll(results, Of);

        void Run(int[] models, int from, int to)
        {
            var rows = Workers.Map(
                to - from,
                index =>
                {
                    var resample = sample.Resample(random.Fork(from + index));
                    var row = Array.ConvertAll(models, i => Replicate(i, resample));
                    progress?.Report(new FitProgress("resampling", Interlocked.Increment(ref done), resamples));
                    return row;
                },
                cancellation
            );
            foreach (var (column, i) in models.Index())
            {
                results[i].AddRange(rows.Select(row => row[column]));
            }
        }

        (double, LifeDistribution?) Replicate(int i, LikelihoodTerms resample)
        {
            var refit = bases[i].Family.Refit(resample, bases[i], cancellation);
            if (refit.Distribution is not { } model)
            {
                return (double.NaN, null);
            }

            // The stored form carries no evaluation tables, so hundreds of replicates stay small.
            return (
                refit.LogLikelihood
                    - resample.LogLikelihood(bases[i].Distribution!)
                    + onData[i]
                    - sample.Terms.LogLikelihood(model),
                model is PhaseTypeLife ? model.Spec.ToDistribution() : model
            );
        }
    }

    /// <summary>Dropping a failed resample would flatter a fragile model, so it counts as the worst one that worked.</summary>
    private static Optimism Of(List<(double Term, LifeDistribution? Model)> results)
    {
        var sound = results.FindAll(result => double.IsFinite(result.Term));
        var worst = sound.Count > 0 ? sound.Max(result => result.Term) : double.NaN;
        return new Optimism(
            [.. results.Select(result => double.IsFinite(result.Term) ? result.Term : worst)],
            results.Count - sound.Count,
            [.. sound.Select(result => result.Model!)]
        );
    }

    private static double StandardErrorOf(double[] values) => values.StandardDeviation() / Math.Sqrt(values.Length);
}
