using System.Text.Json;

namespace ReliabilityPipeline.Contracts.Events;

public sealed record ModelUpdated : PipelineEvent
{
    /// <summary>The selected family; null when there is nothing to fit.</summary>
    public required string? Selected { get; init; }

    /// <summary>The same as <see cref="Selected"/>, so that with <see cref="Parameters"/> the event is a scenario's model.</summary>
    public string? Family => Selected;

    public required IReadOnlyDictionary<string, JsonElement>? Parameters { get; init; }

    /// <summary>The counter that ages are measured on; null once the component is no longer declared.</summary>
    public required string? Scale { get; init; }

    public required double Units { get; init; }

    public required double Failures { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}
