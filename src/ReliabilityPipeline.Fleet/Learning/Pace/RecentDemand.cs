using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>
/// Pulls the hazard's forecast of the first horizon towards the recent rate of failures. Each draw is paired with the
/// recent rate of the same rank, and rescaled to their weighted geometric mean, so the two distributions are averaged
/// quantile by quantile. A mixture would take its upper tail from the wider one, however badly that had done.
/// The split among depots, the effect of a scenario and the later years still follow the hazard.
/// </summary>
internal sealed class RecentDemand
{
    /// <summary>Bounds the rescaling of a draw, where either side expects next to nothing.</summary>
    private const double LargestRatio = 1000;

    /// <summary>Keeps the rank of a draw with next to no weight off 0 and 1, where the quantiles are infinite.</summary>
    private const double OuterRank = 1e-6;

    private readonly DemandByDraw _hazard;

    /// <summary>For each draw, the failures at the recent rate over those that it expects itself.</summary>
    private readonly double[] _ratios;

    /// <param name="hazard">
    /// The demand of the fleet as far as it stays inside its cover, where the rate was seen.
    /// </param>
    /// <param name="comingUsage">Of those parts, over the horizon.</param>
    public RecentDemand(PaceRate pace, DemandByDraw hazard, double comingUsage)
    {
        _hazard = hazard;

        var draws = hazard.Model.Draws;
        _ratios = new double[draws.Count];
        double reached = 0;
        foreach (var draw in Enumerable.Range(0, draws.Count).OrderBy(draw => hazard.Moments[draw].Repairs))
        {
            var repairs =
                comingUsage * pace.Quantile(Math.Clamp(reached + draws[draw].Weight / 2, OuterRank, 1 - OuterRank));
            var own = hazard.Moments[draw].Repairs;
            _ratios[draw] = own > 0 ? Math.Clamp(repairs / own, 1 / LargestRatio, LargestRatio) : 1;
            reached += draws[draw].Weight;
        }
    }

    /// <param name="weight">Of the recent rate, from 0 to 1.</param>
    public DemandModel Blend(double weight) =>
        _hazard.Model with
        {
            Draws = [.. _hazard.Model.Draws.Select((draw, i) => draw with { Opening = Math.Pow(_ratios[i], weight) })],
            WeightOfRecentDemand = weight,
        };

    /// <summary>The demand under <see cref="Blend"/>, to first order, without running the engine again.</summary>
    public DemandByDraw BlendedDemand(double weight)
    {
        var sets = _hazard.Model.Sets;
        var moments = _hazard.Moments.Select((own, i) => own.WithRepairsTimes(Math.Pow(_ratios[i], weight), sets));
        return _hazard with { Moments = [.. moments] };
    }
}
