using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>The usage and the failures of alike parts, in one period and one band of age.</summary>
internal readonly record struct ExposureCell(int Period, int Band, double Usage, int Failures);

/// <summary>The cells of one class of parts on one class of vehicles, in order of period.</summary>
internal sealed record ExposureGroup(int VehicleClass, int PartClass, ExposureCell[] Cells);

/// <summary>
/// The whole history as observed failures and exposure by class, period and age. It is built once; the fit for today,
/// those for past dates and the test for drift each read it up to their own period.
/// </summary>
internal sealed class ExposureTable
{
    private readonly double[,] _usage;
    private readonly double[,] _usageTimesLogAge;
    private readonly int[,] _failures;

    private ExposureTable(DemandHistory history)
    {
        History = history;
        Cohorts = new Cohorts(history);
        Parts = new PartClasses(history);
        Bands = new AgeBands(history.Lives.Max(watched => watched.ExitAge));
        _usage = new double[history.Periods.Count, AgeBands.Count];
        _usageTimesLogAge = new double[history.Periods.Count, AgeBands.Count];
        _failures = new int[history.Periods.Count, AgeBands.Count];

        var alike = history.Lives.GroupBy(watched =>
            (Vehicle: Cohorts.ClassOf(watched.Life.Vehicle), Part: Parts.NumberOf(watched.Life.Origin))
        );
        Groups = [.. alike.Select(lives => new ExposureGroup(lives.Key.Vehicle, lives.Key.Part, CellsOf(lives)))];
    }

    public DemandHistory History { get; }

    public Cohorts Cohorts { get; }

    public PartClasses Parts { get; }

    public AgeBands Bands { get; }

    public IReadOnlyList<ExposureGroup> Groups { get; }

    /// <summary>The one account of failures and exposure, for forecasts and alerts. Needs at least one life.</summary>
    public static ExposureTable Of(DemandHistory history) => history.Source.Shared.Of(() => new ExposureTable(history));

    /// <summary>The classes of a vehicle and of its parts.</summary>
    public VehicleTraits TraitsOf(int vehicle, IEnumerable<PartOrigin> parts) =>
        new(Cohorts.ClassOf(vehicle), [.. parts.Select(origin => new PartTraits(Parts.NumberOf(origin)))]);

    /// <summary>Over all classes. The mean log age is NaN where there is no usage.</summary>
    public (double Usage, int Failures, double MeanLogAge) TotalOf(int period, int band) =>
        (_usage[period, band], _failures[period, band], _usageTimesLogAge[period, band] / _usage[period, band]);

    /// <summary>The mean log age of the band's exposure in the first so many periods; null if it has none.</summary>
    public double? MeanLogAge(int band, int periods)
    {
        double usage = 0;
        double moment = 0;
        for (var period = 0; period < periods; period++)
        {
            usage += _usage[period, band];
            moment += _usageTimesLogAge[period, band];
        }

        return usage > 0 ? moment / usage : null;
    }

    /// <summary>Exact from age 0, where the logarithm bends most; at the middle elsewhere.</summary>
    private static double MeanLog(double from, double to) => from == 0 ? Math.Log(to) - 1 : Math.Log((from + to) / 2);

    private ExposureCell[] CellsOf(IEnumerable<WatchedLife> lives)
    {
        var usage = new double[History.Periods.Count, AgeBands.Count];
        var failures = new int[History.Periods.Count, AgeBands.Count];
        var pieces = new List<LifePiece>();
        foreach (var watched in lives)
        {
            History.Cut(watched.Life, firstPeriod: 0, History.Periods.Count, pieces);
            foreach (var piece in pieces)
            {
                Add(piece, watched.Life.Count, usage);
            }

            // The last piece, and not the day's own period, so that a failure's cell always has exposure.
            if (watched.Ending == VisitCause.Failure)
            {
                var (period, band) = (pieces[^1].Period, Bands.Of(watched.ExitAge));
                failures[period, band]++;
                _failures[period, band]++;
            }
        }

        var cells = new List<ExposureCell>();
        for (var period = 0; period < History.Periods.Count; period++)
        {
            for (var band = 0; band < AgeBands.Count; band++)
            {
                if (usage[period, band] > 0)
                {
                    cells.Add(new ExposureCell(period, band, usage[period, band], failures[period, band]));
                }
            }
        }

        return [.. cells];
    }

    private void Add(LifePiece piece, int parts, double[,] usage)
    {
        var from = piece.FromAge;
        for (var band = Bands.Of(from); band < AgeBands.Count && from < piece.ToAge; band++)
        {
            var to = Math.Min(piece.ToAge, Bands.EndOf(band));
            var added = parts * (to - from);
            usage[piece.Period, band] += added;
            _usage[piece.Period, band] += added;
            _usageTimesLogAge[piece.Period, band] += added * MeanLog(from, to);
            from = to;
        }
    }
}
