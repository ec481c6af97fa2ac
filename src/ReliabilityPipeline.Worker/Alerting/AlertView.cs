using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Worker.Alerting;

/// <summary>An alert as it stands. Its state is <c>open</c>, <c>acknowledged</c> or <c>cleared</c>.</summary>
public sealed record AlertView(
    Guid Id,
    string Component,
    string Kind,
    string State,
    Severity Severity,
    string Message,
    JsonElement Evidence,
    int Version,
    DateTime? AsOf,
    DateTime RaisedAt,
    DateTime UpdatedAt,
    DateTime? AcknowledgedAt,
    string? AcknowledgedBy,
    DateTime? ClearedAt
)
{
    /// <summary>The cost of the spares that it concerns, or their number if they have no price.</summary>
    public double? Stake { get; init; }

    /// <summary>When it last became worse, and so was open again.</summary>
    public DateTime? ReopenedAt { get; init; }

    /// <summary>Null unless it is a <c>failure-rate</c> alert.</summary>
    public RateEvidence? ToRateEvidence() =>
        Kind == AlertKinds.FailureRate ? Evidence.Deserialize<RateEvidence>(PipelineJson.Options) : null;

    public static AlertView Of(StoredAlert alert) =>
        new(
            alert.Id,
            alert.Component,
            alert.Kind,
            StateOf(alert),
            Enum.Parse<Severity>(alert.Severity),
            alert.Message,
            PipelineJson.Read<JsonElement>(alert.Evidence),
            alert.Version,
            alert.AsOf,
            alert.RaisedAt,
            alert.UpdatedAt,
            alert.AcknowledgedAt,
            alert.AcknowledgedBy,
            alert.ClearedAt
        )
        {
            Stake = alert.Stake,
            ReopenedAt = alert.ReopenedAt,
        };

    private static string StateOf(StoredAlert alert) =>
        alert switch
        {
            { ClearedAt: not null } => "cleared",
            { AcknowledgedAt: not null } => "acknowledged",
            _ => "open",
        };
}
