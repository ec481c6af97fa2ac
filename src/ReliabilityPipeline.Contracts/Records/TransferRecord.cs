namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Spares that are sent from one depot to another. They are no demand.</summary>
public sealed record TransferRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "transfer";

    /// <summary>When they left. A record dated in the future waits until then.</summary>
    public required DateTime At { get; init; }

    /// <summary>In the part's unit of issue.</summary>
    public required double Quantity { get; init; }

    /// <summary>The depot that gives them.</summary>
    public required string From { get; init; }

    /// <summary>The depot that gets them.</summary>
    public required string To { get; init; }

    /// <summary>When they are on its shelf; after its <see cref="DepotRecord.TransferDays"/> when null.</summary>
    public DateTime? ArrivesAt { get; init; }

    /// <summary>The id of the purchase plan with which it was placed.</summary>
    public string? Plan { get; init; }
}
