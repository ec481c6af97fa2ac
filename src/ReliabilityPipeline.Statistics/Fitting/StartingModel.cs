using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>A rough model from which a <see cref="TwoModeFamily"/> searches for a maximum.</summary>
/// <param name="Modes">One Weibull for each of the family's modes.</param>
/// <param name="Share">The first mode's share of the units, in a family that has one.</param>
internal sealed record StartingModel(Weibull[] Modes, double Share = 0);
