namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// A recall or service campaign: the part is swapped once on each of some vehicles. A vehicle must meet all the
/// conditions that are given. With none, the campaign is for all that were in service when it began.
/// </summary>
public sealed record CampaignRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "campaign";

    /// <summary>Its name, as in <see cref="WarrantyRecord.Campaign"/>. Records of one name add their vehicles.</summary>
    public required string Campaign { get; init; }

    /// <summary>When it begins.</summary>
    public required DateTime At { get; init; }

    /// <summary>The vehicles, by name.</summary>
    public IReadOnlyList<string>? Vehicles { get; init; }

    /// <summary>The first day of build. A vehicle with no build date goes by its entry into service.</summary>
    public DateTime? BuiltFrom { get; init; }

    /// <summary>The last day of build.</summary>
    public DateTime? BuiltTo { get; init; }

    /// <summary>The vehicle models.</summary>
    public IReadOnlyList<string>? Models { get; init; }
}
