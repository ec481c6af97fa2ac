using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>
/// Estimates <see cref="Optimism"/> by refitting every model on the same resamples. A flexible model that is out of
/// the running after a quarter of them is spared the rest.
/// </summary>
/// <remarks>
/// Reference for ranking life models by EIC: Nakayama, Wu, Okamura and Dohi, "A Comprehensive Comparison of Lifetime
/// Distributions Based on Goodness-of-Fit Analysis".
/// </remarks>
internal sealed class OptimismBootstrap(
    IReadOnlyList<LifeFit> fits,
    GroupedSample sample,
    int resamples,
    SeededRandom random,
    IProgress<FitProgress>? progress,
    CancellationToken cancellation
)
{
    /// <summary>No model is dropped on fewer resamples, as its standard error would be too rough to go by.</summary>
    private const int FewestResamples = 50;

    /// <summary>
    /// This far behind the leader, even after allowing one standard error, a model has less than a third of its weight.
    /// </summary>
    private const double OutOfTheRunning = 2.5;

    /// <summary>An economical run first looks for hopeless models after this many resamples.</summary>
    private const int ScreeningResamples = 16;

    /// <summary>
    /// This far behind, with the same allowance, a model has less than a twelfth of the leader's weight.
    /// </summary>
    private const double Hopeless = 5;

    private int _resamplesDone;

    /// <summary>Whether each resample gets a search of its own, and not one that starts from the estimate.</summary>
    public bool SearchesAfresh { get; init; }

    private Contender[] Contenders => field ??= Workers.Map(fits.Count, i => Prepare(fits[i]), cancellation);

    private int FirstRound => Math.Min(resamples, Math.Max(FewestResamples, resamples / 4));

    /// <summary>One estimate for each fit, in their order.</summary>
    public Optimism[] Run()
    {
        RunRound(Contenders, from: 0, to: FirstRound);

        var eicToBeat = BestEic(Contenders) + OutOfTheRunning;
        var running = Array.FindAll(Contenders, contender =>
            !contender.Fit.Family.IsFlexible || !contender.IsBehind(eicToBeat)
        );
        RunRound(running, from: FirstRound, to: resamples);

        return Array.ConvertAll(Contenders, contender => contender.OptimismSoFar());
    }

    /// <summary>As <see cref="Run"/>, but the first round decides, and a hopeless model leaves it early.</summary>
    public Optimism[] RunEconomically()
    {
        var screened = Math.Min(ScreeningResamples, FirstRound);
        RunRound(Contenders, from: 0, to: screened);

        var eicToBeat = BestEic(Contenders) + Hopeless;
        var running = Array.FindAll(Contenders, contender => !contender.IsBehind(eicToBeat));
        RunRound(running, from: screened, to: FirstRound);

        return Array.ConvertAll(Contenders, contender => contender.OptimismSoFar());
    }

    /// <summary>Takes one fit on to at least half of the resamples, for the sake of its bounds.</summary>
    public LifeDistribution[] MoreReplicatesOf(LifeFit fit)
    {
        var contender = Contenders.Single(contender => ReferenceEquals(contender.Fit, fit));
        var done = contender.Replicates.Count;
        var wanted = Math.Max(FirstRound, resamples / 2);
        RunRound([contender], from: done, to: Math.Max(done, wanted));
        return contender.OptimismSoFar().Replicates;
    }

    private Contender Prepare(LifeFit fit)
    {
        var start = MaximumOnSample(fit);
        return new Contender(fit, start, sample.Terms.LogLikelihood(start.Distribution!));
    }

    /// <summary>Grouping moves the maximum a little; starting off it would add noise to every term.</summary>
    private LifeFit MaximumOnSample(LifeFit fit)
    {
        if (sample.IsExact)
        {
            return fit;
        }

        var refit = fit.Family.Refit(sample.Terms, fit, cancellation);
        return refit.Distribution is null ? fit : refit;
    }

    private static double BestEic(Contender[] contenders) =>
        contenders
            .Where(contender => !contender.OptimismSoFar().IsUnreliable)
            .Select(contender => contender.EicSoFar(standardErrors: 0))
            .DefaultIfEmpty()
            .Min();

    private void RunRound(Contender[] contenders, int from, int to)
    {
        var byResample = Workers.Map(to - from, i => RefitAll(contenders, from + i), cancellation);
        foreach (var replicates in byResample)
        {
            for (var i = 0; i < contenders.Length; i++)
            {
                contenders[i].Replicates.Add(replicates[i]);
            }
        }
    }

    private Replicate[] RefitAll(Contender[] contenders, int resampleNumber)
    {
        var resample = sample.Resample(random.Fork(resampleNumber));
        var replicates = Array.ConvertAll(contenders, contender => Refit(contender, resample));

        var done = Interlocked.Increment(ref _resamplesDone);
        progress?.Report(new FitProgress("resampling", done, resamples));
        return replicates;
    }

    private Replicate Refit(Contender contender, LikelihoodTerms resample)
    {
        var start = contender.Start;
        var refit = SearchesAfresh
            ? start.Family.RefitAfresh(resample, start, cancellation)
            : start.Family.Refit(resample, start, cancellation);
        if (refit.Distribution is not { } model)
        {
            return new Replicate(double.NaN, null);
        }

        var gainOnResample = refit.LogLikelihood - resample.LogLikelihood(start.Distribution!);
        var term = gainOnResample + contender.StartLogLikelihood - sample.Terms.LogLikelihood(model);

        // The stored form carries no evaluation tables, so hundreds of replicates stay small.
        var kept = model is PhaseTypeLife ? model.Spec.ToDistribution() : model;
        return new Replicate(term, kept);
    }

    /// <summary>One model refitted on one resample, with its term of the optimism.</summary>
    private readonly record struct Replicate(double Term, LifeDistribution? Model)
    {
        public bool IsSound => double.IsFinite(Term);
    }

    /// <summary>One model, and the replicates that it has gathered.</summary>
    /// <param name="Fit">The fit to the data, which is the one ranked.</param>
    /// <param name="Start">The fit θ to the grouped sample D, from which each refit starts.</param>
    /// <param name="StartLogLikelihood">ℓ(θ; D).</param>
    private sealed record Contender(LifeFit Fit, LifeFit Start, double StartLogLikelihood)
    {
        public List<Replicate> Replicates { get; } = [];

        public Optimism OptimismSoFar()
        {
            // Dropping a failed resample would flatter a fragile model, so it counts as the worst one that worked.
            var sound = Replicates.FindAll(replicate => replicate.IsSound);
            var worstTerm = sound.Count > 0 ? sound.Max(replicate => replicate.Term) : double.NaN;

            double[] terms = [.. Replicates.Select(replicate => replicate.IsSound ? replicate.Term : worstTerm)];
            LifeDistribution[] models = [.. sound.Select(replicate => replicate.Model!)];
            return new Optimism(terms, Failed: Replicates.Count - sound.Count, models);
        }

        /// <summary>Whether the model is worse than this EIC even after allowing it one standard error.</summary>
        public bool IsBehind(double eic) => EicSoFar(standardErrors: -1) > eic;

        /// <summary>EIC with the bias moved by this many standard errors. Fewer is kinder to the model.</summary>
        public double EicSoFar(double standardErrors)
        {
            var optimism = OptimismSoFar();
            return -2 * (Fit.LogLikelihood - optimism.Bias - standardErrors * optimism.StandardError);
        }
    }
}
