namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>One state that a unit may be in today.</summary>
/// <param name="Factor">What multiplies its hazard.</param>
internal readonly record struct UnitState(double Chance, double Age, double Factor);

/// <summary>
/// Past its warranty a part fails and is replaced with no record. This finds how old it may be today.
/// </summary>
internal static class UnseenRenewals
{
    private const int Steps = 24;

    /// <summary>After this many median lives the age of the part in place no longer depends on the start.</summary>
    private const double LivesToSettle = 6;

    /// <summary>
    /// A long-tailed life settles later: only once a part's cumulative hazard would have reached this.
    /// </summary>
    private const double HazardToSettle = 6;

    /// <summary>
    /// Fills <paramref name="states"/> with the unit last seen, and a successor from each step since.
    /// </summary>
    public static void Find(
        UnitKind kind,
        double factor,
        double successorFactor,
        RemovalHazard hazard,
        List<UnitState> states
    )
    {
        var median = hazard.AgeReaching(Math.Log(2), successorFactor, kind.UnseenUsage);
        var longest = hazard.AgeReaching(HazardToSettle, successorFactor, kind.UnseenUsage);
        var unseen = Math.Min(kind.UnseenUsage, Math.Max(LivesToSettle * median, longest));
        var step = unseen / Steps;

        // A successor is taken as fitted in the middle of its step.
        Span<double> survival = stackalloc double[Steps];
        for (var later = 0; later < Steps; later++)
        {
            survival[later] = Math.Exp(-hazard.Total(0, (later + 0.5) * step, successorFactor));
        }

        Span<double> fitted = stackalloc double[Steps];
        double firstInPlace = 1;
        for (var now = 0; now < Steps; now++)
        {
            // Some unit is always in place, so those fitted in this step make up for all that have gone.
            firstInPlace = Math.Exp(-hazard.Total(kind.Age, kind.Age + (now + 1) * step, factor));
            var inPlace = firstInPlace;
            for (var earlier = 0; earlier < now; earlier++)
            {
                inPlace += fitted[earlier] * survival[now - earlier];
            }

            fitted[now] = Math.Max(0, 1 - inPlace) / Math.Max(survival[0], double.Epsilon);
        }

        states.Add(new UnitState(firstInPlace, kind.Age + unseen, factor));
        for (var earlier = 0; earlier < Steps; earlier++)
        {
            var later = Steps - 1 - earlier;
            states.Add(new UnitState(fitted[earlier] * survival[later], (later + 0.5) * step, successorFactor));
        }
    }
}
