using System.Collections.Concurrent;
using System.Numerics.Tensors;
using MathNet.Numerics;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>Pois(n; qt) for the n that matter, starting at <paramref name="First"/>.</summary>
internal readonly record struct PoissonWindow(int First, double[] Weights)
{
    public static PoissonWindow Of(double mean, int phases)
    {
        if (mean == 0) return new PoissonWindow(0, [1]);

        // A young failure needs a jump for every phase ahead of it, however unlikely so many are.
        var spread = 6.5 * Math.Sqrt(mean) + 6;
        int mode = (int)mean, first = (int)Math.Max(0, mean - spread), last = (int)Math.Max(mean + spread, phases + 4);
        var weights = new double[last - first + 1];
        weights[mode - first] = Math.Exp(mode * Math.Log(mean) - mean - SpecialFunctions.FactorialLn(mode));
        for (var n = mode + 1; n <= last; n++) weights[n - first] = Math.Max(weights[n - 1 - first] * mean / n, 1e-100);
        for (var n = mode - 1; n >= first; n--) weights[n - first] = weights[n + 1 - first] * (n + 1) / mean;
        return new PoissonWindow(first, weights);
    }

    public double Dot(double[] sequence) => TensorPrimitives.Dot<double>(Weights, sequence.AsSpan(First, Weights.Length));

    public void AddTo(double[] sequence, double factor)
    {
        var target = sequence.AsSpan(First, Weights.Length);
        TensorPrimitives.MultiplyAdd(Weights, factor, target, target);
    }
}

/// <summary>The windows of every term of a sample at one clock rate.</summary>
internal sealed record PoissonWindows(double ClockRate, int Length, PoissonWindow[] Failures, PoissonWindow[] Survivors, PoissonWindow[] Entries, PoissonWindow[] Starts, PoissonWindow[] Ends);

/// <summary>Clock rates come from a fixed ladder, so that windows are computed once for all iterations and all resamples of a sample.</summary>
internal sealed class ClockLadder(LikelihoodTerms terms, int phases)
{
    private const double RungsPerDoubling = 3;
    private readonly ConcurrentDictionary<int, PoissonWindows> _rungs = new();

    public double OldestAge { get; } = terms.OldestAge;

    public PoissonWindows For(double fastestRate) =>
        _rungs.GetOrAdd((int)Math.Ceiling(RungsPerDoubling * Math.Log2(Math.Max(4, 1.0001 * fastestRate * OldestAge))), Build);

    private PoissonWindows Build(int rung)
    {
        var jumps = Math.Pow(2, rung / RungsPerDoubling);
        var rate = jumps / OldestAge;
        var longest = PoissonWindow.Of(jumps, phases);
        return new PoissonWindows(
            rate, longest.First + longest.Weights.Length + 1, At(terms.Failures.Ages), At(terms.Survivors.Ages), At(terms.Entries.Ages), At(terms.IntervalStarts.Ages), At(terms.IntervalEnds));

        PoissonWindow[] At(Ages ages) => [.. ages.Values.Select(age => PoissonWindow.Of(rate * age, phases))];
    }
}
