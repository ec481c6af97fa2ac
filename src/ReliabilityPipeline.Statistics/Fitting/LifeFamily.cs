using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>A kind of life model and the way to fit it. <see cref="Families"/> lists them.</summary>
/// <remarks>
/// <para>
/// A family keeps nothing from one fit to the next, and a fit draws no random numbers. Threads may share a family, and
/// the same sample always gives the same fit.
/// </para>
/// <para>
/// The search is local. Where the likelihood has several maxima, the fit is the best sound one that the family's
/// starting points lead to, which need not be the highest of all.
/// </para>
/// </remarks>
public abstract class LifeFamily
{
    /// <summary>Bounds the work of a search, which evaluates every term many times.</summary>
    private const int DefaultMaxTerms = 4096;

    private protected LifeFamily() { }

    /// <summary>What options, reports and stored models call the family, such as <c>weibull</c>.</summary>
    public abstract string Name { get; }

    /// <summary>The name, with the order where a family has several.</summary>
    public virtual string Label => Name;

    /// <summary>The number of free parameters, which AIC and BIC charge for.</summary>
    public abstract int ParameterCount { get; }

    /// <summary>
    /// Flexible models are costly to refit, so only the selected one gets a bootstrap goodness-of-fit test.
    /// </summary>
    public bool IsFlexible => ParameterCount > 2;

    /// <summary>
    /// Samples with more terms are grouped for the search; the likelihood reported is always that of the whole sample.
    /// </summary>
    private protected virtual int MaxTerms => DefaultMaxTerms;

    /// <summary>False where the search needs the ages just as they are, however many.</summary>
    private protected virtual bool MayBeGrouped => true;

    /// <summary>
    /// Maximum likelihood. A sample that the family cannot describe gives a failed fit with the reason, not an
    /// exception.
    /// </summary>
    /// <param name="data">The lifetimes. The fitted parameters are in their unit of age.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="OperationCanceledException">The search was cancelled.</exception>
    public LifeFit Fit(LifeData data, CancellationToken cancellation = default)
    {
        if (ReasonNotToFit(data) is { } reason)
        {
            return LifeFit.Failed(this, reason);
        }

        var needsGrouping = MayBeGrouped && (data.Terms.Count > MaxTerms || IsFlexible);
        if (!needsGrouping)
        {
            return Fit(data.Terms, cancellation);
        }

        var grouped = data.Grouped(agesPerKind: MaxTerms / 2);
        return OnWholeSample(Fit(grouped.Terms, cancellation), data);
    }

    /// <summary>
    /// A search on a coarser grouping of the data, which ends once its gains are too small to rank by.
    /// </summary>
    internal LifeFit FitBriefly(LifeData data, GroupedSample grouped, CancellationToken cancellation) =>
        ReasonNotToFit(data) is { } reason
            ? LifeFit.Failed(this, reason)
            : OnWholeSample(FitBriefly(MayBeGrouped ? grouped.Terms : data.Terms, cancellation), data);

    internal abstract LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation);

    /// <summary>The fit to a resample, started from <paramref name="start"/>.</summary>
    internal abstract LifeFit Refit(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation);

    /// <summary>
    /// The fit to a resample, found as the first fit was. Where the likelihood has many maxima, a refit stays at the
    /// sample's own, and so hides the part of the optimism that comes from choosing among them.
    /// </summary>
    internal virtual LifeFit RefitAfresh(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation) =>
        Refit(terms, start, cancellation);

    private protected virtual LifeFit FitBriefly(LikelihoodTerms terms, CancellationToken cancellation) =>
        Fit(terms, cancellation);

    private static string? ReasonNotToFit(LifeData data)
    {
        if (data.Failures == 0)
        {
            return "there are no failures, so the likelihood has no maximum";
        }

        return data.Exposure > 0 ? null : "no unit was watched for any time";
    }

    private static LifeFit OnWholeSample(LifeFit fit, LifeData data) =>
        fit.Distribution is null ? fit : fit with { LogLikelihood = data.Terms.LogLikelihood(fit.Distribution) };
}
