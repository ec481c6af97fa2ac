using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts.Lifetimes;

/// <summary>A life, with its row's value in the column to group by; that is empty if there is none.</summary>
public readonly record struct LifeWithGroup(Lifetime Life, string Group)
{
    /// <summary>Where its row starts in the file.</summary>
    public long Line { get; init; }
}
