using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Synthetic;

namespace ReliabilityPipeline.App.Demo;

/// <summary>A part of the demo's catalogue.</summary>
/// <param name="North">Its count at the northern depot.</param>
/// <param name="South">The same at the southern one.</param>
internal sealed record DemoPart(SyntheticComponent Generated, int North, int South)
{
    public string Name => Generated.Record.Component;

    /// <summary>What was planted in it beside its life model, in words that a forecast would use.</summary>
    public IReadOnlyList<string> Effects { get; init; } = [];

    /// <summary>Its count at the central store, which supplies both depots.</summary>
    public int Centre { get; init; }

    /// <summary>On their way to the central store.</summary>
    public IReadOnlyList<StockOrder> Orders { get; init; } = [];
}
