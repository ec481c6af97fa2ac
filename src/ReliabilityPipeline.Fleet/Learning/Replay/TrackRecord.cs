namespace ReliabilityPipeline.Fleet.Learning.Replay;

/// <summary>What would have been published on a past date, and what was then needed within the horizon.</summary>
public sealed record TrackedPeriod(DateTime From, int StockLevel, double Expected, int Taken)
{
    public bool WasEnough => Taken <= StockLevel;
}

/// <summary>How the forecast would have fared on past dates, one horizon apart, oldest first.</summary>
public sealed record TrackRecord(IReadOnlyList<TrackedPeriod> Periods)
{
    /// <summary>The number of periods in which the level was enough.</summary>
    public int Enough => Periods.Count(period => period.WasEnough);

    public string Summary =>
        Periods.Count == 1
            ? $"{(Enough == 1 ? "enough" : "not enough")} in the last period"
            : $"enough in {Enough} of the last {Periods.Count} periods";
}
