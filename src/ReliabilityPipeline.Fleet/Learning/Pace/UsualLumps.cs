namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>The lumps of like parts.</summary>
/// <param name="Use">The share of months with any demand.</param>
/// <param name="Size">The spares in such a month.</param>
/// <param name="SizeVariance">Of the logarithm of that size, among the parts.</param>
/// <param name="Parts">How many this rests on.</param>
internal sealed record UsualLumps(double Use, double Size, double SizeVariance, int Parts);
