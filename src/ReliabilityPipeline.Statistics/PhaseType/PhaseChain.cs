namespace ReliabilityPipeline.Statistics.PhaseType;

/// <summary>
/// A CF1 chain: a unit starts in phase i with chance Initial[i], moves on at Rates[i], and fails on leaving the last
/// phase.
/// </summary>
internal sealed record PhaseChain(double[] Initial, double[] Rates);
