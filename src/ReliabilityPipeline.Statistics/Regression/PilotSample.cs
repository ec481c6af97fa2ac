using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>A large sample is first fitted on a part of its rows, which leaves the whole only the last steps.</summary>
internal static class PilotSample
{
    /// <summary>A prime, so that it does not fall in step with a design that repeats.</summary>
    private const int Stride = 31;

    /// <summary>Below this, the whole sample is quick enough.</summary>
    private const int FewestRows = 50_000;

    /// <summary>A standardised coefficient beyond this is running off, as that of a level with no failures does.</summary>
    private const double LargestSoundChange = 5;

    /// <summary>Null if the sample needs no pilot.</summary>
    public static int? StrideFor(Lifetime[] lives) => lives.Length >= FewestRows ? Stride : null;

    public static Maximum Maximise(OnePassObjective whole, OnePassObjective? pilot, double[] start)
    {
        if (pilot?.Maximise(start) is not { Converged: true } first)
        {
            return whole.Maximise(start);
        }

        var isSound = first.Point.Zip(start, (to, from) => Math.Abs(to - from)).Max() < LargestSoundChange;
        return whole.Maximise(isSound ? first.Point : start);
    }
}
