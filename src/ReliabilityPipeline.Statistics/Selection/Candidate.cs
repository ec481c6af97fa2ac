using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>One family on its way through a selection.</summary>
/// <param name="Maximum">The maximum-likelihood fit.</param>
/// <param name="Ranked">The fit that is resampled and ranked: the posterior mode under BRM, else the maximum.</param>
internal sealed record Candidate(LifeFit Maximum, LifeFit Ranked)
{
    /// <summary>Enough posterior draws to show their spread, while the report stays small.</summary>
    private const int DrawsShown = 50;

    public LifeFamily Family => Maximum.Family;

    public bool UsesBrm => Ranked.Family is TwoModeFamily { UsesPrior: true };

    /// <summary>BRM's sample, or one drawn later for the forecast.</summary>
    public ImportanceSample? Posterior { get; init; }

    public Optimism? Optimism { get; init; }

    public double Weight { get; init; }

    public KolmogorovSmirnovTest? KolmogorovSmirnov { get; init; }

    public AndersonDarlingTest? AndersonDarling { get; init; }

    /// <summary>The model that is reported: the posterior mean under BRM, otherwise the ranked fit.</summary>
    public LifeDistribution? Estimate =>
        UsesBrm && Posterior is not null ? ModelAt(Posterior.Mean) : Ranked.Distribution;

    public bool IsEligible => Ranked.IsUsable && Optimism is not { IsUnreliable: true };

    /// <summary>The optimism, or the number of parameters where nothing was resampled.</summary>
    public double Penalty => Optimism?.Bias ?? Family.ParameterCount;

    /// <summary>EIC, or AIC where nothing was resampled.</summary>
    public double Score => -2 * (Ranked.LogLikelihood - Penalty);

    /// <summary>A candidate with no fit.</summary>
    public static Candidate Failed(LifeFamily family, string reason)
    {
        var failed = LifeFit.Failed(family, reason);
        return new Candidate(failed, failed);
    }

    /// <summary>Takes the candidate out of the ranking. One that is already out keeps its own reason.</summary>
    public Candidate SetAside(string reason)
    {
        if (!Ranked.IsUsable)
        {
            return this;
        }

        var unranked = Ranked with { IsUsable = false, Reason = reason };
        return this with { Ranked = unranked };
    }

    public CandidateReport Report(LifeData data)
    {
        var spec = Estimate?.Spec;
        var logLikelihood = HighestLogLikelihood();
        return new CandidateReport
        {
            Family = Family.Name,
            Label = Family.Label,
            Status = Ranked.Status,
            Reason = Reason(),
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
            Ks = KolmogorovSmirnov,
            AndersonDarling = AndersonDarling,
            SampleSigma = SampleSigma(spec, data),
            Causes = Causes(data),
            Brm = ReportBrm(data),
        };
    }

    private LifeDistribution ModelAt(double[] point) => ((ParametricFamily)Family).Create(point, Ranked.ReferenceAge);

    private double? HighestLogLikelihood()
    {
        if (Ranked.Distribution is null)
        {
            return null;
        }

        if (Maximum.Distribution is null)
        {
            return Ranked.LogLikelihood;
        }

        return Math.Max(Maximum.LogLikelihood, Ranked.LogLikelihood);
    }

    private string? Reason() =>
        Optimism is { IsUnreliable: true }
            ? $"{Optimism.Failed} of {Optimism.Terms.Length} resamples could not be fitted, so it is not ranked"
            : Ranked.Reason;

    /// <summary>σ with the divisor n − 1, where the model has a σ and the sample is complete.</summary>
    private static double? SampleSigma(ModelSpec? spec, LifeData data)
    {
        var hasSampleVariance = data.IsComplete && data.Units > 1;
        if (!hasSampleVariance || spec is null || !spec.Parameters.TryGetValue("sigma", out var sigma))
        {
            return null;
        }

        return sigma.Number * Math.Sqrt(data.Units / (data.Units - 1));
    }

    private string[][]? Causes(LifeData data)
    {
        if (Family is not CompetingRisksFamily || data.Terms.FailureModes is null)
        {
            return null;
        }

        // The same grouping as the fit saw, so that the same causes come out commonest.
        var fittedTerms = data.Grouped(TwoModeFamily.MaxFittedTerms / 2).Terms;
        return CompetingRisksFamily.CauseNames(fittedTerms);
    }

    private BrmReport? ReportBrm(LifeData data)
    {
        if (!UsesBrm || Posterior is null)
        {
            return null;
        }

        var logLikelihoodAtMean = data.Terms.LogLikelihood(Estimate!);
        var maximumLikelihood = Maximum.Distribution?.Spec.Parameters;
        var draws = Posterior.Resample(DrawsShown).Select(point => ModelAt(point).Spec.Parameters);
        return new BrmReport(Posterior.EffectiveSize, logLikelihoodAtMean, maximumLikelihood, [.. draws]);
    }
}
