using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// What is no drift: one choice of the age curve's bend, the season, and the size of good and bad quarters.
/// </summary>
/// <param name="AgeColumns">By cell, through all periods.</param>
/// <param name="SeasonColumns">By period.</param>
internal sealed record Explanation(double Prior, double[][] AgeColumns, double[][] SeasonColumns, double ShockSize)
{
    public int LayerWeights => AgeColumns.Length + SeasonColumns.Length;
}

/// <summary>
/// For shocks of size 1: the share of the last period's that remains, and the variance of what is new.
/// </summary>
internal readonly record struct ShockStep(double Kept, double AddedVariance);

/// <summary>
/// The forecast's own table of failures and exposure, summed over the fleet, with the forecast's own layers for all
/// that moves a failure rate without being drift. Periods are numbered from the start of the baseline.
/// </summary>
internal sealed class DriftAccount
{
    /// <summary>
    /// The level starts from the baseline's crude rate. A filter that starts vaguer overshoots at first.
    /// </summary>
    private const double LevelSpread = 1;

    /// <summary>
    /// Scales the forecast's chance of each layer. A threshold strict enough for a plain fleet would otherwise take a
    /// year to overcome explanations that a short, calm past cannot rule out.
    /// </summary>
    private const double LayerDiscount = 0.3;

    /// <summary>The catalogue's prior is itself learnt from these counts, so the test does not lean on it.</summary>
    private static readonly PartPrior Prior = PartPrior.Default;

    private readonly AgeCell[][] _cells;
    private readonly int[] _firstCell;
    private readonly double _typicalLogAge;
    private readonly ShockStep[] _shockSteps;

    public DriftAccount(DemandHistory history, double fromDay, double baselineEnd)
    {
        History = history;
        var periods = history.Periods;
        FirstPeriod = double.IsFinite(fromDay) ? periods.Of(fromDay) : 0;
        Stretches = [.. Enumerable.Range(FirstPeriod, periods.Count - FirstPeriod).Select(period => periods[period])];
        BaselinePeriods = periods.Of(baselineEnd) + 1 - FirstPeriod;

        AgeCell[][] cells =
        [
            .. Enumerable.Range(FirstPeriod, Count).Select(period => CellsOf(ExposureTable.Of(history), period)),
        ];
        var baseline = cells.Take(BaselinePeriods).SelectMany(period => period).ToList();
        var failures = baseline.Sum(cell => cell.Failures);
        _typicalLogAge = baseline.Sum(cell => cell.Failures * cell.LogAge) / failures;

        var crudeRate = failures / baseline.Sum(AgedUsage);
        AgeCell Rated(AgeCell cell) => cell with { BaseExpected = crudeRate * AgedUsage(cell) };
        _cells = Array.ConvertAll(cells, period => Array.ConvertAll(period, Rated));

        _firstCell = new int[Count];
        for (var period = 1; period < Count; period++)
        {
            _firstCell[period] = _firstCell[period - 1] + _cells[period - 1].Length;
        }

        _shockSteps = [.. Enumerable.Range(0, Count).Select(ShockStepOf)];
    }

    public DemandHistory History { get; }

    /// <summary>The history's number for this account's period 0.</summary>
    public int FirstPeriod { get; }

    public IReadOnlyList<DaySpan> Stretches { get; }

    public int Count => Stretches.Count;

    /// <summary>No change can begin in the first so many periods.</summary>
    public int BaselinePeriods { get; }

    public int FailuresIn(int period) => _cells[period].Sum(cell => cell.Failures);

