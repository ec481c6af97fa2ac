using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>
/// The multivariate reparameterised inverse Gaussian (rIG) process of Zhuang, Xu, Fang and Tang: characteristic k wears
/// as Xₖ + Z, with Z common to all. Process 0 is Z, and process k + 1 is Xₖ.
/// </summary>
/// <remarks>
/// <para>
/// <see cref="Alpha"/> and <see cref="Beta"/> each need one entry more than there are characteristics. γ, and the α and
/// β of every process in use, must be above 0; the constructor does not check. Each Λ then starts at 0 and rises, so
/// wear never falls, and its increments over separate spans are independent. The parameters hold only in the units of
/// time and wear that were fitted.
/// </para>
/// <para>
/// Reference: Zhuang, Xu, Fang and Tang, supplement to "Multivariate Reparameterized Inverse Gaussian Processes with
/// Common Effects for Degradation-based Reliability Prediction".
/// </para>
/// </remarks>
/// <param name="Shapes">The forms of the drift functions Λ.</param>
/// <param name="Alpha">
/// By process, the α that bends its Λ. Entry 0 is there, but unused, without a common effect.
/// </param>
/// <param name="Beta">By process, the β that scales its Λ.</param>
/// <param name="Gamma">γ, which all processes share: an increment has mean ΔΛ/γ and variance ΔΛ/γ³.</param>
public sealed record WearModel(WearShapes Shapes, IReadOnlyList<double> Alpha, IReadOnlyList<double> Beta, double Gamma)
{
    /// <summary>The rise of a process's Λ between two times; 0 for a common effect that the model lacks.</summary>
    public double Drift(int process, double from, double to)
    {
        var shape = process == 0 ? Shapes.Common : Shapes.Individual;
        if (shape is not (WearShape.Power or WearShape.Loglinear))
        {
            return 0;
        }

        var alpha = Alpha[process];
        var beta = Beta[process];
        return shape == WearShape.Power
            ? beta * (Math.Pow(to, alpha) - Math.Pow(from, alpha))
            : beta * Math.Exp(alpha * from) * LogMath.Expm1(alpha * (to - from));
    }

    /// <summary>The mean wear since new at this time, on the characteristic with this index (from 0).</summary>
    public double MeanWear(int characteristic, double time) =>
        (Drift(0, 0, time) + Drift(characteristic + 1, 0, time)) / Gamma;

    /// <summary>
    /// The correlation of the wear since new on two different characteristics, by their indices. It is NaN at time 0.
    /// </summary>
    public double Correlation(int first, int second, double time)
    {
        var commonWear = Drift(0, 0, time) / Gamma;
        return commonWear / Math.Sqrt(MeanWear(first, time) * MeanWear(second, time));
    }

    /// <summary>
    /// A random increment, by the method of Michael, Schucany and Haas: inverse Gaussian with mean ΔΛ/γ and shape ΔΛ².
    /// </summary>
    /// <param name="drift">ΔΛ. At 0 or less the increment is 0.</param>
    /// <param name="gamma">The model's γ.</param>
    /// <param name="random">The stream to draw from.</param>
    public static double Draw(double drift, double gamma, SeededRandom random)
    {
        if (drift <= 0)
        {
            return 0;
        }

        // A χ² draw leaves two candidates: the mean divided by this ratio, and the mean times it.
        var half = Math.Pow(random.NextNormal(), 2) / (2 * drift * gamma);
        var ratio = 1 + half + Math.Sqrt(half * (half + 2));
        var takesSmaller = random.NextDouble() * (1 + ratio) < ratio;

        var mean = drift / gamma;
        return mean * (takesSmaller ? 1 / ratio : ratio);
    }

    /// <summary>The free parameters by name.</summary>
    /// <param name="freeScale">The paper fixes β₀ at 1, and then it is not listed.</param>
    internal OrderedDictionary<string, double> Parameters(bool freeScale)
    {
        var firstAlpha = Shapes.HasCommonEffect ? 0 : 1;
        var firstBeta = freeScale ? firstAlpha : 1;

        var parameters = new OrderedDictionary<string, double>();
        for (var process = firstAlpha; process < Alpha.Count; process++)
        {
            parameters.Add($"alpha{process}", Alpha[process]);
        }

        for (var process = firstBeta; process < Beta.Count; process++)
        {
            parameters.Add($"beta{process}", Beta[process]);
        }

        parameters.Add("gamma", Gamma);
        return parameters;
    }
}
