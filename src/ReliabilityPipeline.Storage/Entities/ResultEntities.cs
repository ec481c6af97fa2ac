namespace ReliabilityPipeline.Storage.Entities;

/// <summary>One version of a model, a forecast or another result.</summary>
public sealed class StoredResult
{
    public required string Kind { get; set; }

    /// <summary>The component or system.</summary>
    public required string Subject { get; set; }

    public int Version { get; set; }

    /// <summary>It reflects exactly the records up to this batch.</summary>
    public long Batch { get; set; }

    /// <summary>Equal fingerprints mean equal results, and no new version.</summary>
    public required string Fingerprint { get; set; }

    /// <summary>The model behind a forecast, which retention must keep.</summary>
    public int? ModelVersion { get; set; }

    public DateTime ComputedAt { get; set; }

    /// <summary>A few figures, as JSON, for lists.</summary>
    public required string Summary { get; set; }

    /// <summary>The JSON that the API serves.</summary>
    public required string Document { get; set; }

    /// <summary>JSON that only later stages read.</summary>
    public string? Workings { get; set; }
}

/// <summary>An alert, from its raising to its clearing. One that comes back is a new alert.</summary>
public sealed class StoredAlert
{
    public Guid Id { get; set; }

    public required string Component { get; set; }

    public required string Kind { get; set; }

    public required string Key { get; set; }

    /// <summary>Of its newest event.</summary>
    public int Version { get; set; }

    public required string Severity { get; set; }

    /// <summary>The highest that it was raised with. Its events keep this one, so that a receiver can pair them by their labels.</summary>
    public required string SeverityWhenRaised { get; set; }

    public required string Message { get; set; }

    public required string Evidence { get; set; }

    /// <summary>The money or spares at stake, where that is known. Larger is more urgent.</summary>
    public double? Stake { get; set; }

    /// <summary>The spares behind the stake, which a change of price leaves as they are.</summary>
    public double? Spares { get; set; }

    public DateTime? AsOf { get; set; }

    public DateTime RaisedAt { get; set; }

    public DateTime UpdatedAt { get; set; }

    public DateTime? AcknowledgedAt { get; set; }

    public string? AcknowledgedBy { get; set; }

    /// <summary>Its spares when it was acknowledged, against which it may worsen.</summary>
    public double? SparesAcknowledged { get; set; }

    /// <summary>When it last became worse, and so was open again.</summary>
    public DateTime? ReopenedAt { get; set; }

    public DateTime? ClearedAt { get; set; }
}
