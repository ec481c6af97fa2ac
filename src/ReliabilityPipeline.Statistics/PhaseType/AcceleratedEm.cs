namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>
/// EM for a CF1 chain, sped up by the squared extrapolation of Varadhan and Roland. A leap is kept only if it gains, so
/// the likelihood never falls.
/// </summary>
internal sealed class AcceleratedEm(ExpectationStep expectation, double slowestRate, double fastestRate, Chain start)
{
    private double _longestLeap = 4;

    public Chain Chain { get; private set; } = start;

    public double LogLikelihood => Current.LogLikelihood;

    private Expectations Current { get; set; } = expectation.Run(start);

    /// <summary>Runs until <paramref name="patience"/> cycles together gain less than <paramref name="tolerance"/>.</summary>
    public AcceleratedEm Run(int maxCycles, int patience, double tolerance, CancellationToken cancellation)
    {
        var earlier = LogLikelihood;
        for (var cycle = 1; cycle <= maxCycles && double.IsFinite(LogLikelihood); cycle++)
        {
            cancellation.ThrowIfCancellationRequested();
            Cycle();
            if (cycle % patience != 0)
            {
                continue;
            }

            if (LogLikelihood - earlier < tolerance)
            {
                break;
            }

            earlier = LogLikelihood;
        }

        return this;
    }

    /// <summary>The same distribution with its rates in rising order. Swapping neighbours λᵢ &gt; λᵢ₊₁ moves a share 1 − λᵢ₊₁/λᵢ of the later start forward.</summary>
    public static Chain InCanonicalOrder(Chain chain)
    {
        double[] initial = [.. chain.Initial],
            rates = [.. chain.Rates];
        for (var next = 1; next < rates.Length; next++)
        {
            for (var i = next - 1; i >= 0 && rates[i] > rates[i + 1]; i--)
            {
                var kept = rates[i + 1] / rates[i];
                initial[i] += (1 - kept) * initial[i + 1];
                initial[i + 1] *= kept;
                (rates[i], rates[i + 1]) = (rates[i + 1], rates[i]);
            }
        }

        return new Chain(initial, rates);
    }

    private void Cycle()
    {
        var first = Maximise(Chain, Current);
        var atFirst = expectation.Run(first);
        if (!(atFirst.LogLikelihood >= LogLikelihood))
        {
            return;
        }

        double[] x0 = Coordinates(Chain),
            x1 = Coordinates(first),
            x2 = Coordinates(Maximise(first, atFirst));
        double step = 0,
            bend = 0;
        for (var i = 0; i < x0.Length; i++)
        {
            step += (x1[i] - x0[i]) * (x1[i] - x0[i]);
            bend += (x2[i] - 2 * x1[i] + x0[i]) * (x2[i] - 2 * x1[i] + x0[i]);
        }

        var leap = bend > 0 ? Math.Clamp(Math.Sqrt(step / bend), 1, _longestLeap) : 1;
        var leapt = FromCoordinates([
            .. x0.Select((x, i) => x + 2 * leap * (x1[i] - x) + leap * leap * (x2[i] - 2 * x1[i] + x)),
        ]);
        var atLeapt = expectation.Run(leapt);
        (Chain, Current) = (first, atFirst);
        if (double.IsFinite(atLeapt.LogLikelihood))
        {
            var settled = InCanonicalOrder(Maximise(leapt, atLeapt));
            var atSettled = expectation.Run(settled);
            if (atSettled.LogLikelihood >= LogLikelihood)
            {
                (Chain, Current) = (settled, atSettled);
                if (leap == _longestLeap)
                {
                    _longestLeap *= 3;
                }

                return;
            }
        }

        _longestLeap = Math.Max(1, leap / 3);
    }

    /// <summary>The M-step: α ∝ starts, and λ = exits ÷ time.</summary>
    private Chain Maximise(Chain chain, Expectations expected) =>
        Bounded(
            expected.Starts,
            [
                .. chain.Rates.Select(
                    (rate, i) =>
                        expected.Time[i] > 1e-100 && expected.Exits[i] > 0 ? expected.Exits[i] / expected.Time[i] : rate
                ),
            ]
        );

    private static double[] Coordinates(Chain chain) =>
        [.. chain.Initial.Select(Math.Sqrt), .. chain.Rates.Select(rate => Math.Log(rate))];

    private Chain FromCoordinates(double[] x) =>
        Bounded([.. x[..(x.Length / 2)].Select(root => root * root)], [.. x[(x.Length / 2)..].Select(Math.Exp)]);

    // EM cannot revive a start whose chance is exactly 0.
    private Chain Bounded(double[] starts, double[] rates)
    {
        var total = starts.Sum();
        return new Chain(
            [.. starts.Select(start => Math.Max(start / total, 1e-14))],
            [.. rates.Select(rate => Math.Clamp(rate, slowestRate, fastestRate))]
        );
    }
}
