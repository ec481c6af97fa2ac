using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>What a memory keeps of the past: sums in which older periods count for less.</summary>
/// <param name="Exposure">Restated for the coming month's trend, and for an average season.</param>
/// <param name="Periods">How many equal periods would be as much evidence.</param>
/// <param name="Uses">The periods with any demand.</param>
/// <param name="EffectiveUses">How many of those, counting equally, would be as much evidence of their size.</param>
/// <param name="OverallRate">Over the whole past, with nothing forgotten.</param>
internal readonly record struct Recollection(
    double Count,
    double Exposure,
    double Periods,
    double Uses,
    double EffectiveUses,
    double OverallRate
)
{
    /// <summary>Of a whole month with any demand, for exposure in months.</summary>
    public double Size => Uses > 0 ? Math.Max(1, Count / Math.Min(Uses, Exposure)) : 1;
}

/// <summary>One way of carrying past demand forward.</summary>
/// <param name="Fading">What a month counts for beside the next.</param>
/// <param name="Trend">The change in the log rate from one month to the next.</param>
internal sealed record Memory(double Fading, double Trend = 0)
{
    /// <summary>A trend keeps this much of itself each month, so it adds four more months' worth in all.</summary>
    private const double Damping = 0.8;

    /// <summary>Jeffreys's prior, so that a count of 0 still leaves some doubt.</summary>
    private const double LeastCount = 0.5;

    /// <summary>That the rate steps to a new level in any one month.</summary>
    private const double ChanceOfStep = 0.01;

    /// <summary>The variance ÷ mean² of the ordinary months against which a step must stand out.</summary>
    private const double OrdinaryUnrest = 0.03;

    public bool FollowsSeason { get; init; }

    /// <summary>Whether it forgets all that came before a month which looks like a step.</summary>
    public bool Restarts { get; init; }

    /// <summary>What multiplies the rate in a coming month, from 0 for the first.</summary>
    public double TrendIn(int month) =>
        Trend * month == 0 ? 1 : Math.Exp(Trend * Damping * (1 - Math.Pow(Damping, month)) / (1 - Damping));

    /// <param name="past">Oldest first, of about one length, and with some exposure among them.</param>
    /// <param name="seasons">The season's factor in each.</param>
    public Recollection Recall(ReadOnlySpan<CountedPeriod> past, ReadOnlySpan<double> seasons)
    {
        var usualFading = Math.Pow(Fading, past[^1].Months);
        var restating = Math.Exp(-Trend * past[^1].Months);

        double count = 0,
            exposure = 0,
            squaredExposure = 0,
            uses = 0,
            squaredUses = 0;
        Experience overall = default;
        for (var i = 0; i < past.Length; i++)
        {
            var period = past[i];
            if (period.Exposure == 0)
            {
                continue;
            }

            var exposed = FollowsSeason ? period.Exposure * seasons[i] : period.Exposure;
            var used = period.Count > 0 ? 1 : 0;
            var mayStep = Restarts && exposure > 0;
            var fading = mayStep ? usualFading * ChanceOfNoStep(period.Count, exposed * count / exposure) : usualFading;
            count = fading * count + period.Count;
            exposure = (fading * exposure + exposed) * restating;
            squaredExposure = (fading * fading * squaredExposure + exposed * exposed) * (restating * restating);
            uses = fading * uses + used;
            squaredUses = fading * fading * squaredUses + used;
            overall = overall.Plus(period.Count, exposed);
        }

        return new Recollection(
            count,
            exposure,
            Periods: exposure * exposure / squaredExposure,
            uses,
            EffectiveUses: squaredUses > 0 ? uses * uses / squaredUses : 1,
            OverallRate: Math.Max(LeastCount, overall.Count) / overall.Exposure
        );
    }

    /// <summary>By the normal approximation, in a form that treats a rise and a fall alike.</summary>
    private static double ChanceOfNoStep(double count, double expected)
    {
        var variance = Math.Max(1, (count + expected) / 2 + OrdinaryUnrest * count * expected);
        var surprise = (count - expected) * (count - expected) / variance;
        return LogMath.Logistic(-Math.Log(ChanceOfStep) - surprise / 2);
    }
}
