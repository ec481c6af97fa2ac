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

    [ThreadStatic]
    private static double[]? _forward, _sequences;

    // Rows are padded in front, so that the last phase ends a vector and "the phase before" is a load one place to the left.
    private readonly int _width = (phases / Vector512<double>.Count + 1) * Vector512<double>.Count;

    public Expectations Run(Chain chain)
    {
        var windows = ladder.For(chain.Rates.Max());
        int length = windows.Length, pad = _width - phases;
        double clock = windows.ClockRate, lastRate = chain.Rates[^1];
        if (_sequences is null || _sequences.Length < 5 * length) _sequences = new double[10 * length];
        Array.Clear(_sequences, 0, 3 * length);
        Span<double> g = _sequences.AsSpan(0, length), h = _sequences.AsSpan(length, length), unseen = _sequences.AsSpan(2 * length, length);
        Span<double> alive = _sequences.AsSpan(3 * length, length), inLast = _sequences.AsSpan(4 * length, length);
        var move = new double[_width];
        for (var i = 0; i < phases; i++) move[pad + i] = chain.Rates[i] / clock;
        if (_forward is null || _forward.Length < (length + 2) * _width) _forward = new double[2 * (length + 2) * _width];
        Array.Clear(_forward, 0, 2 * _width);
        chain.Initial.CopyTo(_forward, _width + pad);
        Forward(_forward, move, alive, inLast);

        var logLikelihood = Weigh(windows, alive, inLast, lastRate, g, h, unseen);
        if (!double.IsFinite(logLikelihood)) return new Expectations(double.NegativeInfinity, [], [], []);

        double[] staying = new double[_width], moving = new double[_width];
        var first = Backward(_forward, move, g, h, unseen, lastRate, staying, moving);
        var result = new Expectations(logLikelihood, new double[phases], new double[phases], new double[phases]);
        for (var i = 0; i < phases; i++)
        {
            result.Starts[i] = Math.Max(0, chain.Initial[i] * first[pad + i]);
            result.Time[i] = staying[pad + i] / clock;
            result.Exits[i] = move[pad + i] * moving[pad + i];
        }

        result.Exits[^1] += lastRate * System.Numerics.Tensors.TensorPrimitives.Dot<double>(h, inLast);
        return result;
    }

    /// <summary>
    /// Fills g and h. A failure within (start, end] also adds the time it ran in between, kept in <paramref name="unseen"/>;
    /// truncation is the same thing for the units that failed in (0, entry] and were never seen.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Weigh(PoissonWindows windows, Span<double> alive, Span<double> inLast, double lastRate, Span<double> g, Span<double> h, Span<double> unseen)
    {
        double total = 0;
        for (var i = 0; i < terms.Failures.Count; i++)
        {
            if (terms.Failures.Weights[i] is not (> 0 and var weight)) continue;
            var density = lastRate * windows.Failures[i].Dot(inLast);
            total += weight * Math.Log(density);
            windows.Failures[i].AddTo(h, weight / density);
        }

        for (var i = 0; i < terms.Survivors.Count; i++)
        {
            if (terms.Survivors.Weights[i] is not (> 0 and var weight)) continue;
            var survival = windows.Survivors[i].Dot(alive);
            total += weight * Math.Log(survival);
            windows.Survivors[i].AddTo(g, weight / survival);
        }

        for (var i = 0; i < terms.Entries.Count; i++)
        {
            if (terms.Entries.Weights[i] is not (> 0 and var weight)) continue;
            var survival = windows.Entries[i].Dot(alive);

            // The windows leave out 1e-10 of the Poisson mass, so a smaller survival is not to be divided by.
            if (survival < 1e-7) return double.NaN;
            total -= weight * Math.Log(survival);
            windows.Entries[i].AddTo(unseen, weight / survival);
            unseen[0] -= weight / survival;
        }

        for (var i = 0; i < terms.IntervalStarts.Count; i++)
        {
            if (terms.IntervalStarts.Weights[i] is not (> 0 and var weight)) continue;
            var chance = windows.Starts[i].Dot(alive) - windows.Ends[i].Dot(alive);
            total += weight * Math.Log(chance);
            windows.Ends[i].AddTo(unseen, weight / chance);
            windows.Starts[i].AddTo(unseen, -weight / chance);
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(double[] rows, double[] move, Span<double> alive, Span<double> inLast)
    {
        double[] arrive = [0, .. move[..^1]], stay = [.. move.Select(chance => chance > 0 ? 1 - chance : 0)];
        ref double arriving = ref arrive[0], staying = ref stay[0];
        nuint width = (nuint)_width, lanes = (nuint)Vector512<double>.Count;
        var floor = Vector512.Create(Floor);
        for (var n = 0; n < alive.Length; n++)
        {
            ref var row = ref rows[(n + 1) * _width];
            var sum = Vector512<double>.Zero;
            for (nuint i = 0; i < width; i += lanes)
            {
                var here = Vector512.LoadUnsafe(ref row, i);
                sum += here;
                var arrived = Vector512.MultiplyAddEstimate(Vector512.LoadUnsafe(ref Unsafe.Subtract(ref row, 1), i), Vector512.LoadUnsafe(ref arriving, i), floor);
                Vector512.MultiplyAddEstimate(here, Vector512.LoadUnsafe(ref staying, i), arrived).StoreUnsafe(ref row, width + i);
            }

            alive[n] = Vector512.Sum(sum);
            inLast[n] = Unsafe.Add(ref row, width - 1);
        }
    }

    /// <summary>Returns b₀, and sums aₙ[i](bₙ₊₁[i] + Eₙ) and aₙ[i](bₙ₊₁[i + 1] + Eₙ) over n, with Eₙ the unseen weight beyond n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Backward(double[] rows, double[] move, Span<double> g, Span<double> h, Span<double> unseen, double lastRate, double[] staying, double[] moving)
    {
        var backward = new double[_width + 1];
        ref double b = ref MemoryMarshal.GetArrayDataReference(backward), chance = ref move[0], stayed = ref staying[0], moved = ref moving[0];
        nuint width = (nuint)_width, lanes = (nuint)Vector512<double>.Count;
        double beyond = 0;
        for (var n = g.Length - 1; n >= 0; n--)
        {
            ref var row = ref rows[(n + 1) * _width];
            Vector512<double> extra = Vector512.Create(beyond), survivors = Vector512.Create(g[n] - unseen[n] + Floor);
            for (nuint i = 0; i < width; i += lanes)
            {
                Vector512<double> a = Vector512.LoadUnsafe(ref row, i), here = Vector512.LoadUnsafe(ref b, i), next = Vector512.LoadUnsafe(ref b, i + 1);
                Vector512.MultiplyAddEstimate(a, here + extra, Vector512.LoadUnsafe(ref stayed, i)).StoreUnsafe(ref stayed, i);
                Vector512.MultiplyAddEstimate(a, next + extra, Vector512.LoadUnsafe(ref moved, i)).StoreUnsafe(ref moved, i);
                Vector512.MultiplyAddEstimate(Vector512.LoadUnsafe(ref chance, i), next - here, here + survivors).StoreUnsafe(ref b, i);
            }

            Unsafe.Add(ref b, width - 1) += h[n] * lastRate;
            beyond += unseen[n];
        }

        return backward;
    }
}
