using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Statistics.Distributions;
using Exponential = ReliabilityPipeline.Statistics.Distributions.Exponential;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The number of replacements of one part under one model, for any age bucket and usage. Not for use by several threads.</summary>
internal sealed class PartDemand(
    LifeDistribution model,
    FleetState fleet,
    double[] ages,
    double mostUsage,
    Resolution resolution
)
{
    private const int MaxCells = 8191,
        Levels = 8;

    /// <summary>Each grid spans a quarter of the one before, so light users are resolved as finely as heavy ones.</summary>
    private readonly RenewalGrid?[] _grids = new RenewalGrid?[Levels];

    public static bool IsPoisson(LifeDistribution model, FleetState fleet) =>
        model is Exponential && fleet is { Renews: true, ReplaceAtAge: double.PositiveInfinity };

    public DemandDistribution For(int ageBucket, double usage)
    {
        if (usage <= 0)
        {
            return DemandDistribution.None;
        }

        if (IsPoisson(model, fleet))
        {
            return PoissonCount(usage / model.Mean);
        }

        var level = Math.Clamp(Math.ILogB(mostUsage / usage) / 2, 0, Levels - 1);
        var tails = fleet.Renews
            ? (_grids[level] ??= Grid(Math.ScaleB(mostUsage, -2 * level))).Tails(ageBucket, usage)
            : [0];

        // Replacement at an age makes the first tail jump, which interpolation would smear.
        if (!fleet.Renews || double.IsFinite(fleet.ReplaceAtAge))
        {
            tails[0] = FirstReplacement(ages[ageBucket], usage);
        }

        var probabilities = new double[tails.Length + 1];
        double atLeast = 1;
        for (var n = 0; n < tails.Length; n++)
        {
            var next = Math.Clamp(tails[n], 0, atLeast);
            (probabilities[n], atLeast) = (atLeast - next, next);
        }

        probabilities[^1] = atLeast;
        return tails.Length < 8
            ? new DemandDistribution(0, probabilities)
            : DemandDistribution.Trimmed(0, probabilities, 1e-13);
    }

    private double FirstReplacement(double age, double usage) =>
        age + usage >= fleet.ReplaceAtAge ? 1 : model.After(age).Cdf(usage);

    private RenewalGrid Grid(double span)
    {
        // The spread of the lives that end within reach; the rest cannot matter, and may be infinite.
        var failed = model.After(0).Cdf(ages.Max() + span);
        var spread =
            failed > 1e-9
                ? Math.Min(fleet.ReplaceAtAge / 4, (model.Quantile(0.84 * failed) - model.Quantile(0.16 * failed)) / 2)
                : fleet.ReplaceAtAge / 4;
        var cells =
            spread > 0
                ? (int)Math.Clamp(resolution.CellsPerSpread * span / spread, resolution.MinCells, MaxCells)
                : MaxCells;
        return new RenewalGrid(model, ages, span, cells, fleet.ReplaceAtAge);
    }

    private static DemandDistribution PoissonCount(double mean)
    {
        int first = (int)Math.Max(0, mean - 8 * Math.Sqrt(mean)),
            last = (int)(mean + 8 * Math.Sqrt(mean) + 10);
        var probabilities = new double[last - first + 1];
        probabilities[0] = first == 0 ? Math.Exp(-mean) : Poisson.PMF(mean, first);
        for (var i = 1; i < probabilities.Length; i++)
        {
            probabilities[i] = probabilities[i - 1] * mean / (first + i);
        }

        return DemandDistribution.Trimmed(first, probabilities, 1e-15);
    }
}
