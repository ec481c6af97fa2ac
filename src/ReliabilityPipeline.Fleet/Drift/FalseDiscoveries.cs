namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Keeps false alerts a small share of all alerts, however many parts are watched, by Benjamini and Hochberg's rule.
/// A part whose evidence is s past the threshold has the p-value e^−s times the share of stable parts that pass.
/// </summary>
public static class FalseDiscoveries
{
    /// <summary>The share of the open rate alerts that may be false.</summary>
    private const double Allowed = 0.1;

    /// <summary>
    /// The <see cref="RateChange.Strength"/> that an alert needs. It is a whole number, so that one more alarm seldom
    /// changes it, and every forecast with it.
    /// </summary>
    /// <param name="watched">The strength of each watched part's change, or null if it has none.</param>
    /// <param name="stableInAlarm">The share of stable parts that are past the threshold on any one day.</param>
    public static int StrengthNeeded(IReadOnlyCollection<double?> watched, double stableInAlarm)
    {
        var strengths = watched.OfType<double>().ToList();
        for (var needed = 0; ; needed++)
        {
            // The next part to pass must find a bar that holds for it, even if it is the only one.
            var alerts = Math.Max(1, strengths.Count(strength => strength >= needed));
            var expectedFalse = watched.Count * stableInAlarm * Math.Exp(-needed);
            if (expectedFalse <= Allowed * alerts)
            {
                return needed;
            }
        }
    }
}
