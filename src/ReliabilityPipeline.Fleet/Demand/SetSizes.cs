using System.Numerics;
using ReliabilityPipeline.Fleet.Exposure;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>
/// How many spares a repair takes: more than one where parts go in sets, none where the part is mended.
/// </summary>
/// <param name="Multiple">Every repair seen took a multiple of this.</param>
/// <param name="Seen">What each repair took.</param>
internal sealed record SetSizes(double Mean, double Variance, int Multiple, IReadOnlyList<int> Seen)
{
    public static SetSizes Single { get; } = new(1, 0, 1, [1]);

    public bool IsSingle => Mean == 1 && Variance == 0;

    /// <summary>The doubt about <see cref="Mean"/>, as a coefficient of variation.</summary>
    public double Doubt => Variance > 0 ? Math.Sqrt(Variance / Seen.Count) / Mean : 0;

    /// <summary>The parts that are renewed together.</summary>
    public int PartsInSet => (int)Math.Max(1, Math.Round(Mean));

    public int Sample(Random random) => Seen[random.Next(Seen.Count)];

    public static SetSizes Of(IEnumerable<Visit> visits)
    {
        var sizes = visits.Where(visit => visit.Cause == VisitCause.Failure).Select(visit => visit.Spares).ToList();
        if (sizes.Count == 0)
        {
            return Single;
        }

        // Repairs that all took no spare do not prove that the next will take none.
        if (sizes.TrueForAll(size => size == 0))
        {
            sizes.Add(1);
        }

        var mean = sizes.Average();
        var variance = sizes.Average(size => (size - mean) * (size - mean));
        var multiple = sizes.Aggregate(BigInteger.Zero, (divisor, size) =>
            BigInteger.GreatestCommonDivisor(divisor, size)
        );
        return new SetSizes(mean, variance, (int)multiple, sizes);
    }
}
