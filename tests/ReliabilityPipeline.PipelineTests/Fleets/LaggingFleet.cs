using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.PipelineTests.Fleets;

/// <summary>A fleet whose pumps' last five months of claims come after all its other records.</summary>
internal static class LaggingFleet
{
    public static readonly DateTime ClaimsUntil = Dates.Utc(2023, 8, 1);

    /// <summary>The valve is too slow to show the lag by itself, and has no late record of its own.</summary>
    private static readonly ILookup<bool, FieldRecord> ByLateness = Messages
        .Fleet(200, Part("pump", 15_000), Part("valve", 200_000))
        .Records()
        .Where(record => record is not DiagnosticRecord)
        .Where(record => !IsLate(record) || record is WarrantyRecord { Component: "pump" })
        .ToLookup(IsLate);

    public static IEnumerable<string> Early => ByLateness[false].Select(Text);

    public static IEnumerable<string> Late => ByLateness[true].Select(Text);

    private static bool IsLate(FieldRecord record) => record is WarrantyRecord claim && claim.At > ClaimsUntil;
}
