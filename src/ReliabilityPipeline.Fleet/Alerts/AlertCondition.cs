using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>
/// Something that is wrong now. An alert stays open for as long as a condition of its kind and key holds.
/// </summary>
/// <param name="Key">Tells apart conditions of one kind, such as a rise and a fall.</param>
public sealed record AlertCondition(string Kind, Severity Severity, string Message, object Evidence, string Key = "")
{
    /// <summary>The spares that it concerns, for ranking. Null if it cannot be put in spares.</summary>
    public double? Spares { get; init; }

    /// <summary>Too weak to raise an alert, but not so weak as to clear one, which would make it flap.</summary>
    public bool OnlyKeepsOpen { get; init; }

    /// <summary>
    /// Whether an open alert of its kind is about the same problem. A range of dates moves as claims come, and its key
    /// with it, so a changed rate goes by the evidence.
    /// </summary>
    /// <param name="evidence">The open alert's, as JSON.</param>
    public bool Continues(string key, string evidence) =>
        Evidence is RateEvidence rate ? rate.IsSameProblem(PipelineJson.Read<RateEvidence>(evidence)) : key == Key;
}
