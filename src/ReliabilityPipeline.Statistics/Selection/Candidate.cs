using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>One family on its way through a selection.</summary>
/// <param name="Maximum">The maximum-likelihood fit.</param>
/// <param name="Ranked">The fit that is resampled and ranked: the posterior mode under BRM, otherwise the maximum.</param>
internal sealed record Candidate(LifeFit Maximum, LifeFit Ranked)
{
    private const int DrawsShown = 50;

    public LifeFamily Family => Maximum.Family;

    public bool UsesBrm => Ranked.Family is TwoModeFamily { UsesPrior: true };

    /// <summary>BRM's sample, or one drawn later for the forecast.</summary>
    public ImportanceSample? Posterior { get; init; }

    public Optimism? Optimism { get; init; }

    public double Weight { get; init; }

    public (KolmogorovSmirnovTest KolmogorovSmirnov, AndersonDarlingTest AndersonDarling)? Tests { get; init; }

    public LifeDistribution? Estimate =>
        UsesBrm && Posterior is not null
            ? ((ParametricFamily)Family).Create(Posterior.Mean, Ranked.ReferenceAge)
            : Ranked.Distribution;

    public bool IsEligible => Ranked.IsUsable && Optimism is not { IsUnreliable: true };

    /// <summary>EIC, or AIC where nothing was resampled.</summary>
    public double Score => -2 * (Ranked.LogLikelihood - (Optimism?.Bias ?? Family.ParameterCount));

    /// <summary>One family's failure, even by an unforeseen numerical fault, never fails the others.</summary>
    public static Candidate Fit(
        LifeFamily family,
        LifeData data,
        LikelihoodTerms grouped,
        bool useBrm,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        try
        {
            var maximum = family.Fit(data, cancellation);
            if (!useBrm || family is not TwoModeFamily twoMode)
            {
                return new Candidate(maximum, maximum);
            }

            var mode = twoMode.WithPrior().Fit(data, cancellation);
            return new Candidate(maximum, mode)
            {
                Posterior = mode.Distribution is null
                    ? null
                    : new RestorationMaximisation(twoMode, grouped, mode.ReferenceAge).Run(random, cancellation),
            };
        }
        catch (Exception fault)
            when (fault
                    is ArithmeticException
                        or ArgumentException
                        or InvalidOperationException
                        or IndexOutOfRangeException
            )
        {
            var failed = LifeFit.Failed(family, $"the fit broke down numerically: {fault.Message}");
            return new Candidate(failed, failed);
        }
    }

    public Candidate SetAside(string reason) =>
        Ranked.IsUsable ? this with { Ranked = Ranked with { IsUsable = false, Reason = reason } } : this;

    public CandidateReport Report(LifeData data)
    {
        var spec = Estimate?.Spec;
        double? logLikelihood =
            Ranked.Distribution is null ? null
            : Maximum.Distribution is null ? Ranked.LogLikelihood
            : Math.Max(Maximum.LogLikelihood, Ranked.LogLikelihood);
        return new CandidateReport
        {
            Family = Family.Name,
            Label = Family.Label,
            Status = Ranked.Status,
            Reason = Optimism is { IsUnreliable: true }
                ? $"{Optimism.Failed} of {Optimism.Terms.Length} resamples could not be fitted, so it is not ranked"
                : Ranked.Reason,
            Parameters = spec?.Parameters,
            ParameterCount = Family.ParameterCount,
            LogLikelihood = logLikelihood,
            Aic = -2 * logLikelihood + 2 * Family.ParameterCount,
            Bic = -2 * logLikelihood + Math.Log(data.Units) * Family.ParameterCount,
            Eic = Optimism is null ? null : Score,
            EicStandardError = 2 * Optimism?.StandardError,
            Bias = Optimism?.Bias,
            BiasStandardError = Optimism?.StandardError,
            Resamples = Optimism?.Terms.Length ?? 0,
            FailedResamples = Optimism?.Failed ?? 0,
            Weight = Weight,
            Ks = Tests?.KolmogorovSmirnov,
            AndersonDarling = Tests?.AndersonDarling,
            SampleSigma =
                data is { IsComplete: true, Units: > 1 } && spec?.Parameters.TryGetValue("sigma", out var sigma) is true
                    ? sigma.Number * Math.Sqrt(data.Units / (data.Units - 1))
                    : null,
            Causes =
                Family is CompetingRisksFamily && data.Terms.FailureModes is not null
                    ? CompetingRisksFamily.CauseNames(data.Grouped(1024).Terms)
                    : null,
            Brm =
                UsesBrm && Posterior is not null
                    ? new BrmReport(
                        Posterior.EffectiveSize,
                        data.Terms.LogLikelihood(Estimate!),
                        Maximum.Distribution?.Spec.Parameters,
                        [
                            .. Posterior
                                .Resample(DrawsShown)
                                .Select(point =>
                                    ((ParametricFamily)Family).Create(point, Ranked.ReferenceAge).Spec.Parameters
                                ),
                        ]
                    )
                    : null,
        };
    }
}
