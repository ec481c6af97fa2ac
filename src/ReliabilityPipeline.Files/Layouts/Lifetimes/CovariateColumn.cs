using ReliabilityPipeline.Statistics.Regression;

namespace ReliabilityPipeline.Files.Layouts.Lifetimes;

/// <summary>A column to regress on, and how it enters the model.</summary>
/// <param name="IsCategorical">Takes even numbers as the names of classes.</param>
public sealed record CovariateColumn(string Heading, Stress Stress = Stress.Linear, bool IsCategorical = false);
