using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>Pois(n; qt) for the n that matter, in whole vectors from <paramref name="First"/>. Windows that overlap share vector boundaries, so the processor can forward one's stores to the next.</summary>
internal readonly record struct PoissonWindow(int First, double[] Weights)
{
    public static PoissonWindow Of(double mean, int phases)
    {
        if (mean == 0)
        {
            return new PoissonWindow(0, [1, .. new double[Vector512<double>.Count - 1]]);
        }

        // A young failure needs a jump for every phase ahead of it, however unlikely so many are.
        var spread = 6.5 * Math.Sqrt(mean) + 4;
        int mode = (int)mean,
            first = (int)Math.Max(0, mean - spread) & -Vector512<double>.Count,
            last = (int)Math.Max(mean + spread, phases + 4);
        var weights = new double[((last - first) / Vector512<double>.Count + 1) * Vector512<double>.Count];
        weights[mode - first] = Math.Exp(mode * Math.Log(mean) - mean - SpecialFunctions.FactorialLn(mode));
        for (var n = mode + 1; n <= last; n++)
        {
            weights[n - first] = Math.Max(weights[n - 1 - first] * mean / n, 1e-100);
        }

        for (var n = mode - 1; n >= first; n--)
        {
            weights[n - first] = weights[n + 1 - first] * (n + 1) / mean;
        }

        return new PoissonWindow(first, weights);
    }

    // Windows are a few vectors long, so a library call would cost more than the arithmetic.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Span<double> sequence)
    {
        Span<Vector512<double>> weights = Vectors(Weights, 0),
            values = Vectors(sequence, First);
        var sum = Vector512<double>.Zero;
        for (var i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * values[i];
        }

        return Vector512.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<double> sequence, double factor)
    {
        Span<Vector512<double>> weights = Vectors(Weights, 0),
            values = Vectors(sequence, First);
        for (var i = 0; i < weights.Length; i++)
        {
            values[i] += weights[i] * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector512<double>> Vectors(Span<double> values, int from) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values.Slice(from, Weights.Length));
}

/// <summary>The windows of every term of a sample at one clock rate.</summary>
internal sealed record PoissonWindows(
    double ClockRate,
    int Length,
    PoissonWindow[] Failures,
    PoissonWindow[] Survivors,
    PoissonWindow[] Entries,
    PoissonWindow[] Starts,
    PoissonWindow[] Ends
);

/// <summary>Clock rates come from a fixed ladder, so that windows are computed once for all iterations and all resamples of a sample.</summary>
internal sealed class ClockLadder(LikelihoodTerms terms, int phases)
{
    private const double RungsPerDoubling = 3;
    private readonly ConcurrentDictionary<int, PoissonWindows> _rungs = new();

    public double OldestAge { get; } = terms.OldestAge;

    public PoissonWindows For(double fastestRate) =>
        _rungs.GetOrAdd(
            (int)Math.Ceiling(RungsPerDoubling * Math.Log2(Math.Max(4, 1.0001 * fastestRate * OldestAge))),
            Build
        );

    private PoissonWindows Build(int rung)
    {
        var jumps = Math.Pow(2, rung / RungsPerDoubling);
        var rate = jumps / OldestAge;
        var longest = PoissonWindow.Of(jumps, phases);
        return new PoissonWindows(
            rate,
            longest.First + longest.Weights.Length + Vector512<double>.Count,
            At(terms.Failures.Ages),
            At(terms.Survivors.Ages),
            At(terms.Entries.Ages),
            At(terms.IntervalStarts.Ages),
            At(terms.IntervalEnds)
        );

        PoissonWindow[] At(Ages ages) => [.. ages.Values.Select(age => PoissonWindow.Of(rate * age, phases))];
    }
}
