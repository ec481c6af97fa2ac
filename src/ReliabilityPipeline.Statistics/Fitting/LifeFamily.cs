using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>A kind of life model and the way to fit it. <see cref="Families"/> lists them.</summary>
public abstract class LifeFamily
{
    private protected LifeFamily() { }

    public abstract string Name { get; }

    /// <summary>The name, with the order where a family has several.</summary>
    public virtual string Label => Name;

    public abstract int ParameterCount { get; }

    /// <summary>Flexible models are costly to refit, so only the selected one gets a bootstrap goodness-of-fit test.</summary>
    public bool IsFlexible => ParameterCount > 2;

    /// <summary>Samples with more terms are grouped for the search; the likelihood reported is always that of the whole sample.</summary>
    private protected virtual int MaxTerms => 4096;

    /// <summary>Maximum likelihood. A sample that the family cannot describe gives a failed fit with the reason, not an exception.</summary>
    public LifeFit Fit(LifeData data, CancellationToken cancellation = default)
    {
        if (data.Failures == 0)
        {
            return LifeFit.Failed(this, "there are no failures, so the likelihood has no maximum");
        }

        if (!(data.Exposure > 0))
        {
            return LifeFit.Failed(this, "no unit was watched for any time");
        }

        if (data.Terms.Count <= MaxTerms && !IsFlexible)
        {
            return Fit(data.Terms, cancellation);
        }

        var fit = Fit(data.Grouped(MaxTerms / 2).Terms, cancellation);
        return fit.Distribution is null ? fit : fit with { LogLikelihood = data.Terms.LogLikelihood(fit.Distribution) };
    }

    internal abstract LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation);

    /// <summary>The fit to a resample, started from <paramref name="start"/>.</summary>
    internal abstract LifeFit Refit(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation);
}
