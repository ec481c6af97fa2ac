namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Page's CUSUM for a failure rate ρ times the reference's, allowing for the reference's own error: the sum is the log
/// Bayes factor of the counts since it was last 0. Where the reference is well known that is Σ O ln ρ − (ρ − 1)E; at an
/// age never seen before it is little evidence.
/// </summary>
internal sealed class RateCusum(double ratio, double threshold, int bands, double smoothness)
{
    /// <summary>A band with this many failures is frozen for good, so that a slow drift is not absorbed.</summary>
    private const double FrozenAt = 100;

    private const double RecoveryThreshold = 5;
    private readonly BandCalibration _before = new(bands, smoothness);
    private readonly double[] _observed = new double[bands],
        _expected = new double[bands];
    private double _recovery;

    public double Sum { get; private set; }

    /// <summary>The first period of the present excursion.</summary>
    public int Start { get; private set; } = 1;

    /// <summary>The period in which the threshold was passed; null while in control.</summary>
    public int? AlarmAt { get; private set; }

    public int Alarms { get; private set; }

    /// <summary>The expected failures, corrected by what each band showed before the present excursion.</summary>
    public double Calibrated(double[] expected) =>
        expected.Zip(_before.Factors, (count, factor) => count * factor).Sum();

    public RateRatio Compare(double[] observed, double[] expected)
    {
        var total = Calibrated(expected);
        return RateRatio.Of(
            observed.Sum(),
            total,
            expected
                .Select((count, band) => Math.Pow(count * _before.Factors[band] / total, 2) / _before.Worth[band])
                .Sum()
        );
    }

    /// <param name="learns">
    /// False while the rate seems to have moved the other way, as those periods are not normal.
    /// </param>
    public void Add(int period, double[] observed, double[] expected, bool learns)
    {
        for (var band = 0; band < bands; band++)
        {
            (_observed[band], _expected[band]) = (_observed[band] + observed[band], _expected[band] + expected[band]);
        }

        Sum =
            period == 0
                ? 0
                : _before.LogEvidence(_observed, _expected, ratio) - _before.LogEvidence(_observed, _expected, 1);
        if (AlarmAt is not null)
        {
            // The same test in reverse tells when the rate is normal again.
            _recovery = Math.Max(0, _recovery - observed.Sum() * Math.Log(ratio) + (ratio - 1) * Calibrated(expected));
            if (_recovery >= RecoveryThreshold)
            {
                Restart(period, learns: false);
            }
        }
        else if (Sum >= threshold)
        {
            (AlarmAt, Alarms) = (period, Alarms + 1);
        }
        else if (Sum <= 0)
        {
            Restart(period, learns);
        }
    }

    private void Restart(int period, bool learns)
    {
        if (learns)
        {
            _before.Learn(_observed, _expected, FrozenAt);
        }

        Array.Clear(_observed);
        Array.Clear(_expected);
        (Sum, Start, AlarmAt, _recovery) = (0, period + 1, null, 0);
    }
}
