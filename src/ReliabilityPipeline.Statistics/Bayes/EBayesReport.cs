namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>The system and the priors for <see cref="EBayes"/>. The prior of θ is Gamma(a, rate b).</summary>
/// <param name="Parts">The number of identical parts in the series and the parallel system.</param>
/// <param name="A">The prior's a in the plain Bayes estimate.</param>
/// <param name="B">The prior's b in the plain Bayes estimate.</param>
/// <param name="C">The upper limit of b in the three hyperpriors.</param>
public sealed record EBayesOptions(int Parts = 3, double A = 0.5, double B = 1, double C = 2);

/// <summary>What one method estimates at the report's age.</summary>
/// <param name="Method"><c>ml</c>, <c>bayes</c>, or <c>e-bayes-1</c> to <c>e-bayes-3</c>.</param>
/// <param name="Theta">The Kumaraswamy model's θ.</param>
/// <param name="Hazard">One part's failure rate, per unit of age.</param>
/// <param name="Series">The chance that all of the parts still work.</param>
/// <param name="Parallel">The chance that at least one of the parts still works.</param>
public sealed record KumaraswamyEstimate(string Method, double Theta, double Hazard, double Series, double Parallel);

/// <summary>The estimates at one age, with γ taken as known.</summary>
/// <param name="Age">In the unit of the data, not divided by the maximum life.</param>
/// <param name="Parts">The number of identical parts in the series and the parallel system.</param>
/// <param name="D">The total time on test, on the scale u(t) = −ln(1 − t^γ).</param>
/// <param name="Estimates">
/// Maximum likelihood, Bayes, and E-Bayes with a falling, a flat and a rising density of b.
/// </param>
public sealed record EBayesReport(double Age, int Parts, double D, IReadOnlyList<KumaraswamyEstimate> Estimates);
