namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>
/// A belief about a positive quantity, as a Student distribution of its logarithm. Its long tails let a little clear
/// evidence overrule it.
/// </summary>
/// <param name="Usual">The most likely value, above 0.</param>
/// <param name="Spread">The scale of the logarithm, above 0; about its standard deviation.</param>
/// <param name="Skew">The spread above the usual value, as a multiple of that below it.</param>
public sealed record LogScaleBelief(double Usual, double Spread, double Skew = 1)
{
    private const double DegreesOfFreedom = 6;

    /// <summary>The log density of the quantity's logarithm at this value, less that at <see cref="Usual"/>.</summary>
    public double LogDensity(double value)
    {
        var spread = value > Usual ? Skew * Spread : Spread;
        var distance = Math.Log(value / Usual) / spread;
        return -(DegreesOfFreedom + 1) / 2 * Math.Log(1 + distance * distance / DegreesOfFreedom);
    }
}
