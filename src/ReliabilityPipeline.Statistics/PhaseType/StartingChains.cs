using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>
/// Where EM starts from: a grid of rate spreads and of mean times through the whole chain, with starts shared out as a
/// Weibull fit suggests.
/// </summary>
internal static class StartingChains
{
    /// <summary>
    /// This share of the failures is spread over all phases, as EM cannot revive a start whose chance is 0.
    /// </summary>
    private const double EvenShare = 1e-3;

    /// <summary>If more units than this outlive the chain, the first phase is slowed to hold them.</summary>
    private const double MaxShareOutliving = 0.3;

    /// <summary>The fastest rate over the slowest, from equal rates to widely different time scales.</summary>
    private static readonly double[] Spreads = [1, 4, 16, 128];

    /// <summary>
    /// The mean time through the whole chain, in oldest ages: shorter than the data, as long, and longer.
    /// </summary>
    private static readonly double[] Spans = [0.5, 1, 2];

    public static IEnumerable<PhaseChain> For(LikelihoodTerms terms, int phases, double fastestRate)
    {
        var oldest = terms.OldestAge;
        var meanLife = terms.Exposure / terms.FailureCount;
        var weibull = LocationScaleFamily.Weibull.Fit(terms, CancellationToken.None).Distribution;
        var guide = weibull ?? new Exponential(1 / meanLife);

        foreach (var spread in Spreads)
        {
            foreach (var relativeSpan in Spans)
            {
                var span = relativeSpan * oldest;
                var rates = GeometricRates(phases, spread, span, fastestRate);
                var initial = StartChances(rates, guide, oldest);
                if (guide.Survival(span) > MaxShareOutliving)
                {
                    rates[0] = Math.Min(rates[0], guide.Hazard(oldest));
                }

                yield return AcceleratedEm.InCanonicalOrder(new PhaseChain(initial, rates));
            }
        }
    }

    /// <summary>
    /// Rates that rise by the factor <paramref name="spread"/> in all, and whose mean times add up to
    /// <paramref name="span"/>.
    /// </summary>
    private static double[] GeometricRates(int phases, double spread, double span, double fastestRate)
    {
        var steps = Math.Max(1.0, phases - 1);
        double[] relative = [.. Enumerable.Range(0, phases).Select(i => Math.Pow(spread, i / steps))];
        var factor = relative.Sum(rate => 1 / rate) / span;
        return [.. relative.Select(rate => Math.Min(rate * factor, fastestRate))];
    }

    /// <summary>
    /// Each phase starts the lives that fall between the mean time left from the next phase and that from itself.
    /// </summary>
    private static double[] StartChances(double[] rates, LifeDistribution guide, double oldest)
    {
        var phases = rates.Length;
        var timeLeft = new double[phases + 1];
        for (var i = 0; i < phases; i++)
        {
            timeLeft[i] = rates.Skip(i).Sum(rate => 1 / rate);
        }

        var evenPart = EvenShare / phases * guide.Cdf(oldest);
        var shares = new double[phases];
        for (var i = 0; i < phases; i++)
        {
            // The first phase holds whatever outlives the rest of the chain.
            var startedEarlier = i == 0 ? 0 : guide.Survival(timeLeft[i]);
            shares[i] = guide.Survival(timeLeft[i + 1]) - startedEarlier + evenPart;
        }

        var total = shares.Sum();
        return [.. shares.Select(share => share / total)];
    }
}
