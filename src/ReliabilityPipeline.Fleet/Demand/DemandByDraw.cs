using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>The cumulative demand by some day, under one draw.</summary>
/// <param name="Repairs">The expected failures that set off a repair.</param>
/// <param name="ForRepairs">The spares that those are expected to take.</param>
/// <param name="Variance">Of all spares.</param>
internal readonly record struct DemandMoments(
    double Repairs,
    double ForRepairs,
    double Planned,
    double Other,
    double Variance
)
{
    public double Mean => ForRepairs + Planned + Other;

    /// <summary>
    /// As if repairs came this many times as often, with the spread changing as a Poisson count's would.
    /// </summary>
    public DemandMoments WithRepairsTimes(double factor, SetSizes sets)
    {
        var poissonVariance = Repairs * (sets.Variance + sets.Mean * sets.Mean);
        var variance = Math.Max(Variance * Math.Min(1, factor), Variance + (factor - 1) * poissonVariance);
        return this with { Repairs = factor * Repairs, ForRepairs = factor * ForRepairs, Variance = variance };
    }

    public DemandMoments Plus(DemandMoments other, double weight) =>
        new(
            Repairs + weight * other.Repairs,
            ForRepairs + weight * other.ForRepairs,
            Planned + weight * other.Planned,
            Other + weight * other.Other,
            Variance + weight * other.Variance
        );
}

/// <summary>The demand by one day under each draw of a model.</summary>
internal sealed record DemandByDraw(DemandModel Model, IReadOnlyList<DemandMoments> Moments)
{
    /// <summary>The weighted mean over the draws.</summary>
    public DemandMoments Expected
    {
        get
        {
            var total = Model.Draws.Sum(draw => draw.Weight);
            DemandMoments mean = default;
            for (var i = 0; i < Moments.Count; i++)
            {
                mean = mean.Plus(Moments[i], Model.Draws[i].Weight / total);
            }

            return mean;
        }
    }

    /// <summary>About how many counts the draws' own distributions span together.</summary>
    private double CountsOfDraws => Moments.Sum(moments => CountDistribution.Width(moments.Mean, moments.Variance));

    /// <summary>About how many counts their mixture spans.</summary>
    private double CountsOfMixture =>
        Moments.Max(moments => moments.Mean + CountDistribution.Width(moments.Mean, moments.Variance) / 2)
        - Moments.Min(moments => moments.Mean - CountDistribution.Width(moments.Mean, moments.Variance) / 2);

    /// <summary>One for each of several days.</summary>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static DemandDistribution[] Distributions(DemandByDraw[] byDay)
    {
        DemandLimits.CheckCounts(
            held: byDay.Sum(day => day.CountsOfMixture),
            workedOut: byDay.Sum(day => day.CountsOfDraws)
        );
        return Array.ConvertAll(byDay, day => day.Distribution());
    }

    /// <summary>The model with its draws in order of demand, so that thinning keeps their spread.</summary>
    public DemandModel InOrder() =>
        Model with
        {
            Draws = [.. Model.Draws.Index().OrderBy(draw => Moments[draw.Index].Mean).Select(draw => draw.Item)],
        };

    /// <summary>The demand that is in this one and not in a part of it.</summary>
    public DemandByDraw Less(DemandByDraw part) =>
        this with
        {
            Moments = [.. Moments.Zip(part.Moments, (whole, some) => whole.Plus(some, -1))],
        };

    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public DemandDistribution Distribution()
    {
        var most = Moments.Max(moments => moments.Mean);
        InvalidInputException.ThrowUnless(
            most <= DemandLimits.MaxDemand,
            $"the demand could be about {most:0.0e+0} parts, above the limit of {DemandLimits.MaxDemand:0e+0}; "
                + "check the counts and the units of life and usage"
        );

        DemandLimits.CheckCounts(held: CountsOfDraws, widest: CountsOfMixture);

        // Where every repair takes a whole set and nothing else takes spares, demand comes in whole sets too.
        var isOnlyRepairs = Moments.All(moments => moments.Planned + moments.Other == 0);
        var multiple = isOnlyRepairs ? Model.Sets.Multiple : 1;
        var parts = Moments.Select(
            (moments, i) =>
                new WeightedDemand(
                    CountDistribution.Of(
                        moments.Mean / multiple,
                        Math.Max(0, moments.Variance) / (multiple * multiple)
                    ),
                    Model.Draws[i].Weight
                )
        );
        return DemandDistribution.Mixture([.. parts]).Times(multiple);
    }
}
