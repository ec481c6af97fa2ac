using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>
/// The number of replacements of one part under one model, for any age bucket and usage. Not for use by several
/// threads.
/// </summary>
/// <param name="ages">The age of each bucket.</param>
/// <param name="mostUsage">The most usage that will be asked about.</param>
internal sealed class PartDemand(
    LifeDistribution model,
    FleetState fleet,
    double[] ages,
    double mostUsage,
    Resolution resolution
)
{
    /// <summary>Bounds the work of a grid: the most cells whose convolution fits an FFT of 2¹⁴ points.</summary>
    private const int MaxCells = 8191;

    /// <summary>Bounds the number of grids; usage under 4⁻⁷ of the most shares the last.</summary>
    private const int GridLevels = 8;

    /// <summary>With a smaller chance of failing within reach, a life's spread says nothing about the grid.</summary>
    private const double NegligibleFailures = 1e-9;

    /// <summary>A count with fewer tails than this is too short to be worth trimming.</summary>
    private const int MinTailsToTrim = 8;

    /// <summary>Chances from the grid below this are noise of its interpolation and rounding.</summary>
    private const double GridNoise = 1e-13;

    /// <summary>Standard deviations that a Poisson count spans on each side; beyond them lies only rounding.</summary>
    private const double PoissonDeviations = 8;

    /// <summary>Further counts above those, as a small mean has a longer tail than a normal one.</summary>
    private const double PoissonPadding = 10;

    /// <summary>
    /// Each grid spans a quarter of the one before, so light users are resolved as finely as heavy ones.
    /// </summary>
    private readonly RenewalGrid?[] _grids = new RenewalGrid?[GridLevels];

    public DemandDistribution For(int ageBucket, double usage)
    {
        if (usage <= 0)
        {
            return DemandDistribution.None;
        }

        if (fleet.IsPoissonUnder(model))
        {
            return PoissonCount(usage / model.Mean);
        }

        if (fleet.KeepsAgeAtFailure)
        {
            var (failures, swaps) = MinimalRepair.Over(model, ages[ageBucket], usage, fleet.ReplaceAtAge);
            return PoissonCount(failures).Plus(swaps);
        }

        if (!fleet.Renews)
        {
            return FromTails([FirstReplacement(ages[ageBucket], usage)]);
        }

        var tails = GridFor(usage).Tails(ageBucket, usage);

        // Replacement at an age makes the first tail jump, which interpolation would smear.
        if (fleet.ReplacesAtAnAge)
        {
            tails[0] = FirstReplacement(ages[ageBucket], usage);
        }

        return FromTails(tails);
    }

    /// <summary>P(N = n) = P(N ≥ n) − P(N ≥ n + 1), with the tails kept from rising or going below 0.</summary>
    private static DemandDistribution FromTails(ReadOnlySpan<double> tails)
    {
        var probabilities = new double[tails.Length + 1];
        double atLeast = 1;
        for (var n = 0; n < tails.Length; n++)
        {
            var moreThan = Math.Clamp(tails[n], 0, atLeast);
            probabilities[n] = atLeast - moreThan;
            atLeast = moreThan;
        }

        probabilities[^1] = atLeast;
        return tails.Length < MinTailsToTrim
            ? new DemandDistribution(0, probabilities)
            : DemandDistribution.Trimmed(0, probabilities, GridNoise);
    }

    /// <summary>P(N ≥ 1), straight from the model.</summary>
    private double FirstReplacement(double age, double usage)
    {
        var reachesReplacementAge = age + usage >= fleet.ReplaceAtAge;
        return reachesReplacementAge ? 1 : model.After(age).Cdf(usage);
    }

    /// <summary>The shortest grid that spans this usage.</summary>
    private RenewalGrid GridFor(double usage)
    {
        var level = Math.Clamp(Math.ILogB(mostUsage / usage) / 2, 0, GridLevels - 1);
        if (_grids[level] is { } known)
        {
            return known;
        }

        var span = Math.ScaleB(mostUsage, -2 * level);
        var grid = new RenewalGrid(model, ages, span, CellsFor(span), fleet.ReplaceAtAge);
        _grids[level] = grid;
        return grid;
    }

    private int CellsFor(double span)
    {
        var spread = SpreadOfLives(span);
        if (spread > 0)
        {
            var wanted = resolution.CellsPerSpread * span / spread;
            return (int)Math.Clamp(wanted, resolution.MinCells, MaxCells);
        }

        return MaxCells;
    }

    /// <summary>The spread of the lives that end within reach; the rest cannot matter, and may be infinite.</summary>
    private double SpreadOfLives(double span)
    {
        // The grid must also resolve the replacement age, however widely the failures are spread.
        var widest = fleet.ReplaceAtAge / 4;

        var failed = model.After(0).Cdf(ages.Max() + span);
        if (failed > NegligibleFailures)
        {
            // The 16% and 84% points of a normal distribution are two standard deviations apart.
            var deviation = (model.Quantile(0.84 * failed) - model.Quantile(0.16 * failed)) / 2;
            return Math.Min(widest, deviation);
        }

        return widest;
    }

    private static DemandDistribution PoissonCount(double mean)
    {
        var reach = PoissonDeviations * Math.Sqrt(mean);
        var first = (int)Math.Max(0, mean - reach);
        var last = (int)(mean + reach + PoissonPadding);

        var probabilities = new double[last - first + 1];
        probabilities[0] = first == 0 ? Math.Exp(-mean) : Poisson.PMF(mean, first);
        for (var i = 1; i < probabilities.Length; i++)
        {
            probabilities[i] = probabilities[i - 1] * mean / (first + i);
        }

        return DemandDistribution.Trimmed(first, probabilities, DemandDistribution.Negligible);
    }
}
