using static ReliabilityPipeline.Statistics.Degradation.WearCoordinates;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>Starting points for fitting a wear model.</summary>
internal static class WearStarts
{
    /// <summary>Keeps γ finite for paths without any scatter, as a share of the squared mean rise.</summary>
    private const double LeastRelativeVariance = 1e-8;

    /// <summary>A loglinear bend that is nearly a straight line, but clear of its limit.</summary>
    private const double NearlyStraight = 0.1;

    /// <summary>
    /// The common effect's loglinear bend in the middle of the starts, so that a tilt either way stays above 0.
    /// </summary>
    private const double MiddleLoglinearBend = 0.7;

    /// <summary>
    /// The likelihood can have several maxima, so the common effect starts weak, middling with either bend, and strong.
    /// </summary>
    private static readonly CommonEffect[] CommonEffects =
    [
        new(Share: 0.1, Tilt: 0),
        new(Share: 0.45, Tilt: -0.3),
        new(Share: 0.45, Tilt: 0.3),
        new(Share: 0.85, Tilt: 0),
    ];

    /// <summary>
    /// Straight lines through the data, with γ from the scatter: an increment's variance is its mean ÷ γ².
    /// </summary>
    public static double[] FromMoments(WearData data, WearCoordinates coordinates)
    {
        var rises = Rises(data);
        var rates = rises.GroupBy(rise => rise.Characteristic).ToDictionary(group => group.Key, MeanRate);

        var total = rises.Sum(rise => rise.Amount);
        var scatter = rises.Sum(rise => Math.Pow(rise.Amount - rates[rise.Characteristic] * rise.Duration, 2));
        var leastScatter = LeastRelativeVariance * total * total / rises.Count;
        var logGamma = 0.5 * Math.Log(total / Math.Max(scatter, leastScatter));

        var point = new double[coordinates.Box.Length];
        point[LogGamma] = logGamma;
        foreach (var (characteristic, rate) in rates)
        {
            var process = characteristic + 1;
            point[Bend(process)] = coordinates.Shapes.Individual == WearShape.Power ? 0 : NearlyStraight;
            point[Size(process)] = logGamma + Math.Log(rate * data.LastTime);
        }

        return point;
    }

    /// <summary>
    /// The independent fit, with more or less of the slowest characteristic's wear moved into the common effect.
    /// </summary>
    public static double[][] FromIndependent(double[] independent, WearCoordinates coordinates) =>
        Array.ConvertAll(CommonEffects, effect => WithCommonEffect(independent, coordinates, effect));

    private static double[] WithCommonEffect(double[] independent, WearCoordinates coordinates, CommonEffect effect)
    {
        double[] point = [.. independent];
        var ownSizes = Enumerable.Range(1, coordinates.Processes - 1).Select(Size).ToList();
        var commonTotal = effect.Share * ownSizes.Min(size => Math.Exp(point[size]));
        foreach (var size in ownSizes)
        {
            point[size] = Math.Log(Math.Exp(point[size]) - commonTotal);
        }

        if (coordinates.IsTied)
        {
            point[Bend(0)] = coordinates.BendFor(commonTotal * Math.Exp(effect.Tilt));
            point[Size(0)] = 0;
        }
        else
        {
            var isPower = coordinates.Shapes.Common == WearShape.Power;
            point[Bend(0)] = isPower ? effect.Tilt : MiddleLoglinearBend + 2 * effect.Tilt;
            point[Size(0)] = Math.Log(commonTotal);
        }

        return point;
    }

    private static List<TimedRise> Rises(WearData data)
    {
        var rises = new List<TimedRise>();
        foreach (var increment in data.Increments)
        {
            var duration = data.Times[increment.To] - data.Times[increment.From];
            for (var j = 0; j < increment.Rises.Length; j++)
            {
                rises.Add(new TimedRise(increment.Characteristics[j], increment.Rises[j], duration));
            }
        }

        return rises;
    }

    private static double MeanRate(IEnumerable<TimedRise> rises) =>
        rises.Sum(rise => rise.Amount) / rises.Sum(rise => rise.Duration);

    /// <summary>How much of the slowest characteristic's wear is taken as common, and which way that bends.</summary>
    private readonly record struct CommonEffect(double Share, double Tilt);

    /// <summary>One characteristic's rise, and how long it took.</summary>
    private readonly record struct TimedRise(int Characteristic, double Amount, double Duration);
}
