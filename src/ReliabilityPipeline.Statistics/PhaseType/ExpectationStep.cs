using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>
/// The log-likelihood of a chain, and for each phase the expected starts, time spent and exits given the data.
/// </summary>
internal sealed record PhaseExpectations(double LogLikelihood, double[] Starts, double[] Time, double[] Exits);

/// <summary>
/// The E-step by uniformisation, in one forward and one backward pass whatever the number of rows. With P = I + T/q,
/// aₙ = αPⁿ and bₙ = gₙ1 + hₙξ + P bₙ₊₁, where g and h sum the rows' Poisson weights over S and over f.
/// </summary>
internal sealed class ExpectationStep(LikelihoodTerms terms, ClockLadder ladder, int phases)
{
    /// <summary>Added to every state so that none becomes subnormal, which is a hundred times slower.</summary>
    private const double Floor = 1e-150;

    /// <summary>
    /// The windows leave out 1e-10 of the Poisson mass, so a much smaller survival is not to be divided by.
    /// </summary>
    private const double LeastSurvivalAtEntry = 1e-7;

    private const int Lanes = ExpectationBuffers.Lanes;

    /// <summary>The vectors that hold one value for each phase.</summary>
    private readonly int _vectors = (phases + Lanes - 1) / Lanes;

    /// <summary>Where the chain cannot explain some term, the log-likelihood is −∞ and the rest is empty.</summary>
    public PhaseExpectations Run(PhaseChain chain)
    {
        var windows = ladder.For(chain.Rates.Max());
        var lastRate = chain.Rates[^1];
        var buffers = new ExpectationBuffers(_vectors * Lanes, windows.Length, terms.Count);
        for (var phase = 0; phase < phases; phase++)
        {
            var place = Place(phase);
            buffers.Move[place] = chain.Rates[phase] / windows.ClockRate;
            buffers.Forward[place] = chain.Initial[phase];
        }

        ForwardPass(buffers);
        var logLikelihood = WeighAllTerms(windows, lastRate, buffers);
        if (!double.IsFinite(logLikelihood))
        {
            return new PhaseExpectations(double.NegativeInfinity, [], [], []);
        }

        BackwardPass(buffers, lastRate);
        return Collect(chain, logLikelihood, windows.ClockRate, buffers);
    }

    /// <summary>Returns the log-likelihood, and fills in the weights of each jump.</summary>
    private double WeighAllTerms(PoissonWindows windows, double lastRate, in ExpectationBuffers buffers)
    {
        var alive = buffers.Alive;
        var unseen = buffers.UnseenWeights;
        var chances = buffers.Chances;

        var ofFailures = Weigh(
            terms.Failures,
            windows.Failures,
            buffers.InLast,
            buffers.FailureWeights,
            chances,
            factor: lastRate
        );
        var ofSurvivors = Weigh(terms.Survivors, windows.Survivors, alive, buffers.SurvivorWeights, chances);

        // Truncation adds the time run by the units that failed in (0, entry] and were never seen.
        var ofEntries = Weigh(terms.Entries, windows.Entries, alive, unseen, chances, least: LeastSurvivalAtEntry);
        unseen[0] -= TensorPrimitives.Sum<double>(unseen);

        // In the same way, a failure within (start, end] adds the time that it ran in between.
        var ofIntervals = Weigh(
            terms.IntervalStarts,
            windows.Ends,
            alive,
            unseen,
            chances,
            factor: -1,
            subtracted: windows.Starts
        );

        return ofFailures + ofSurvivors - ofEntries + ofIntervals;
    }

