using System.Numerics.Tensors;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Bayes;

namespace ReliabilityPipeline.Fleet.Learning.Priors;

/// <summary>
/// The priors that the catalogue teaches, by empirical Bayes, and those of each <c>group</c> within it. Every figure is
/// picked from a coarse grid, so that one more claim seldom changes any other part's forecast.
/// </summary>
/// <param name="Catalogue">For a part in no group, or in one too small to learn from.</param>
/// <remarks>
/// Each part's evidence enters, and the prior for any part leaves.
/// </remarks>
public sealed record CataloguePriors(PartPrior Catalogue, IReadOnlyDictionary<string, PartPrior> Groups)
{
    /// <summary>With fewer parts, each would mostly be borrowing from itself.</summary>
    private const int MinInCatalogue = 12;

    /// <summary>A group starts from the catalogue's prior, and so needs fewer.</summary>
    private const int MinInGroup = 5;

    /// <summary>In log rate and log shape: well within the narrowest spread of each.</summary>
    private const double RateStep = 0.25;

    private const double ShapeStep = 0.1;

    /// <summary>
    /// A count of 0 bounds a rate only from above, so the grid reaches this far below half a failure, in log.
    /// </summary>
    private const double RateMargin = 4;

    /// <summary>
    /// However alike the parts seem, one that fails twice as often as the usual must stay believable.
    /// </summary>
    private const double NarrowestAbove = 0.4;

    /// <summary>The prior's own chance is worth this many parts.</summary>
    private const double PriorParts = 4;

    /// <summary>The narrowest still leave room for a part that is unlike the rest.</summary>
    private static readonly double[] RateSpreads = [0.6, 0.8, 1.1, 1.5, 2, 3];

    /// <summary>A catalogue may have a few fast movers far above the rest, or a few idle parts far below.</summary>
    private static readonly double[] RateSkews = [0.3, 1, 2.5];

    private static readonly double[] ShapeSpreads = [0.25, 0.35, 0.45, 0.6];
    private static readonly double[] SeasonChances = [0.08, 0.25, 0.6, 0.85];
    private static readonly double[] SwingChances = [0.12, 0.4, 0.6];

    /// <summary>What it takes for a changed rate to raise an alert.</summary>
    public AlertBar Alerts { get; init; } = AlertBar.None;

    public static CataloguePriors None { get; } = new(PartPrior.Default, new Dictionary<string, PartPrior>());

    /// <summary>What a fleet's components teach about each other. It takes every component's history.</summary>
    public static CataloguePriors Of(FleetSnapshot fleet)
    {
        var histories = fleet.Components.Values.Select(component => ComponentHistory.ForSelectionOf(fleet, component));
        return fleet.Basis.OfHistories.Of(() => Learn([.. histories.Select(PartEvidence.Of).OfType<PartEvidence>()]));
    }

    /// <param name="parts">In order of their names.</param>
    public static CataloguePriors Learn(IReadOnlyList<PartEvidence> parts)
    {
        var catalogue = parts.Count >= MinInCatalogue ? Refine(PartPrior.Default, parts) : PartPrior.Default;
        var groups = parts
            .Where(part => part.Group is not null)
            .GroupBy(part => part.Group!)
            .Where(group => group.Count() >= MinInGroup)
            .ToDictionary(group => group.Key, group => Refine(catalogue, [.. group]));
        return new CataloguePriors(catalogue, groups);
    }

    public PartPrior For(string? group) => group is null ? Catalogue : Groups.GetValueOrDefault(group, Catalogue);

    private static PartPrior Refine(PartPrior start, IReadOnlyList<PartEvidence> parts) =>
        new(
            Shape(start.Shape, parts),
            Rate(start.Rate, [.. parts.Where(part => part.VehicleDays > 0)]),
            Chance(start.SeasonChance, SeasonChances, [.. parts.Select(part => part.SeasonEvidence)]),
            Chance(start.SwingChance, SwingChances, [.. parts.Select(part => part.SwingEvidence)])
        );

