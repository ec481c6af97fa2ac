namespace ReliabilityPipeline.Fleet.Basics;

/// <summary>The settings for turning records into lifetimes.</summary>
public sealed record HistoryOptions
{
    /// <summary>Codes and claims this close together describe one failure.</summary>
    public double MatchWindowDays { get; init; } = 30;

    /// <summary>
    /// The most that a counter can rise in a day. Others may rise up to a hundred times the vehicle's usual rate.
    /// </summary>
    public IReadOnlyDictionary<string, double> MaxRatePerDay { get; init; } =
        new Dictionary<string, double>
        {
            ["km"] = 3000,
            ["miles"] = 2000,
            ["hours"] = 24,
        };

    /// <summary>A larger fleet is held as a sample of at most about this size, beside each part's own vehicles.</summary>
    public int VehiclesHeld { get; init; } = 20_000;

    /// <summary>The k of the k-means usage profiles.</summary>
    public int UsageProfiles { get; init; } = 2;

    /// <summary>Whether to discount the newest exposure for claims still on their way.</summary>
    public bool CorrectsReportingDelay { get; init; } = true;

    /// <summary>Whether to allow for heavy users claiming more, when rates are imputed from claims alone.</summary>
    public bool CorrectsClaimantRates { get; init; } = true;
}
