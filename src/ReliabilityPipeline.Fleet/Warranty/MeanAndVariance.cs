using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>The first two moments of a number of claims, or of their cost.</summary>
internal readonly record struct MeanAndVariance(double Mean, double Variance)
{
    /// <summary>Of the amount that is one of several, each with its chance.</summary>
    public static MeanAndVariance OfMixture(IReadOnlyList<MeanAndVariance> amounts, IReadOnlyList<double> chances)
    {
        var mean = amounts.Zip(chances, (amount, chance) => chance * amount.Mean).Sum();
        var variance = amounts.Zip(chances, (amount, chance) =>
            chance * (amount.Variance + Math.Pow(amount.Mean - mean, 2))
        );
        return new MeanAndVariance(mean, variance.Sum());
    }

    /// <summary>The sum with an independent amount.</summary>
    public MeanAndVariance Plus(MeanAndVariance other) => new(Mean + other.Mean, Variance + other.Variance);

    /// <summary>What is in this amount and not in a part of it.</summary>
    public MeanAndVariance Less(MeanAndVariance part) =>
        new(Math.Max(0, Mean - part.Mean), Math.Max(0, Variance - part.Variance));

    /// <summary>The sum of so many independent amounts like it.</summary>
    public MeanAndVariance Times(double copies) => new(copies * Mean, copies * Variance);
}

/// <summary>
/// The claims of a short stretch and their cost. Chance then outweighs the doubt about the model, so two moments
/// give the range, and the parts of a catalogue add up cheaply.
/// </summary>
/// <param name="Cost">Null without a price.</param>
internal readonly record struct OutlayMoments(MeanAndVariance Claims, MeanAndVariance? Cost)
{
    public static OutlayMoments Of(MeanAndVariance claims, ClaimPrice? price)
    {
        if (price is null)
        {
            return new OutlayMoments(claims, Cost: null);
        }

        var mean = claims.Mean * price.Mean;
        var variance = claims.Mean * price.Variance + claims.Variance * price.Mean * price.Mean;
        return new OutlayMoments(claims, new MeanAndVariance(mean, variance + Math.Pow(mean * price.Doubt, 2)));
    }

    public OutlayMoments Plus(OutlayMoments other) =>
        new(Claims.Plus(other.Claims), Cost is { } own ? own.Plus(other.Cost ?? default) : other.Cost);

    public Outlay ToOutlay()
    {
        var count = CountDistribution.Of(Claims.Mean, Claims.Variance);
        var claims = new Estimate(Claims.Mean, count.Quantile(Estimate.LowShare), count.Quantile(Estimate.HighShare));
        if (Cost is not { } cost)
        {
            return new Outlay(claims, Cost: null);
        }

        // The cost is taken as gamma, but where there is no claim there is none.
        double CostAt(double share, double claimsThere) =>
            claimsThere == 0 ? 0
            : cost.Variance == 0 ? cost.Mean
            : cost.Variance / cost.Mean * Tails.GammaQuantile(cost.Mean * cost.Mean / cost.Variance, share);

        return new Outlay(
            claims,
            new Estimate(cost.Mean, CostAt(Estimate.LowShare, claims.Low), CostAt(Estimate.HighShare, claims.High))
        );
    }
}
