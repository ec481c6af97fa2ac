namespace ReliabilityPipeline.App.Queries;

/// <summary>Which alerts to list. Null matches any.</summary>
/// <param name="State"><c>open</c>, <c>acknowledged</c>, <c>cleared</c>, or <c>active</c> for the first two.</param>
internal sealed record AlertFilter(string? State = null, string? Component = null, string? Kind = null)
{
    internal static AlertFilter Active { get; } = new("active");
}

/// <summary>The number of active alerts of one kind, or of one component.</summary>
internal sealed record AlertCount(string Name, int Count);
