namespace ReliabilityPipeline.Contracts.Events;

/// <summary>The values of <see cref="AlertEvent.Kind"/>.</summary>
public static class AlertKinds
{
    /// <summary>The fleet or one cohort fails more or less often than its baseline says.</summary>
    public const string FailureRate = "failure-rate";

    /// <summary>The leading family of life models clearly beats all that fitted the baseline.</summary>
    public const string FamilyChanged = "family-changed";

    /// <summary>The bootstrap Kolmogorov-Smirnov test rejects every candidate model tested.</summary>
    public const string NoFit = "no-fit";

    /// <summary>The last quarter's share of intensive months has moved, on the same vehicles.</summary>
    public const string UsageMix = "usage-mix";

    /// <summary>Failures left the 99.8% band of an earlier forecast.</summary>
    public const string DemandBand = "demand-band";

    /// <summary>The fleet or a depot is more likely to run out than the service level allows.</summary>
    public const string StockOutRisk = "stock-out-risk";

    /// <summary>A measured part is more likely than not to fail within the horizon.</summary>
    public const string WearRisk = "wear-risk";

    /// <summary>No new record has come for the configured number of hours.</summary>
    public const string FeedSilent = "feed-silent";

    /// <summary>Far more records were rejected in the last hour than is usual for the week.</summary>
    public const string RejectsJumped = "rejects-jumped";
}
