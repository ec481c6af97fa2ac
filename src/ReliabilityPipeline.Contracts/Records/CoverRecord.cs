namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// The warranty cover of some vehicles: their failures are claimed within these limits, whichever comes first. With no
/// limit, every failure is. No other cover is inferred for them.
/// </summary>
/// <remarks>
/// Where several apply, one that names the part holds, then one that names models, then one that names dates of sale,
/// and then the newest.
/// </remarks>
public sealed record CoverRecord() : FieldRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "cover";

    /// <summary>The part that is covered; all when null.</summary>
    public string? Component { get; init; }

    /// <summary>Since the vehicle entered service; no limit when null.</summary>
    public double? Months { get; init; }

    /// <summary>The vehicle's usage on <see cref="Counter"/>; no limit when null.</summary>
    public double? Usage { get; init; }

    /// <summary>Such as <c>km</c>. It is required with <see cref="Usage"/>, and need not be the part's scale.</summary>
    public string? Counter { get; init; }

    /// <summary>The vehicle models that it is for; all when null.</summary>
    public IReadOnlyList<string>? Models { get; init; }

    /// <summary>It is for vehicles that entered service on this day or later.</summary>
    public DateTime? SoldFrom { get; init; }

    /// <summary>It is for vehicles that entered service on this day or earlier.</summary>
    public DateTime? SoldTo { get; init; }

    /// <summary>When it came into force, as an extension does; it has always held when null.</summary>
    public DateTime? At { get; init; }
}
