using System.Collections.Concurrent;
using System.Runtime.Intrinsics;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>
/// The windows of every term of a sample at one clock rate. They all lie within the first <paramref name="Length"/>
/// jumps.
/// </summary>
internal sealed record PoissonWindows(
    double ClockRate,
    int Length,
    PoissonWindow[] Failures,
    PoissonWindow[] Survivors,
    PoissonWindow[] Entries,
    PoissonWindow[] Starts,
    PoissonWindow[] Ends
);

/// <summary>
/// Clock rates come from a fixed ladder, so that windows are computed once for all iterations and all resamples of a
/// sample.
/// </summary>
internal sealed class ClockLadder(LikelihoodTerms terms, int phases)
{
    /// <summary>Closer rungs waste fewer jumps on a clock that is too fast, but need more sets of windows.</summary>
    private const double RungsPerDoubling = 3;

    /// <summary>The lowest rung, in jumps by the oldest age. A slower clock would hardly shorten the windows.</summary>
    private const double MinJumps = 4;

    /// <summary>Keeps the clock faster than the fastest phase, in spite of rounding.</summary>
    private const double Headroom = 1.0001;

    private readonly ConcurrentDictionary<int, PoissonWindows> _rungs = new();

    public double OldestAge { get; } = terms.OldestAge;

    /// <summary>The windows at the slowest clock that is faster than the given rate.</summary>
    public PoissonWindows For(double fastestRate)
    {
        var jumpsNeeded = Math.Max(MinJumps, Headroom * fastestRate * OldestAge);
        var rung = (int)Math.Ceiling(RungsPerDoubling * Math.Log2(jumpsNeeded));
        return _rungs.GetOrAdd(rung, Build);
    }

    private PoissonWindows Build(int rung)
    {
        var jumps = Math.Pow(2, rung / RungsPerDoubling);
        var clockRate = jumps / OldestAge;
        var longest = PoissonWindow.Of(jumps, phases);
        var length = longest.First + longest.Weights.Length + Vector512<double>.Count;

        return new PoissonWindows(
            clockRate,
            length,
            WindowsAt(terms.Failures.Ages),
            WindowsAt(terms.Survivors.Ages),
            WindowsAt(terms.Entries.Ages),
            WindowsAt(terms.IntervalStarts.Ages),
            WindowsAt(terms.IntervalEnds)
        );

        PoissonWindow[] WindowsAt(Ages ages) =>
            [.. ages.Values.Select(age => PoissonWindow.Of(clockRate * age, phases))];
    }
}
