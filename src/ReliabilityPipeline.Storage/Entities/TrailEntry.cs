namespace ReliabilityPipeline.Storage.Entities;

/// <summary>One thing that somebody did. It commits with what was done, and is never changed or deleted.</summary>
public sealed class TrailEntry
{
    public long Id { get; set; }

    public DateTime At { get; set; }

    public required string Actor { get; set; }

    public required string ActorId { get; set; }

    /// <summary>A word such as <c>order</c>, <c>terms</c> or <c>undo</c>.</summary>
    public required string Action { get; set; }

    public string? Component { get; set; }

    public required string Detail { get; set; }
}
