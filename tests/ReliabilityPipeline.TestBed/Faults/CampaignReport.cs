namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>How often each kind of fault and of bad message came, and what held afterwards.</summary>
public sealed record CampaignReport(
    IReadOnlyDictionary<string, int> Faults,
    IReadOnlyDictionary<string, int> BadMessages,
    IReadOnlyList<CampaignCheck> Checks
);

/// <summary>Something that must hold after a campaign. It does if the two values are equal.</summary>
public sealed record CampaignCheck(string Name, object Expected, object Found);
