namespace ReliabilityPipeline.Files.Layouts.Lifetimes;

/// <summary>What the user says about the columns of a lifetime file, beyond its mapping.</summary>
/// <param name="Mode">The heading of the causes of failure.</param>
/// <param name="Group">The heading to group by.</param>
public sealed record LifetimeChoices(string? Mode = null, string? Group = null)
{
    /// <summary>Each takes its column's value for every life. Those columns hold no events or counts.</summary>
    internal CovariateReader[] Covariates { get; init; } = [];

    /// <summary>The events that are failures. Any other is a survivor, unless those are named too.</summary>
    public IReadOnlyList<string> FailedWords { get; init; } = [];

    /// <summary>The events that are survivors. Any other is a failure, unless those are named too.</summary>
    public IReadOnlyList<string> SurvivedWords { get; init; } = [];
}
