namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Page's CUSUM for a failure rate ρ times the reference's, allowing for the reference's own error. In each band of age the
/// true rate is the reference's times an unknown factor, Gamma(a, a), which the failures before the change pin down:
/// S = Σ O ln ρ − (a + O₀ + O) ln[(a + E₀ + ρE) ÷ (a + E₀ + E)]. With E₀ large this is O ln ρ − (ρ − 1)E.
/// An age never seen before is then next to no evidence, whatever the reference guessed there.
/// </summary>
internal sealed class RateCusum(double ratio, double threshold, int bands)
{
    /// <summary>The failures that the reference's own guess is worth in a band.</summary>
    public const double PriorFailures = 2;

    /// <summary>A band with this many failures is frozen for good, so that a slow drift is not absorbed.</summary>
    private const double FrozenAt = 150;

    private const double RecoveryThreshold = 5;
    private readonly double[] _observedBefore = new double[bands], _expectedBefore = new double[bands], _observed = new double[bands], _expected = new double[bands];
    private double _recovery;

    public double Sum { get; private set; }

    /// <summary>The first period of the present excursion.</summary>
    public int Start { get; private set; } = 1;

    /// <summary>The period in which the threshold was passed; null while in control.</summary>
    public int? AlarmAt { get; private set; }

    public int Alarms { get; private set; }

    /// <summary>The expected failures, corrected by what each band showed before the present excursion.</summary>
    public double Calibrated(double[] expected) => expected.Select((count, band) => count * Factor(band)).Sum();

    public RateRatio Compare(double[] observed, double[] expected)
    {
        var total = Calibrated(expected);
        return RateRatio.Of(observed.Sum(), total, expected.Select((count, band) => Math.Pow(count * Factor(band) / total, 2) / (PriorFailures + _observedBefore[band])).Sum());
    }

    /// <param name="learns">False while another alarm is on, as those periods are not normal.</param>
    public void Add(int period, double[] observed, double[] expected, bool learns)
    {
        for (var band = 0; band < bands; band++) (_observed[band], _expected[band]) = (_observed[band] + observed[band], _expected[band] + expected[band]);
        Sum = period == 0 ? 0 : Enumerable.Range(0, bands).Sum(band => _observed[band] * Math.Log(ratio) - (PriorFailures + _observedBefore[band] + _observed[band])
            * Math.Log(1 + (ratio - 1) * _expected[band] / (PriorFailures + _expectedBefore[band] + _expected[band])));
        if (AlarmAt is not null)
        {
            // The same test in reverse tells when the rate is normal again.
            _recovery = Math.Max(0, _recovery - observed.Sum() * Math.Log(ratio) + (ratio - 1) * Calibrated(expected));
            if (_recovery >= RecoveryThreshold) Restart(period, learns: false);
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

    private double Factor(int band) => (PriorFailures + _observedBefore[band]) / (PriorFailures + _expectedBefore[band]);

    private void Restart(int period, bool learns)
    {
        for (var band = 0; band < bands; band++)
        {
            if (learns && _observedBefore[band] < FrozenAt) (_observedBefore[band], _expectedBefore[band]) = (_observedBefore[band] + _observed[band], _expectedBefore[band] + _expected[band]);
            (_observed[band], _expected[band]) = (0, 0);
        }

        (Sum, Start, AlarmAt, _recovery) = (0, period + 1, null, 0);
    }
}