    private static LogScaleBelief Shape(LogScaleBelief start, IReadOnlyList<PartEvidence> parts)
    {
        var failed = parts.Where(part => part.Failures > 0).Select(part => part.ShapeLogLikelihoods);
        var shapes = WeibullProfile.Shapes;
        var centres = Grid(shapes[0], shapes[^1], ShapeStep);
        var beliefs = centres.SelectMany(_ => ShapeSpreads, (centre, spread) => new LogScaleBelief(centre, spread));
        return MostLikely(start, beliefs, shapes, [.. failed]);
    }

    private static LogScaleBelief? Rate(LogScaleBelief? start, List<PartEvidence> parts)
    {
        if (parts.TrueForAll(part => part.Failures == 0))
        {
            return start;
        }

        var crudeRates = parts.ConvertAll(part => (part.Failures + 0.5) / part.VehicleDays);
        var rates = Grid(crudeRates.Min() / Math.Exp(RateMargin), crudeRates.Max() * Math.E, RateStep);
        var logLikelihoods = parts.ConvertAll(
            IReadOnlyList<double> (part) =>
                Array.ConvertAll(rates, rate => part.Failures * Math.Log(rate) - rate * part.VehicleDays)
        );
        var beliefs =
            from centre in rates
            from spread in RateSpreads
            from skew in RateSkews
            where skew * spread >= NarrowestAbove
            select new LogScaleBelief(centre, spread, skew);
        return MostLikely(start, beliefs, rates, logLikelihoods);
    }

    /// <summary>
    /// Even in the logarithm, at whole multiples of the step so that the grid does not move with the data.
    /// </summary>
    private static double[] Grid(double lowest, double highest, double step)
    {
        var first = (int)Math.Floor(Math.Log(lowest) / step);
        var last = (int)Math.Ceiling(Math.Log(highest) / step);
        return [.. Enumerable.Range(first, last - first + 1).Select(node => Math.Exp(node * step))];
    }

    /// <summary>The belief under which the parts' likelihoods, known at the nodes, are jointly highest.</summary>
    /// <param name="start">The centre is itself believed to lie where this says a part would.</param>
    private static LogScaleBelief MostLikely(
        LogScaleBelief? start,
        IEnumerable<LogScaleBelief> beliefs,
        IReadOnlyList<double> nodes,
        List<IReadOnlyList<double>> logLikelihoods
    )
    {
        var likelihoods = logLikelihoods.ConvertAll(logs =>
        {
            var highest = logs.Max();
            return logs.Select(log => Math.Exp(log - highest)).ToArray();
        });

        double LogPosterior(LogScaleBelief belief)
        {
            double[] chances = [.. nodes.Select(node => Math.Exp(belief.LogDensity(node)))];
            var total = chances.Sum();
            var ofParts = likelihoods.Sum(part => Math.Log(TensorPrimitives.Dot<double>(part, chances) / total));
            var ofSpread = start is null ? 0 : -Math.Pow(Math.Log(belief.Spread / start.Spread), 2);
            return ofParts + ofSpread + (start?.LogDensity(belief.Usual) ?? 0);
        }

        return beliefs.MaxBy(LogPosterior)!;
    }

    /// <summary>The share of parts that have a layer, from each one's log Bayes factor for it.</summary>
    private static double Chance(double start, double[] chances, List<double> evidence)
    {
        // Past this a part has the layer for certain, and the exponential cannot overflow.
        const double certain = 30;

        double LogPosterior(double chance)
        {
            var prior = PriorParts * (start * Math.Log(chance) + (1 - start) * Math.Log(1 - chance));
            return prior + evidence.Sum(log => Math.Log(1 - chance + chance * Math.Exp(Math.Min(certain, log))));
        }

        return chances.MaxBy(LogPosterior);
    }
}
