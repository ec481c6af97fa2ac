using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>The drift function Λ: βt^α, or β(e^(αt) − 1). <see cref="None"/> is no common effect.</summary>
public enum WearShape
{
    None,
    Power,
    Loglinear,
}

/// <summary>The shapes of the common effect and of each characteristic's own wear.</summary>
public sealed record WearShapes(WearShape Common, WearShape Individual)
{
    public static IReadOnlyList<WearShapes> All { get; } =
    [
        .. from common in new[] { WearShape.Power, WearShape.Loglinear, WearShape.None }
        from own in new[] { WearShape.Power, WearShape.Loglinear }
        select new WearShapes(common, own),
    ];

    public string Name => $"{(Common == WearShape.None ? "independent" : Common)}-{Individual}".ToLowerInvariant();

    /// <summary><c>independent</c> stands for both of its shapes.</summary>
    public static IReadOnlyList<WearShapes> Resolve(IEnumerable<string> names) =>
        [
            .. names
                .Select(name => name.Trim().ToLowerInvariant())
                .SelectMany(name =>
                    All.Where(shapes =>
                            shapes.Name == name || (name == "independent" && shapes.Common == WearShape.None)
                        )
                        .ToList()
                        is [_, ..] found
                        ? found
                        : throw new InvalidInputException(
                            $"unknown shape '{name}'; the shapes are {string.Join(", ", All.Select(shapes => shapes.Name))}"
                        )
                )
                .Distinct(),
        ];
}

/// <summary>
/// The multivariate reparameterised inverse Gaussian (rIG) process of Zhuang, Xu, Fang and Tang: characteristic k wears as
/// Xₖ + Z, with Z common to all. Process 0 is Z, and process k + 1 is Xₖ.
/// </summary>
public sealed record WearModel(WearShapes Shapes, IReadOnlyList<double> Alpha, IReadOnlyList<double> Beta, double Gamma)
{
    /// <summary>The rise of Λ between two times.</summary>
    public double Drift(int process, double from, double to) =>
        (process == 0 ? Shapes.Common : Shapes.Individual) switch
        {
            WearShape.Power => Beta[process] * (Math.Pow(to, Alpha[process]) - Math.Pow(from, Alpha[process])),
            WearShape.Loglinear => Beta[process]
                * Math.Exp(Alpha[process] * from)
                * LogMath.Expm1(Alpha[process] * (to - from)),
            _ => 0,
        };

    public double MeanWear(int characteristic, double time) =>
        (Drift(0, 0, time) + Drift(characteristic + 1, 0, time)) / Gamma;

    public double Correlation(int first, int second, double time) =>
        Drift(0, 0, time) / Gamma / Math.Sqrt(MeanWear(first, time) * MeanWear(second, time));

    /// <summary>An increment, by the method of Michael, Schucany and Haas: inverse Gaussian with mean ΔΛ/γ and shape ΔΛ².</summary>
    public static double Draw(double drift, double gamma, SeededRandom random)
    {
        if (drift <= 0)
        {
            return 0;
        }

        var half = Math.Pow(random.NextNormal(), 2) / (2 * drift * gamma);
        var ratio = 1 + half + Math.Sqrt(half * (half + 2));
        return drift / gamma * (random.NextDouble() * (1 + ratio) < ratio ? 1 / ratio : ratio);
    }

    /// <param name="freeScale">The paper fixes β₀ at 1, and then it is not listed.</param>
    internal OrderedDictionary<string, double> Parameters(bool freeScale)
    {
        var first = Shapes.Common == WearShape.None ? 1 : 0;
        return new(
            Alpha
                .Select((value, p) => KeyValuePair.Create($"alpha{p}", value))
                .Skip(first)
                .Concat(Beta.Select((value, p) => KeyValuePair.Create($"beta{p}", value)).Skip(freeScale ? first : 1))
                .Append(KeyValuePair.Create("gamma", Gamma))
        );
    }
}
