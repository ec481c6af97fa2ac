using System.Text.Json;

namespace ReliabilityPipeline.Contracts.Events;

/// <summary>Sent as <c>model.updated</c> when a component's lifetimes or the settings have changed.</summary>
public sealed record ModelUpdated : PipelineEvent
{
    /// <summary>The selected family; null when there is nothing to fit.</summary>
    public required string? Selected { get; init; }

    /// <summary>
    /// The same as <see cref="Selected"/>, so that with <see cref="Parameters"/> the event is a scenario's model.
    /// </summary>
    public string? Family => Selected;

    /// <summary>
    /// The selected model's parameters by name, each a number or an array of numbers; null without a model.
    /// </summary>
    public required IReadOnlyDictionary<string, JsonElement>? Parameters { get; init; }

    /// <summary>The counter that ages are measured on; null once the component is no longer declared.</summary>
    public required string? Scale { get; init; }

    /// <summary>The number of parts in the data, failed or not. Weights can make it fractional.</summary>
    public required double Units { get; init; }

    /// <summary>How many of the <see cref="Units"/> failed.</summary>
    public required double Failures { get; init; }

    /// <summary>Reasons to doubt the model, as sentences for a person.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}
