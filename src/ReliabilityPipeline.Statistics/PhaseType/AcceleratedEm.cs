namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>
/// EM for a CF1 chain, sped up by the squared extrapolation of Varadhan and Roland. A leap is kept only if it gains, so
/// the likelihood never falls.
/// </summary>
internal sealed class AcceleratedEm(
    ExpectationStep expectation,
    double slowestRate,
    double fastestRate,
    PhaseChain start
)
{
    /// <summary>Leaps start short, until longer ones have proved safe. A leap of 1 is two plain EM steps.</summary>
    private const double FirstLongestLeap = 4;

    /// <summary>The limit grows by this factor after a gain at the limit, and shrinks by it after a loss.</summary>
    private const double LeapFactor = 3;

    /// <summary>A phase with less expected time is as good as never visited, and keeps its rate.</summary>
    private const double LeastTime = 1e-100;

    /// <summary>EM cannot revive a start whose chance is exactly 0.</summary>
    private const double LeastStartChance = 1e-14;

    private double _longestLeap = FirstLongestLeap;
    private PhaseExpectations _current = expectation.Run(start);

    public PhaseChain Chain { get; private set; } = start;

    public double LogLikelihood => _current.LogLikelihood;

    /// <summary>
    /// Runs until <paramref name="patience"/> cycles together gain less than <paramref name="tolerance"/>.
    /// </summary>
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

    /// <summary>
    /// The same distribution with its rates in rising order. Swapping neighbours λᵢ &gt; λᵢ₊₁ moves a share 1 − λᵢ₊₁/λᵢ
    /// of the later start forward.
    /// </summary>
    public static PhaseChain InCanonicalOrder(PhaseChain chain)
    {
        double[] initial = [.. chain.Initial];
        double[] rates = [.. chain.Rates];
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

        return new PhaseChain(initial, rates);
    }

    /// <summary>One plain step, and then a leap along the path that two plain steps trace.</summary>
    private void Cycle()
    {
        var first = Maximise(Chain, _current);
        var atFirst = expectation.Run(first);
        if (!(atFirst.LogLikelihood >= LogLikelihood))
        {
            return;
        }

        var x0 = Coordinates(Chain);
        var x1 = Coordinates(first);
        var x2 = Coordinates(Maximise(first, atFirst));
        MoveTo(first, atFirst);

        var leap = LeapLength(x0, x1, x2);
        var hasGained = TryLeapTo(FromCoordinates(Extrapolate(x0, x1, x2, leap)));
        if (!hasGained)
        {
            _longestLeap = Math.Max(1, leap / LeapFactor);
        }
        else if (leap == _longestLeap)
        {
            _longestLeap *= LeapFactor;
        }
    }

    /// <summary>‖step‖ ÷ ‖bend‖: the straighter the path, the further it can be followed.</summary>
    private double LeapLength(double[] x0, double[] x1, double[] x2)
    {
        double squaredStep = 0;
        double squaredBend = 0;
        for (var i = 0; i < x0.Length; i++)
        {
            var step = x1[i] - x0[i];
            var bend = x2[i] - 2 * x1[i] + x0[i];
            squaredStep += step * step;
            squaredBend += bend * bend;
        }

        return squaredBend > 0 ? Math.Clamp(Math.Sqrt(squaredStep / squaredBend), 1, _longestLeap) : 1;
    }

    private static double[] Extrapolate(double[] x0, double[] x1, double[] x2, double leap)
    {
        var result = new double[x0.Length];
        for (var i = 0; i < x0.Length; i++)
        {
            var step = x1[i] - x0[i];
            var bend = x2[i] - 2 * x1[i] + x0[i];
            result[i] = x0[i] + 2 * leap * step + leap * leap * bend;
        }

        return result;
    }

    /// <summary>Settles the leap with one plain step, and moves there unless that loses likelihood.</summary>
    private bool TryLeapTo(PhaseChain leapt)
    {
        var atLeapt = expectation.Run(leapt);
        if (!double.IsFinite(atLeapt.LogLikelihood))
        {
            return false;
        }

        var settled = InCanonicalOrder(Maximise(leapt, atLeapt));
        var atSettled = expectation.Run(settled);
        if (!(atSettled.LogLikelihood >= LogLikelihood))
        {
            return false;
        }

        MoveTo(settled, atSettled);
        return true;
    }

    private void MoveTo(PhaseChain chain, PhaseExpectations expected)
    {
        Chain = chain;
        _current = expected;
    }

    /// <summary>The M-step: α ∝ starts, and λ = exits ÷ time.</summary>
    private PhaseChain Maximise(PhaseChain chain, PhaseExpectations expected)
    {
        var rates = new double[chain.Rates.Length];
        for (var i = 0; i < rates.Length; i++)
        {
            var isVisited = expected.Time[i] > LeastTime && expected.Exits[i] > 0;
            rates[i] = isVisited ? expected.Exits[i] / expected.Time[i] : chain.Rates[i];
        }

        return Bounded([.. expected.Starts], rates);
    }

    /// <summary>√α and ln λ, in which no leap can make a chance or a rate negative.</summary>
    private static double[] Coordinates(PhaseChain chain)
    {
        var phases = chain.Rates.Length;
        var coordinates = new double[2 * phases];
        for (var i = 0; i < phases; i++)
        {
            coordinates[i] = Math.Sqrt(chain.Initial[i]);
            coordinates[phases + i] = Math.Log(chain.Rates[i]);
        }

        return coordinates;
    }

    private PhaseChain FromCoordinates(double[] coordinates)
    {
        var phases = coordinates.Length / 2;
        var starts = new double[phases];
        var rates = new double[phases];
        for (var i = 0; i < phases; i++)
        {
            starts[i] = coordinates[i] * coordinates[i];
            rates[i] = Math.Exp(coordinates[phases + i]);
        }

        return Bounded(starts, rates);
    }

    /// <summary>The chain takes the arrays over.</summary>
    private PhaseChain Bounded(double[] starts, double[] rates)
    {
        var total = starts.Sum();
        for (var i = 0; i < rates.Length; i++)
        {
            starts[i] = Math.Max(starts[i] / total, LeastStartChance);
            rates[i] = Math.Clamp(rates[i], slowestRate, fastestRate);
        }

        return new PhaseChain(starts, rates);
    }
}
