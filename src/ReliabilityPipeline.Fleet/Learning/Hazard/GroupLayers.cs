using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>
/// The layers by which vehicles and parts differ from each other. Sizes are standard deviations of the log hazard.
/// </summary>
internal static class GroupLayers
{
    /// <summary>For each way of grouping vehicles, that all its groups differ.</summary>
    private const double CohortsDifferChance = 0.15;

    /// <summary>That one group, such as a bad lot, stands apart from the rest.</summary>
    private const double OneCohortChance = 0.08;

    /// <summary>With fewer groups, one standing apart is hardly different from all differing.</summary>
    private const int MinCohortsForOutlier = 4;

    /// <summary>A part gets a new version or number because something about it changed.</summary>
    private const double VersionChance = 0.5;

    /// <summary>That a part has a bad range of dates at all.</summary>
    private const double BatchChance = 0.1;

    private const double ReplacementChance = 0.25;
    private const double VintageDriftChance = 0.1;
    private const double VintageStepChance = 0.1;

    /// <summary>A supplier's quality holds for a year or two.</summary>
    private const double VintageMemoryDays = 2 * Days.PerYear;

    /// <summary>A bad lot or a redesign changes the rate by a factor of three or so.</summary>
    private const double LargeChange = 1.2;

    private static readonly double[] CohortSizes = [0.25, 0.6, 1.2];
    private static readonly double[] PartSizes = [0.5, LargeChange];

    /// <summary>A defect of production may well multiply a rare failure by twenty.</summary>
    private static readonly double[] BatchSizes = [LargeChange, 2.5];

    public static Layer Cohorts(Factor factor)
    {
        var columns = OneForEachLevel(factor);
        var variants = Layer.InSizes(CohortsDifferChance, CohortSizes, columns).ToList();
        if (factor.Count >= MinCohortsForOutlier)
        {
            var chance = OneCohortChance / factor.Count;
            variants.AddRange(columns.Select(column => Variant.Scaled(chance, LargeChange, [column])));
        }

        return Layer.Optional(LayerKind.Cohort, factor, variants);
    }

    /// <param name="share">Of that chance. The range was chosen among hundreds for its failures, so it is small.</param>
    public static Layer Batch(Factor factor, int level, double share) =>
        Layer.Optional(
            LayerKind.Batch,
            factor,
            Layer.InSizes(BatchChance * share, BatchSizes, [OneForEachLevel(factor)[level]])
        );

    public static Layer Versions(Factor factor) =>
        Layer.Optional(LayerKind.Version, factor, Layer.InSizes(VersionChance, PartSizes, OneForEachLevel(factor)));

    /// <summary>The factor's first level is the original parts, and its second their replacements.</summary>
    public static Layer Replacements(Factor factor) =>
        Layer.Optional(
            LayerKind.Replacement,
            factor,
            Layer.InSizes(
                ReplacementChance,
                PartSizes,
                [
                    [0, 1],
                ]
            )
        );

    /// <param name="vintages">The stretch in which each level's parts were fitted.</param>
    public static Layer Vintages(Factor factor, IReadOnlyList<DaySpan> vintages)
    {
        var drift = Cholesky.OfSemidefinite(factor.Count, (i, j) =>
            CalendarLayers.FadingCovariance(vintages[i], vintages[j], VintageMemoryDays)
        );
        var variants = Layer.InSizes(VintageDriftChance, PartSizes, drift.Columns()).ToList();
        foreach (var day in vintages.Skip(1).Select(vintage => vintage.From))
        {
            double[] column = [.. vintages.Select(vintage => LargeChange * vintage.ShareAfter(day))];
            variants.Add(new Variant(VintageStepChance / (vintages.Count - 1), [column]) { StepDay = day });
        }

        return Layer.Optional(LayerKind.Vintage, factor, variants);
    }

    private static double[][] OneForEachLevel(Factor factor) =>
        Cholesky.OfSemidefinite(factor.Count, (i, j) => i == j ? 1 : 0).Columns();
}
