using System.Text.Json;

namespace ReliabilityPipeline.Contracts.Events;

public enum Severity
{
    Info,
    Warning,
    Critical,
}

/// <summary>Sent as <c>alert.raised</c> and, with the same <see cref="AlertId"/>, as <c>alert.cleared</c>.</summary>
public sealed record AlertEvent : PipelineEvent
{
    /// <summary>The component of alerts that concern the whole fleet or the feed.</summary>
    public const string FleetComponent = "(fleet)";

    public required Guid AlertId { get; init; }

    /// <summary>One of <see cref="AlertKinds"/>.</summary>
    public required string Kind { get; init; }

    public required Severity Severity { get; init; }

    /// <summary>What happened, in a sentence for a person.</summary>
    public required string Message { get; init; }

    /// <summary>The figures behind the sentence; they differ by kind.</summary>
    public required JsonElement Evidence { get; init; }

    public required DateTime RaisedAt { get; init; }

    public DateTime? ClearedAt { get; init; }
}

public static class AlertKinds
{
    public const string FailureRate = "failure-rate";
    public const string FamilyChanged = "family-changed";
    public const string NoFit = "no-fit";
    public const string UsageMix = "usage-mix";
    public const string DemandBand = "demand-band";
    public const string StockOutRisk = "stock-out-risk";
    public const string WearRisk = "wear-risk";
    public const string FeedSilent = "feed-silent";
    public const string RejectsJumped = "rejects-jumped";
}
