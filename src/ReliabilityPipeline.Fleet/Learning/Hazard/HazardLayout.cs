using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Priors;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>
/// The factors of the regression as of one date, and where each class of vehicle and part falls in them.
/// </summary>
internal sealed class HazardLayout
{
    /// <summary>Ages past the last band, as multiples of its end, at which the curve may still turn.</summary>
    private static readonly double[] OlderAges = [1.05, 1.2, 1.5, 2, 3, 4.5];

    /// <summary>
    /// How many periods share a level, going back from the date: a year of single ones, then ever coarser, as the
    /// distant past needs only its seasons and its level.
    /// </summary>
    private static readonly int[] PeriodsInLevel = [.. Repeat(1, 12), .. Repeat(2, 6), .. Repeat(3, 12)];

    private const int PeriodsInOldestLevels = 12;

    private readonly int[] _timeLevelOfPeriod;

    /// <param name="periods">The history counts up to the end of so many periods.</param>
    public HazardLayout(ExposureTable table, int periods, PartPrior prior)
    {
        Table = table;
        Prior = prior;
        Periods = periods;
        Day = table.History.Periods.EndOfFirst(periods);

        double?[] meanLogAges =
        [
            .. Enumerable.Range(0, AgeBands.Count).Select(band => table.MeanLogAge(band, periods)),
        ];
        var inBands = meanLogAges.Select((logAge, band) => logAge ?? Math.Log(table.Bands.MiddleOf(band)));
        var lastEnd = table.Bands.EndOf(AgeBands.Count - 1);
        LogAges = [.. inBands, .. OlderAges.Select(multiple => Math.Log(multiple * lastEnd))];
        OldestAge = table.Bands.EndOf(Array.FindLastIndex(meanLogAges, logAge => logAge is not null));

        YoungestSeen = Array.FindIndex(meanLogAges, logAge => logAge is not null);

        Stretches = MergedPeriods(table, periods);
        _timeLevelOfPeriod = new int[periods];
        for (var period = 0; period < periods; period++)
        {
            var end = table.History.Periods[period].To;
            _timeLevelOfPeriod[period] = Stretches.FindIndex(stretch => stretch.To >= end);
        }

        Age = AddFactor(LogAges.Length);
        Time = AddFactor(Stretches.Count);
        Cohorts = [.. table.Cohorts.Groupings.Select(grouping => AddFactor(grouping.Values.Count))];
        Version = AddFactor(table.Parts.Versions.Count);
        Replacement = AddFactor(2);
        Vintage = AddFactor(table.Parts.VintageOn(Day) + 1);
        Batch = AddFactor(table.Parts.Batches.Count + 1);
    }

    public ExposureTable Table { get; }

    public PartPrior Prior { get; }

    public int Periods { get; }

    public double Day { get; }

    /// <summary>Of each level of the age factor.</summary>
    public double[] LogAges { get; }

    public double OldestAge { get; }

    /// <summary>
    /// The first level of the age factor that has exposure. It is above 0 where every part entered late.
    /// </summary>
    public int YoungestSeen { get; }

    /// <summary>Of each level of the calendar factor.</summary>
    public List<DaySpan> Stretches { get; }

    public Factor Age { get; }

    public Factor Time { get; }

    /// <summary>One for each grouping of the vehicles.</summary>
    public IReadOnlyList<Factor> Cohorts { get; }

    public Factor Version { get; }

    public Factor Replacement { get; }

    public Factor Vintage { get; }

    public Factor Batch { get; }

    public int LevelCount { get; private set; }

    public int TimeLevelOf(int period) => Time.First + _timeLevelOfPeriod[period];

    public int[] LevelsOfVehicles(int vehicleClass)
    {
        var levels = Table.Cohorts.LevelsOfClass[vehicleClass];
        return [.. Cohorts.Select((factor, grouping) => factor.First + levels[grouping])];
    }

    /// <summary>Parts fitted after the date are taken to be like the newest before it.</summary>
    public int[] LevelsOfParts(int partClass)
    {
        var (version, isReplacement, vintage, batch) = Table.Parts[partClass];
        return
        [
            Version.First + version,
            Replacement.First + (isReplacement ? 1 : 0),
            Vintage.First + Math.Min(vintage, Vintage.Count - 1),
            Batch.First + batch,
        ];
    }

    private static IEnumerable<int> Repeat(int value, int count) => Enumerable.Repeat(value, count);

    private static List<DaySpan> MergedPeriods(ExposureTable table, int periods)
    {
        var all = table.History.Periods;
        var stretches = new List<DaySpan>();
        var end = periods;
        while (end > 0)
        {
            var isOld = stretches.Count >= PeriodsInLevel.Length;
            var start = Math.Max(0, end - (isOld ? PeriodsInOldestLevels : PeriodsInLevel[stretches.Count]));
            stretches.Add(new DaySpan(all.EndOfFirst(start), all.EndOfFirst(end)));
            end = start;
        }

        stretches.Reverse();
        return stretches;
    }

    private Factor AddFactor(int levels)
    {
        var factor = new Factor(LevelCount, levels);
        LevelCount += levels;
        return factor;
    }
}
