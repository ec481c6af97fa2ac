using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>
/// Pois(n; qt) for the n that matter, in whole vectors from <paramref name="First"/>. Windows that overlap share vector
/// boundaries, so the processor can forward one's stores to the next.
/// </summary>
internal readonly record struct PoissonWindow(int First, double[] Weights)
{
    /// <summary>This many standard deviations to each side leave out about 1e-10 of the mass.</summary>
    private const double Deviations = 6.5;

    /// <summary>A few jumps more, for the long upper tail at a small mean.</summary>
    private const int SpareJumps = 4;

    /// <summary>Keeps the far weights from becoming subnormal, or 0.</summary>
    private const double LeastWeight = 1e-100;

    public static PoissonWindow Of(double mean, int phases)
    {
        var lanes = Vector512<double>.Count;
        if (mean == 0)
        {
            return new PoissonWindow(0, [1, .. new double[lanes - 1]]);
        }

        var spread = Deviations * Math.Sqrt(mean) + SpareJumps;
        var lowest = (int)Math.Max(0, mean - spread);
        var first = lowest - lowest % lanes;

        // A young failure needs a jump for every phase ahead of it, however unlikely so many are.
        var last = (int)Math.Max(mean + spread, phases + SpareJumps);
        var vectors = (last - first) / lanes + 1;
        var weights = new double[vectors * lanes];

        // Outwards from the mode, by the ratio of neighbouring chances.
        var mode = (int)mean;
        weights[mode - first] = Math.Exp(mode * Math.Log(mean) - mean - SpecialFunctions.FactorialLn(mode));
        for (var n = mode + 1; n <= last; n++)
        {
            weights[n - first] = Math.Max(weights[n - 1 - first] * mean / n, LeastWeight);
        }

        for (var n = mode - 1; n >= first; n--)
        {
            weights[n - first] = weights[n + 1 - first] * (n + 1) / mean;
        }

        return new PoissonWindow(first, weights);
    }

    /// <summary>
    /// Σ Pois(n) × sequence[n]. Windows are a few vectors long, so a library call would cost more than the arithmetic.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Span<double> sequence)
    {
        var weights = Vectors(Weights, 0);
        var values = Vectors(sequence, First);
        var sum = Vector512<double>.Zero;
        for (var i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * values[i];
        }

        return Vector512.Sum(sum);
    }

    /// <summary>Adds Pois(n) × factor to each sequence[n].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<double> sequence, double factor)
    {
        var weights = Vectors(Weights, 0);
        var values = Vectors(sequence, First);
        for (var i = 0; i < weights.Length; i++)
        {
            values[i] += weights[i] * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector512<double>> Vectors(Span<double> values, int from) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values.Slice(from, Weights.Length));
}
