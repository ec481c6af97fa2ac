using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Learning.Priors;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>What the parts of a catalogue, or of a group in it, have in common.</summary>
/// <param name="Seasons">The season that they had shown by the end of each month, oldest first.</param>
internal sealed record UsualPart(UsualLumps Lumps, IReadOnlyList<(double Day, Season Season)> Seasons)
{
    /// <summary>A group counts its catalogue as this many parts, so that a small one stays close to it.</summary>
    private const double BorrowedParts = 5;

    /// <summary>A month counts this much of the next: long enough to hold a slow part's last few issues.</summary>
    private const double Fading = 0.95;

    /// <summary>However alike the parts seem, one with lumps several times the usual must stay believable.</summary>
    private const double LeastSizeVariance = 1;

    /// <summary>With no other part to go by: a spare or two every third month.</summary>
    public static UsualPart Unlearnt { get; } =
        new(new UsualLumps(Use: 1.0 / 3, Size: 1.5, LeastSizeVariance, Parts: 0), Seasons: []);

    public long Digest
    {
        get
        {
            var digest = new Digest().AddAll([Lumps.Use, Lumps.Size, Lumps.SizeVariance, Lumps.Parts]);
            foreach (var (_, season) in Seasons)
            {
                digest.AddAll(season.Factors);
            }

            return digest.Value;
        }
    }

    /// <param name="parts">The same months of each, with an issue among them.</param>
    /// <param name="wider">The catalogue of a group.</param>
    public static UsualPart Of(IReadOnlyList<CountedPeriod[]> parts, UsualPart wider)
    {
        if (parts.Count == 0)
        {
            return wider;
        }

        var memory = new Memory(Fading);
        var pasts = parts.Select(months => memory.Recall(months, seasons: [])).ToList();

        var borrowedParts = Math.Min(BorrowedParts, wider.Lumps.Parts);

        double Pooled(Func<Recollection, double> figure, double borrowed) =>
            (pasts.Sum(figure) + borrowedParts * borrowed) / (pasts.Count + borrowedParts);

        var use = Pooled(past => Math.Min(1, past.Uses / past.Exposure), wider.Lumps.Use);
        var logSize = Pooled(LogSize, Math.Log(wider.Lumps.Size));
        var sizeVariance = Pooled(past => Math.Pow(LogSize(past) - logSize, 2), wider.Lumps.SizeVariance);
        var lumps = new UsualLumps(
            use,
            Math.Exp(logSize),
            Math.Max(LeastSizeVariance, sizeVariance),
            Math.Max(parts.Count, wider.Lumps.Parts)
        );

        var together = Together(parts, pasts);
        var seasons = new PastSeasons(together);
        var shown = together.Select(
            (month, index) => (month.Span.To, seasons.After(index + 1, wider.SeasonBy(month.Span.To)))
        );
        return new UsualPart(lumps, [.. shown]);
    }

    /// <summary>The members that compete for such a part, with the chances that they have before any is scored.</summary>
    public PacePrior Members() => PacePrior.Of(PartPrior.Default.SeasonChance, Lumps) with { SeasonBy = SeasonBy };

    /// <summary>The parts' months summed in lumps and not in spares, so that a few large parts do not decide for all.</summary>
    private static CountedPeriod[] Together(IReadOnlyList<CountedPeriod[]> parts, List<Recollection> pasts)
    {
        var together = Array.ConvertAll(parts[0], month => month with { Count = 0, Exposure = 0 });
        foreach (var (months, past) in parts.Zip(pasts))
        {
            var size = months.Where(month => month.Count > 0).Average(month => month.Count);
            foreach (var (index, month) in months.Index())
            {
                together[index] = month with
                {
                    Count = together[index].Count + month.Count / size,
                    Exposure = together[index].Exposure + month.Exposure * past.OverallRate / size,
                };
            }
        }

        return together;
    }

    private static double LogSize(Recollection past) => Math.Log(past.Size);

    private Season SeasonBy(double day) => Seasons.LastOrDefault(shown => shown.Day <= day).Season ?? Season.None;
}
