using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>
/// The working memory of one <see cref="ExpectationStep"/>. It is cut from an array that each thread keeps from call to
/// call, so a thread can use only one at a time.
/// </summary>
internal readonly ref struct ExpectationBuffers
{
    /// <summary>The doubles in a <see cref="Vector512"/>, which also fill one cache line.</summary>
    public const int Lanes = 8;

    /// <summary>The array is made this many times the size needed, so that it is seldom replaced.</summary>
    private const int Headroom = 2;

    [ThreadStatic]
    private static double[]? _scratch;

    /// <param name="width">The number of phases, padded to whole vectors.</param>
    /// <param name="jumps">The number of clock jumps that the passes cover.</param>
    /// <param name="terms">The number of likelihood terms.</param>
    public ExpectationBuffers(int width, int jumps, int terms)
    {
        var free = Scratch(4 * width + 5 * jumps + (jumps + 1) * width + terms);

        // Everything up to and including the first forward row starts at 0. The rest is written before it is read.
        free[..(5 * width + 3 * jumps)].Clear();

        Move = Take(ref free, width);
        Staying = Take(ref free, width);
        Moving = Take(ref free, width);
        Backward = Take(ref free, width);
        SurvivorWeights = Take(ref free, jumps);
        FailureWeights = Take(ref free, jumps);
        UnseenWeights = Take(ref free, jumps);
        Forward = Take(ref free, (jumps + 1) * width);
        Alive = Take(ref free, jumps);
        InLast = Take(ref free, jumps);
        Chances = free;
    }

    /// <summary>By phase: λ/q, the chance of moving on at a jump.</summary>
    public Span<double> Move { get; }

    /// <summary>By phase: the expected number of jumps spent in it.</summary>
    public Span<double> Staying { get; }

    /// <summary>By phase: the expected number of moves to the next phase, divided by <see cref="Move"/>.</summary>
    public Span<double> Moving { get; }

    /// <summary>By phase: bₙ, for the jump that the backward pass has reached.</summary>
    public Span<double> Backward { get; }

    /// <summary>By jump: gₙ.</summary>
    public Span<double> SurvivorWeights { get; }

    /// <summary>By jump: hₙ.</summary>
    public Span<double> FailureWeights { get; }

    /// <summary>By jump: the weight of failures that nobody saw happen, within an interval or before entry.</summary>
    public Span<double> UnseenWeights { get; }

    /// <summary>aₙ: a row of phases for each jump.</summary>
    public Span<double> Forward { get; }

    /// <summary>By jump: the chance of being in any phase.</summary>
    public Span<double> Alive { get; }

    /// <summary>By jump: the chance of being in the last phase.</summary>
    public Span<double> InLast { get; }

    /// <summary>Room for the chance of each term.</summary>
    public Span<double> Chances { get; }

    /// <summary>It starts on a cache line, so that no vector straddles two.</summary>
    private static Span<double> Scratch(int size)
    {
        if (_scratch is null || _scratch.Length < size + Lanes)
        {
            _scratch = GC.AllocateArray<double>(Headroom * size, pinned: true);
        }

        var address = Marshal.UnsafeAddrOfPinnedArrayElement(_scratch, 0);
        var untilCacheLine = (int)((-address / sizeof(double)) & (Lanes - 1));
        return _scratch.AsSpan(untilCacheLine);
    }

    private static Span<double> Take(scoped ref Span<double> free, int count)
    {
        var taken = free[..count];
        free = free[count..];
        return taken;
    }
}
