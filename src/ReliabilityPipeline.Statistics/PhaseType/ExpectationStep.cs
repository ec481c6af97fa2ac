using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Statistics.PhaseType;

internal sealed record Chain(double[] Initial, double[] Rates);

/// <summary>The log-likelihood of a chain, and for each phase the expected starts, time spent and exits given the data.</summary>
internal sealed record Expectations(double LogLikelihood, double[] Starts, double[] Time, double[] Exits);

/// <summary>
/// The E-step by uniformisation, in one forward and one backward pass whatever the number of rows. With P = I + T/q,
/// aₙ = αPⁿ and bₙ = gₙ1 + hₙξ + P bₙ₊₁, where g and h sum the rows' Poisson weights over S and over f.
/// Each thread keeps its buffers from call to call.
/// </summary>
internal sealed class ExpectationStep(LikelihoodTerms terms, ClockLadder ladder, int phases)
{
    /// <summary>Added to every state so that none becomes subnormal, which is a hundred times slower.</summary>
    private const double Floor = 1e-150;

    private const int Lanes = 8;

    [ThreadStatic]
    private static double[]? _scratch;

    /// <summary>The vectors that hold one value for each phase.</summary>
    private readonly int _vectors = (phases + Lanes - 1) / Lanes;

    public Expectations Run(Chain chain)
    {
        var windows = ladder.For(chain.Rates.Max());
        int length = windows.Length,
            width = _vectors * Lanes;
        double clock = windows.ClockRate,
            lastRate = chain.Rates[^1];
        var free = Scratch(4 * width + 5 * length + (length + 1) * width + terms.Count);
        free[..(5 * width + 3 * length)].Clear();
        Span<double> move = Take(ref free, width),
            staying = Take(ref free, width),
            moving = Take(ref free, width),
            backward = Take(ref free, width);
        Span<double> g = Take(ref free, length),
            h = Take(ref free, length),
            unseen = Take(ref free, length);
        Span<double> forward = Take(ref free, (length + 1) * width),
            alive = Take(ref free, length),
            inLast = Take(ref free, length);
        for (var i = 0; i < phases; i++)
        {
            (move[Place(i)], forward[Place(i)]) = (chain.Rates[i] / clock, chain.Initial[i]);
        }

        Forward(Vectors(forward), Vectors(move), alive, inLast);

        // A failure within (start, end] also adds the time that it ran in between, kept in `unseen`. Truncation is the same thing
        // for the units that failed in (0, entry] and were never seen.
        var logLikelihood =
            Weigh(terms.Failures, windows.Failures, null, inLast, lastRate, h, free)
            + Weigh(terms.Survivors, windows.Survivors, null, alive, 1, g, free);

        // The windows leave out 1e-10 of the Poisson mass, so a much smaller survival is not to be divided by.
        logLikelihood -= Weigh(terms.Entries, windows.Entries, null, alive, 1, unseen, free, least: 1e-7);
        unseen[0] -= TensorPrimitives.Sum<double>(unseen);
        logLikelihood += Weigh(terms.IntervalStarts, windows.Ends, windows.Starts, alive, -1, unseen, free);
        if (!double.IsFinite(logLikelihood))
        {
            return new Expectations(double.NegativeInfinity, [], [], []);
        }

        Backward(
            Vectors(forward),
            Vectors(move),
            g,
            h,
            unseen,
            lastRate,
            Vectors(backward),
            Vectors(staying),
            Vectors(moving)
        );
        var result = new Expectations(logLikelihood, new double[phases], new double[phases], new double[phases]);
        for (var i = 0; i < phases; i++)
        {
            var place = Place(i);
            (result.Starts[i], result.Time[i], result.Exits[i]) = (
                Math.Max(0, chain.Initial[i] * backward[place]),
                staying[place] / clock,
                move[place] * moving[place]
            );
        }

        result.Exits[^1] += lastRate * TensorPrimitives.Dot<double>(h, inLast);
        return result;
    }

