namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>A normal prior for a lasting change in the log hazard.</summary>
/// <param name="Chance">Among the changes in its direction.</param>
internal readonly record struct StepSize(double Mean, double Spread, double Chance)
{
    /// <summary>No change at all.</summary>
    public static StepSize None => default;

    /// <summary>
    /// About a doubling; a rise so large that a doubling would explain it no better than a bad quarter; and a fall.
    /// </summary>
    public static IReadOnlyList<StepSize> Watched { get; } =
    [new(Mean: 0.7, Spread: 0.15, Chance: 0.8), new(1.6, 0.5, 0.2), new(-0.9, 0.4, 1)];

    public DriftDirection Direction => Mean > 0 ? DriftDirection.Up : DriftDirection.Down;
}