    /// <summary>Every combination of the layers' variants.</summary>
    public IEnumerable<Explanation> Explanations()
    {
        double[] logAges = [.. _cells.SelectMany(period => period).Select(cell => cell.LogAge)];
        var byCell = new Factor(0, logAges.Length);
        var oldest = ExposureTable.Of(History).Bands.EndOf(AgeBands.Count - 1);

        var centred = logAges.Select(logAge => logAge - _typicalLogAge);
        var weibull = AgeLayers.Weibull(byCell, centred, Prior.Shape, LevelSpread).Variants[0];
        var bends = AgeLayers.Bend(byCell, logAges.Select(logAge => Math.Exp(logAge) / oldest));
        var seasons = new CalendarLayers(new Factor(0, Count), Stretches, comingMonths: 0).Season(Prior.SeasonChance);

        var sizes = CalendarLayers.ShockSizes;
        var shockChance = LayerDiscount * Prior.SwingChance;
        var restless = sizes.Select(size => (Prior: shockChance / sizes.Count, Size: size));
        var shocks = restless.Prepend((Prior: 1 - shockChance, Size: 0)).ToList();

        return from bend in Discounted(bends)
            from season in Discounted(seasons)
            from shock in shocks
            let prior = bend.Prior * season.Prior * shock.Prior
            select new Explanation(prior, [.. weibull.Columns, .. bend.Columns], season.Columns, shock.Size);
    }

    public PeriodDesign DesignOf(Explanation explanation, int period)
    {
        var cells = _cells[period];
        var rowLength = HazardBelief.SizeFor(explanation.LayerWeights);
        var rows = new double[cells.Length * rowLength];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var row = rows.AsSpan(cell * rowLength, rowLength);
            row[HazardBelief.Shock] = 1;
            row[HazardBelief.Step] = 1;

            var place = HazardBelief.FirstLayerWeight;
            foreach (var column in explanation.AgeColumns)
            {
                row[place++] = column[_firstCell[period] + cell];
            }

            foreach (var column in explanation.SeasonColumns)
            {
                row[place++] = column[period];
            }
        }

        return new PeriodDesign(cells, rows, rowLength);
    }

    /// <summary>The failures per unit of usage in some periods, whatever the ages.</summary>
    public double PlainRate(int fromPeriod, int endPeriod)
    {
        var cells = _cells[fromPeriod..endPeriod].SelectMany(period => period).ToList();
        return (cells.Sum(cell => cell.Failures) + RateRatio.HalfFailure) / cells.Sum(cell => cell.Usage);
    }

    /// <summary>The lives that ended in a failure from a period on.</summary>
    public IEnumerable<PartLife> FailuresFrom(int period) =>
        History
            .Lives.Where(watched =>
                watched.Ending == VisitCause.Failure && watched.Life.To.Day > Stretches[period].From
            )
            .Select(watched => watched.Life);

    public ShockStep ShockInto(int period) => _shockSteps[period];

    private static IReadOnlyList<Variant> Discounted(Layer layer)
    {
        var present = layer.Variants.Skip(1).Select(variant => variant with { Prior = LayerDiscount * variant.Prior });
        return Layer.Optional(layer.Kind, layer.Factor, present).Variants;
    }

    private static AgeCell[] CellsOf(ExposureTable table, int period)
    {
        var cells = new List<AgeCell>();
        for (var band = 0; band < AgeBands.Count; band++)
        {
            var (usage, failures, logAge) = table.TotalOf(period, band);
            if (usage > 0)
            {
                cells.Add(new AgeCell(band, usage, failures, logAge, BaseExpected: 0));
            }
        }

        return [.. cells];
    }

    private ShockStep ShockStepOf(int period)
    {
        double Covariance(int later, int earlier) =>
            CalendarLayers.FadingCovariance(Stretches[later], Stretches[earlier], CalendarLayers.ShockDays);

        if (period == 0)
        {
            return new ShockStep(Kept: 0, Covariance(0, 0));
        }

        var kept = Covariance(period, period - 1) / Covariance(period - 1, period - 1);
        return new ShockStep(kept, Covariance(period, period) - kept * Covariance(period, period - 1));
    }

    private double AgedUsage(AgeCell cell) =>
        cell.Usage * Math.Exp((Prior.Shape.Usual - 1) * (cell.LogAge - _typicalLogAge));
}
