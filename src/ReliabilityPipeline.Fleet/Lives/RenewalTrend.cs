using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>
/// The log-rank trend over original, first-replacement and later parts. Under renewal there is none.
/// </summary>
/// <param name="Z">Positive when replacements fail sooner than originals.</param>
public sealed record RenewalTrend(double Z, double PValue)
{
    /// <summary>It is asked of every part at every refit, and a catalogue should seldom have one warned of by chance.</summary>
    private const double WarningLevel = 0.001;

    /// <summary>Later replacements are few, so they are pooled with the second.</summary>
    private const int LastGeneration = 2;

    /// <summary>The test's normal approximation needs enough failures.</summary>
    private const int MinFailures = 20;

    /// <summary>It also needs generations that were at risk at the same ages, which the variance measures.</summary>
    private const double MinVariance = 2;

    public string? Warning
    {
        get
        {
            if (PValue >= WarningLevel)
            {
                return null;
            }

            var when = Z > 0 ? "sooner" : "later";
            return $"Repairs do not look like renewals: replacement parts fail {when} than the originals did, "
                + "by more than chance explains.";
        }
    }

    /// <summary>Null if there are too few failures or replacements to test.</summary>
    internal static RenewalTrend? Of(ComponentHistory history)
    {
        var generations = history
            .Lives.GroupBy(life => Math.Min(life.EarlierRemovals, LastGeneration))
            .OrderBy(group => group.Key)
            .Select(group => new LifeData(group.Select(SinceLastRepair)))
            .ToList();
        var canBeTested = generations.Count > 1 && generations.Sum(data => data.Failures) >= MinFailures;
        if (!canBeTested)
        {
            return null;
        }

        var trend = new LogRank(generations).Trend(MinVariance);
        return trend is { } z ? new RenewalTrend(z, Tails.TwoSidedNormal(z)) : null;
    }

    /// <summary>The test takes every repair as a renewal, also where the component's setting does not.</summary>
    private static Lifetime SinceLastRepair(PartLife life) =>
        (life with { FittedAt = life.LastRepair?.ResumedAt ?? life.FittedAt }).ToLifetime();
}
