using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>What sets a part apart from others of its age, as a level of each factor.</summary>
/// <param name="Batch">0 for a sound part, and else the number of its bad range of dates.</param>
internal readonly record struct PartClass(int Version, bool IsReplacement, int Vintage, int Batch);

/// <summary>Numbers the combinations of version, original or replacement, time of fitting, and bad range of dates.</summary>
internal sealed class PartClasses
{
    /// <summary>Older versions than the newest so many are pooled with the unnamed.</summary>
    private const int MaxVersions = 12;

    /// <summary>Enough to place a redesign to within a few months, in a history of some years.</summary>
    private const int MaxVintages = 12;

    private const double ShortestVintageDays = Days.PerYear / 4;

    /// <summary>The version of the next spare is the commonest among so many of the latest.</summary>
    private const int LatestFittings = 9;

    private readonly List<string?> _versions;
    private readonly PartOrigin[] _origins;
    private readonly List<Func<PartOrigin, bool>> _isInBatch;

    public PartClasses(DemandHistory history)
    {
        var watched = history.Lives.Select(watched => watched.Life.Origin);
        var fitted = history.Source.Fitted.SelectMany(parts => parts.Origins);
        var past = watched.Concat(fitted).Where(origin => origin.FittedDay <= history.Today);
        _origins = [.. past.Distinct().OrderBy(origin => origin.FittedDay)];

        var newestFirst = Enumerable.Reverse(_origins).Select(origin => origin.Version).Distinct().ToList();
        _versions =
            newestFirst.Count <= MaxVersions
                ? newestFirst
                : [.. newestFirst.OfType<string>().Take(MaxVersions - 1), null];

        Vintages = Between(_origins.Min(origin => origin.VintageDay), history.Today);

        Batches = [.. CohortScan.Of(history).Where(bad => bad is { Evidence: > 0, Cohort.Dates: not null })];
        _isInBatch = [.. Batches.Select(batch => batch.Cohort.HasDateOf())];
    }

    /// <summary>Newest first; null stands for the parts whose version is not named.</summary>
    public IReadOnlyList<string?> Versions => _versions;

    public IReadOnlyList<DaySpan> Vintages { get; }

    /// <summary>The ranges of dates that were found bad. A part's batch is 1 more than its place among them.</summary>
    public IReadOnlyList<BadCohort> Batches { get; }

    public int Count => (Batches.Count + 1) * InBatch;

    private int InBatch => _versions.Count * 2 * Vintages.Count;

    public PartClass this[int number]
    {
        get
        {
            var (batch, inBatch) = Math.DivRem(number, InBatch);
            var (kind, vintage) = Math.DivRem(inBatch, Vintages.Count);
            return new PartClass(kind / 2, IsReplacement: kind % 2 == 1, vintage, batch);
        }
    }

    public int NumberOf(PartOrigin origin) => BatchOf(origin) * InBatch + NumberIfSound(origin);

    public int BatchOf(PartOrigin origin) => Batches.Count == 0 ? 0 : _isInBatch.FindIndex(isIn => isIn(origin)) + 1;

    /// <summary>The class of like parts outside every bad range.</summary>
    public int IfSound(int number) => number % InBatch;

    private int NumberIfSound(PartOrigin origin)
    {
        var named = _versions.IndexOf(origin.Version);
        var version = named >= 0 ? named : _versions.Count - 1;
        return (2 * version + (origin.IsReplacement ? 1 : 0)) * Vintages.Count + VintageOn(origin.VintageDay);
    }

    public int VintageOn(double day) => Vintages.Skip(1).Count(vintage => vintage.From <= day);

    /// <summary>The class of a part that is fitted after the day, as far as was known on it. A bad range has an end.</summary>
    public int NextAfter(double day, bool isReplacement)
    {
        var earlier = _origins.Where(origin => origin.FittedDay <= day && origin.IsReplacement == isReplacement);
        var latest = earlier.TakeLast(LatestFittings).Reverse().DefaultIfEmpty(_origins[0]);
        var commonest = latest.GroupBy(origin => origin.Version).MaxBy(alike => alike.Count())!.Key;
        return NumberIfSound(new PartOrigin(day, isReplacement ? 1 : 0, commonest));
    }

    /// <summary>
    /// They meet on the first days of quarters, which no pool of vehicles straddles. A stand-in would otherwise take
    /// its whole pool's exposure to one side while the failures fell on both, and the vintages would seem to differ.
    /// </summary>
    private static List<DaySpan> Between(double firstDay, double today)
    {
        static double NearestQuarter(double day)
        {
            var date = Days.ToTime(day + ShortestVintageDays / 2).Date;
            return Days.Of(date.AddDays(1 - date.Day).AddMonths(-((date.Month - 1) % 3)));
        }

        var span = Math.Max(1, today - firstDay);
        var count = (int)Math.Clamp(span / ShortestVintageDays, 1, MaxVintages);
        var inner = Enumerable.Range(1, count - 1).Select(edge => NearestQuarter(firstDay + span * edge / count));
        double[] edges = [firstDay, .. inner.Distinct(), firstDay + span];
        return [.. edges.Zip(edges.Skip(1), (from, to) => new DaySpan(from, to))];
    }
}
