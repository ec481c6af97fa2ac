namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>A Weibull sample with exact failures, survivors, intervals and late entry, all at once.</summary>
internal static class MixedSample
{
    private const int Units = 80;
    private const double InspectionInterval = 20;

    public static LifeData Draw(long seed)
    {
        var observed = Samples.Observe(new Weibull(1.8, 100), Units, WatchHalfFromNew, new SeededRandom(seed));
        var rows = observed.Rows.Select((row, i) => row.IsExact && i % 3 == 0 ? FoundAtInspection(row) : row);
        return new LifeData(rows);
    }

    private static (double Entry, double End) WatchHalfFromNew(SeededRandom random) =>
        random.NextDouble() < 0.5 ? (0, 130) : (30, 90 + 60 * random.NextDouble());

    private static Lifetime FoundAtInspection(Lifetime failure)
    {
        var lastInspection = Math.Floor(failure.Lower / InspectionInterval) * InspectionInterval;
        return failure with { Lower = lastInspection, Upper = lastInspection + InspectionInterval };
    }
}
