namespace ReliabilityPipeline.Contracts.Records;

/// <summary>A stock level that a planner sets in place of the computed one. The newest for a place holds.</summary>
public sealed record OverrideRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "override";

    /// <summary>When it was set. A record dated in the future waits until then.</summary>
    public required DateTime At { get; init; }

    /// <summary>The spares to have on hand and on order together.</summary>
    public required int StockLevel { get; init; }

    /// <summary>The depot that it is for; the whole fleet when null.</summary>
    public string? Depot { get; init; }

    /// <summary>The last day on which it holds, in data time; it has no end when null.</summary>
    public DateTime? Until { get; init; }

    /// <summary>Why it was set.</summary>
    public string? Reason { get; init; }
}