    /// <summary>
    /// For one kind of term, whose chance is factor × (window − subtracted window) · sequence: returns
    /// Σ weight × ln chance, and adds the windows times weight ÷ chance to <paramref name="sums"/>.
    /// NaN unless every chance is above <paramref name="least"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Weigh(
        WeightedAges rows,
        PoissonWindow[] windows,
        Span<double> sequence,
        Span<double> sums,
        Span<double> roomForChances,
        double factor = 1,
        PoissonWindow[]? subtracted = null,
        double least = 0
    )
    {
        var weights = rows.Weights;
        if (weights.Length == 0)
        {
            return 0;
        }

        var chances = roomForChances[..weights.Length];
        for (var i = 0; i < weights.Length; i++)
        {
            if (weights[i] > 0)
            {
                var toSubtract = subtracted is null ? 0 : subtracted[i].Dot(sequence);
                chances[i] = factor * (windows[i].Dot(sequence) - toSubtract);
            }
            else
            {
                chances[i] = 1;
            }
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

        VectorMath.Log(chances, chances);
        return TensorPrimitives.Dot<double>(chances, weights);
    }

    /// <summary>Fills in aₙ for every jump n, with its sum and its last phase.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ForwardPass(in ExpectationBuffers buffers)
    {
        var rows = Vectors(buffers.Forward);
        var move = Vectors(buffers.Move);
        var alive = buffers.Alive;
        var inLast = buffers.InLast;
        var floor = Vector512.Create(Floor);

        // The last vector, which is the only one up to eight phases, stays in a register from jump to jump.
        var last = move.Length - 1;
        var (inLastVector, moveOfLast) = (rows[last], move[last]);
        for (var n = 0; n < alive.Length; n++)
        {
            var row = rows.Slice(n * move.Length, move.Length);
            var next = rows.Slice((n + 1) * move.Length, move.Length);
            var sum = Vector512<double>.Zero;

            // What leaves the last vector enters the first, one lane up. An index past the lanes gives 0.
            var leavingLast = inLastVector * moveOfLast;
            var arriving = Vector512.Shuffle(leavingLast, Vector512.Create(Lanes, 0, 1, 2, 3, 4, 5, 6L));
            for (var k = 0; k < last; k++)
            {
                // The padding never moves, and must not collect the floor.
                var leaving = row[k] * move[k];
                next[k] = row[k] - leaving + move[k] * floor + arriving;
                sum += row[k];
                arriving = leaving;
            }

            alive[n] = Vector512.Sum(sum + inLastVector);
            inLast[n] = inLastVector[Lanes - 1];
            inLastVector = inLastVector - leavingLast + moveOfLast * floor + arriving;
            next[last] = inLastVector;
        }
    }

    /// <summary>
    /// Leaves b₀ in the buffers, and sums aₙ[i](bₙ₊₁[i] + Eₙ) and aₙ[i](bₙ₊₁[i + 1] + Eₙ) over n, with Eₙ the unseen
    /// weight beyond n.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BackwardPass(in ExpectationBuffers buffers, double lastRate)
    {
        var rows = Vectors(buffers.Forward);
        var move = Vectors(buffers.Move);
        var staying = Vectors(buffers.Staying);
        var moving = Vectors(buffers.Moving);
        var b = Vectors(buffers.Backward);
        var g = buffers.SurvivorWeights;
        var h = buffers.FailureWeights;
        var unseen = buffers.UnseenWeights;
        var exit = Vector512.Create(0, 0, 0, 0, 0, 0, 0, lastRate);

        double unseenBeyond = 0;

        // Here the first vector stays in registers.
        var (bOfFirst, moveOfFirst) = (b[0], move[0]);
        var (stayingInFirst, movingInFirst) = (staying[0], moving[0]);
        for (var n = g.Length - 1; n >= 0; n--)
        {
            var row = rows.Slice(n * move.Length, move.Length);
            var extra = Vector512.Create(unseenBeyond);
            var survivors = Vector512.Create(g[n] - unseen[n] + Floor);

            // Only the last vector holds the exit. Its next phases are in the first vector, one lane up.
            var gained = survivors + h[n] * exit;
            var next = Vector512.Shuffle(bOfFirst, Vector512.Create(1, 2, 3, 4, 5, 6, 7L, Lanes));
            for (var k = move.Length - 1; k > 0; k--)
            {
                var here = b[k];
                staying[k] = Vector512.MultiplyAddEstimate(row[k], here + extra, staying[k]);
                moving[k] = Vector512.MultiplyAddEstimate(row[k], next + extra, moving[k]);
                b[k] = Vector512.MultiplyAddEstimate(move[k], next - here, here + gained);
                next = here;
                gained = survivors;
            }

            stayingInFirst = Vector512.MultiplyAddEstimate(row[0], bOfFirst + extra, stayingInFirst);
            movingInFirst = Vector512.MultiplyAddEstimate(row[0], next + extra, movingInFirst);
            bOfFirst = Vector512.MultiplyAddEstimate(moveOfFirst, next - bOfFirst, bOfFirst + gained);
            unseenBeyond += unseen[n];
        }

        (b[0], staying[0], moving[0]) = (bOfFirst, stayingInFirst, movingInFirst);
    }

    private PhaseExpectations Collect(
        PhaseChain chain,
        double logLikelihood,
        double clockRate,
        in ExpectationBuffers buffers
    )
    {
        var starts = new double[phases];
        var time = new double[phases];
        var exits = new double[phases];
        for (var phase = 0; phase < phases; phase++)
        {
            var place = Place(phase);
            starts[phase] = Math.Max(0, chain.Initial[phase] * buffers.Backward[place]);
            time[phase] = buffers.Staying[place] / clockRate;
            exits[phase] = buffers.Move[place] * buffers.Moving[place];
        }

        // The exact failures are exits from the last phase.
        exits[^1] += chain.Rates[^1] * TensorPrimitives.Dot<double>(buffers.FailureWeights, buffers.InLast);
        return new PhaseExpectations(logLikelihood, starts, time, exits);
    }

    /// <summary>
    /// Neighbouring phases take the same lane of neighbouring vectors, so a step shifts lanes only once. Padding comes
    /// first, which puts the last phase in the last lane of the last vector.
    /// </summary>
    private int Place(int phase)
    {
        var padding = _vectors * Lanes - phases;
        var (lane, vector) = Math.DivRem(padding + phase, _vectors);
        return vector * Lanes + lane;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector512<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values);
}
