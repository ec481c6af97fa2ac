namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>How much work Bayesian restoration maximisation puts into a posterior.</summary>
/// <param name="Restorations">Each gives one kernel of the first proposal.</param>
/// <param name="Draws">The draws of a round of importance sampling. Each costs one likelihood.</param>
/// <param name="TargetEffectiveSize">Below this effective size the proposal is rebuilt.</param>
internal sealed record BrmEffort(int Restorations, int Draws, int TargetEffectiveSize)
{
    /// <summary>For a posterior mean in which sampling noise does not show.</summary>
    public static BrmEffort Full { get; } = new(Restorations: 120, Draws: 4000, TargetEffectiveSize: 600);

    /// <summary>For the few dozen draws that a model other than the best adds to a forecast.</summary>
    public static BrmEffort Light { get; } = new(Restorations: 24, Draws: 1200, TargetEffectiveSize: 150);
}
