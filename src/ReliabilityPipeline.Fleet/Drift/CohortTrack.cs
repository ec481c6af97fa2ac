namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Page's CUSUM for one cohort's share of the failures, given the fleet's total:
/// S ← max(0, S + O_c ln ρ − O ln(1 + (ρ − 1)p)), with p the cohort's share of the expected failures.
/// </summary>
internal sealed class CohortTrack(Cohort cohort, int firstPeriod)
{
    /// <summary>The ρ that is tested for. Most cohorts are small, so a lesser one would take years to show.</summary>
    private const double Ratio = 3;

    /// <summary>The same test in reverse must gather this much before the cohort counts as normal again.</summary>
    private const double RecoveryEvidence = 5;

    /// <summary>
    /// A failure in a cohort with no exposure comes from a bad reading. This limits what it can prove.
    /// </summary>
    private const double LeastShare = 1e-4;

    /// <summary>The rate that was accepted as normal, relative to the rest of the fleet.</summary>
    private double _usual = 1;
    private double _observed;
    private double _expected;
    private double _inFleet;
    private double _recovery;

    public Cohort Cohort => cohort;

    public double Sum { get; private set; }

    /// <summary>The highest sum since it was last 0.</summary>
    public double Peak { get; private set; }

    /// <summary>The first period since the sum was last 0.</summary>
    public int Start { get; private set; } = firstPeriod;

    /// <summary>The period in which the threshold was passed; null while in control.</summary>
    public int? AlarmAt { get; private set; }

    /// <summary>The binomial log-likelihood ratio at the best-fitting rate, since the start.</summary>
    public double Evidence => LogRatio(_observed, _expected) + LogRatio(_inFleet - _observed, _inFleet - _expected);

    /// <summary>Its failures since the start, against those that the rest of the fleet's rate would give it.</summary>
    public RateRatio AgainstTheRest()
    {
        var inRest = Math.Max(RateRatio.HalfFailure, _inFleet - _observed);
        var expectedInRest = Math.Max(LeastShare * _inFleet, _inFleet - _expected);
        return RateRatio.Of(_observed, _expected * inRest / expectedInRest, referenceVariance: 1 / inRest);
    }

    /// <summary>Takes a rate above the rest's as normal from now on. One added failure steadies each ratio.</summary>
    public void Accept(double observed, double inFleet, double share)
    {
        var own = (observed + 1) / (inFleet * share + 1);
        var ofRest = (inFleet - observed + 1) / (inFleet * (1 - share) + 1);
        _usual = Math.Max(1, own / ofRest);
    }

    /// <param name="share">The cohort's, of the failures expected in the period.</param>
    public void Learn(int period, double observed, double inFleet, double share, double threshold)
    {
        var usualShare = share * _usual / (1 + share * (_usual - 1));
        var chance = observed > 0 ? Math.Max(LeastShare, usualShare) : usualShare;
        var gain = observed * Math.Log(Ratio) - inFleet * Math.Log(1 + (Ratio - 1) * chance);

        Sum += gain;
        Peak = Math.Max(Peak, Sum);
        _observed += observed;
        _expected += inFleet * chance;
        _inFleet += inFleet;

        if (AlarmAt is not null)
        {
            _recovery = Math.Max(0, _recovery - gain);
        }
        else if (Sum >= threshold)
        {
            AlarmAt = period;
        }

        if (Sum <= 0 || _recovery >= RecoveryEvidence)
        {
            RestartAt(period + 1);
        }
    }

    private static double LogRatio(double observed, double expected) =>
        observed > 0 ? observed * Math.Log(observed / expected) : 0;

    private void RestartAt(int period)
    {
        Start = period;
        AlarmAt = null;
        Sum = 0;
        Peak = 0;
        _observed = 0;
        _expected = 0;
        _inFleet = 0;
        _recovery = 0;
    }
}
