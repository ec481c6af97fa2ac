using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Exposure;

/// <summary>A plain Weibull fitted on a grid of shapes: rough, but quick enough to do for every part.</summary>
internal sealed class WeibullProfile
{
    private readonly double _oldestAge;
    private readonly double _shape;
    private readonly double _rate;

    /// <param name="lives">At least one.</param>
    public WeibullProfile(IReadOnlyList<WatchedLife> lives)
    {
        _oldestAge = lives.Max(watched => watched.ExitAge);

        // Exposure is Σ count × (exit^β − entry^β): a sum over the ends, with entries counted negative.
        List<double> logAges = [];
        List<double> counts = [];
        double sumOfLogFailureAges = 0;
        foreach (var watched in lives)
        {
            logAges.Add(Math.Log(watched.ExitAge / _oldestAge));
            counts.Add(watched.Life.Count);
            if (watched.Ending == VisitCause.Failure)
            {
                Failures++;
                sumOfLogFailureAges += logAges[^1];
            }

            if (watched.EntryAge > 0)
            {
                logAges.Add(Math.Log(watched.EntryAge / _oldestAge));
                counts.Add(-watched.Life.Count);
            }
        }

        var exposures = Exposures([.. logAges], [.. counts]);
        double[] logs =
        [
            .. Shapes.Zip(exposures, (shape, exposure) =>
                Failures * Math.Log(shape / exposure) + shape * sumOfLogFailureAges
            ),
        ];
        var best = TensorPrimitives.IndexOfMax<double>(logs);
        LogLikelihoods = Array.ConvertAll(logs, log => log - logs[best]);
        _shape = Shapes[best];
        _rate = Failures / exposures[best];
    }

    /// <summary>From infant mortality to sharp wear-out, a sixth apart.</summary>
    public static IReadOnlyList<double> Shapes { get; } =
    [.. Enumerable.Range(-5, 19).Select(node => Math.Exp(0.15 * node))];

    public int Failures { get; }

    /// <summary>At each shape, with the rate at its best, less the highest.</summary>
    public IReadOnlyList<double> LogLikelihoods { get; }

    /// <summary>The cumulative hazard between two ages under the best fit.</summary>
    public double HazardBetween(double fromAge, double toAge) =>
        _rate * (Math.Pow(toAge / _oldestAge, _shape) - Math.Pow(fromAge / _oldestAge, _shape));

    private static double[] Exposures(double[] logAges, double[] counts)
    {
        var powers = new double[logAges.Length];
        var exposures = new double[Shapes.Count];
        for (var node = 0; node < exposures.Length; node++)
        {
            TensorPrimitives.Multiply(logAges, Shapes[node], powers);
            VectorMath.Exp(powers, powers);
            exposures[node] = TensorPrimitives.Dot<double>(powers, counts);
        }

        return exposures;
    }
}