    /// <summary>It starts on a cache line, so that no vector straddles two.</summary>
    private static Span<double> Scratch(int size)
    {
        if (_scratch is null || _scratch.Length < size + Lanes)
        {
            _scratch = GC.AllocateArray<double>(2 * size, pinned: true);
        }

        return _scratch.AsSpan(
            (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_scratch, 0) / sizeof(double) & (Lanes - 1))
        );
    }

    private static Span<double> Take(scoped ref Span<double> free, int count)
    {
        var taken = free[..count];
        free = free[count..];
        return taken;
    }

    private static Span<Vector512<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values);

    /// <summary>
    /// For one kind of term, whose chance is factor × (window − subtracted window) · sequence: returns Σ weight × ln chance, and adds
    /// the windows times weight ÷ chance to <paramref name="sums"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Weigh(
        WeightedAges rows,
        PoissonWindow[] windows,
        PoissonWindow[]? subtracted,
        Span<double> sequence,
        double factor,
        Span<double> sums,
        Span<double> free,
        double least = 0
    )
    {
        var weights = rows.Weights;
        if (weights.Length == 0)
        {
            return 0;
        }

        var chances = free[..weights.Length];
        for (var i = 0; i < weights.Length; i++)
        {
            chances[i] =
                weights[i] > 0
                    ? factor * (windows[i].Dot(sequence) - (subtracted is null ? 0 : subtracted[i].Dot(sequence)))
                    : 1;
        }

        for (var i = 0; i < weights.Length; i++)
        {
            if (!(weights[i] > 0))
            {
                continue;
            }

            if (!(chances[i] > least))
            {
                return double.NaN;
            }

            windows[i].AddTo(sums, weights[i] / chances[i]);
            subtracted?[i].AddTo(sums, -weights[i] / chances[i]);
        }

        TensorPrimitives.Log(chances, chances);
        return TensorPrimitives.Dot<double>(chances, weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward(
        Span<Vector512<double>> rows,
        Span<Vector512<double>> move,
        Span<double> alive,
        Span<double> inLast
    )
    {
        var floor = Vector512.Create(Floor);
        for (var n = 0; n < alive.Length; n++)
        {
            Span<Vector512<double>> row = rows.Slice(n * move.Length, move.Length),
                next = rows.Slice((n + 1) * move.Length, move.Length);
            var sum = Vector512<double>.Zero;
            var arriving = Vector512.Shuffle(row[^1] * move[^1], Vector512.Create(Lanes, 0, 1, 2, 3, 4, 5, 6L));
            for (var k = 0; k < move.Length; k++)
            {
                // The padding never moves, and must not collect the floor.
                var leaving = row[k] * move[k];
                next[k] = row[k] - leaving + Vector512.MultiplyAddEstimate(move[k], floor, arriving);
                (sum, arriving) = (sum + row[k], leaving);
            }

            (alive[n], inLast[n]) = (Vector512.Sum(sum), row[^1][Lanes - 1]);
        }
    }

    /// <summary>Leaves b₀ in <paramref name="b"/>, and sums aₙ[i](bₙ₊₁[i] + Eₙ) and aₙ[i](bₙ₊₁[i + 1] + Eₙ) over n, with Eₙ the unseen weight beyond n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward(
        Span<Vector512<double>> rows,
        Span<Vector512<double>> move,
        Span<double> g,
        Span<double> h,
        Span<double> unseen,
        double lastRate,
        Span<Vector512<double>> b,
        Span<Vector512<double>> staying,
        Span<Vector512<double>> moving
    )
    {
        var exit = Vector512.Create(0, 0, 0, 0, 0, 0, 0, lastRate);
        double beyond = 0;
        for (var n = g.Length - 1; n >= 0; n--)
        {
            var row = rows.Slice(n * move.Length, move.Length);
            Vector512<double> extra = Vector512.Create(beyond),
                survivors = Vector512.Create(g[n] - unseen[n] + Floor),
                gained = survivors + h[n] * exit;
            var next = Vector512.Shuffle(b[0], Vector512.Create(1, 2, 3, 4, 5, 6, 7L, Lanes));
            for (var k = move.Length - 1; k >= 0; k--)
            {
                var here = b[k];
                staying[k] = Vector512.MultiplyAddEstimate(row[k], here + extra, staying[k]);
                moving[k] = Vector512.MultiplyAddEstimate(row[k], next + extra, moving[k]);
                b[k] = Vector512.MultiplyAddEstimate(move[k], next - here, here + gained);
                (next, gained) = (here, survivors);
            }

            beyond += unseen[n];
        }
    }

    /// <summary>
    /// Neighbouring phases take the same lane of neighbouring vectors, so a step shifts lanes only once. Padding comes first, which
    /// puts the last phase in the last lane of the last vector.
    /// </summary>
    private int Place(int phase)
    {
        var (lane, vector) = Math.DivRem(_vectors * Lanes - phases + phase, _vectors);
        return vector * Lanes + lane;
    }
}
