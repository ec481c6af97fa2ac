namespace ReliabilityPipeline.App.Queries;

/// <summary>Which alerts to list. Null matches any.</summary>
/// <param name="State"><c>open</c>, <c>acknowledged</c>, <c>cleared</c>, or <c>active</c> for the first two.</param>
/// <param name="Audience"><c>engineer</c> for the alerts about how parts fail, or <c>planner</c> for all but those about models.</param>
internal sealed record AlertFilter(
    string? State = null,
    string? Component = null,
    string? Kind = null,
    string? Audience = null
)
{
    internal const string Planner = "planner";
    internal const string Engineer = "engineer";

    internal static AlertFilter Active { get; } = new("active");
}

/// <summary>The number of active alerts of one kind, or of one component.</summary>
internal sealed record AlertCount(string Name, int Count);
