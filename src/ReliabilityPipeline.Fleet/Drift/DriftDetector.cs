using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Replays the whole history in data time, so the verdict depends on the records and not on when they came.
/// </summary>
public sealed class DriftDetector
{
    /// <summary>Claims keep coming between readings; without exposure to match they would look like a rise.</summary>
    private const double GraceDays = 120;

    private const double FallPenalty = 1.5,
        NamingMargin = 2;

    /// <summary>
    /// The failures that one band of age says about the next. A missed rise costs a stock-out, so that test presumes
    /// more, and most in a fleet of one age, where no younger parts can show it.
    /// </summary>
    private const double RiseSmoothness = 40,
        OneAgeRiseSmoothness = 120,
        FallSmoothness = 4;

    private const int ChartPoints = 160;
    private readonly ComponentHistory _history;
    private readonly DriftOptions _options;
    private readonly BaselineRecord? _accepted;
    private readonly double _from,
        _until;

    public DriftDetector(FleetSnapshot fleet, ComponentRecord component, DriftOptions options)
        : this(ComponentHistory.Pooled(fleet, component), options) { }

    public DriftDetector(ComponentHistory history, DriftOptions options)
    {
        var mayFillBaseline = history.Removals.Count >= options.BaselineFailures;
        _history = mayFillBaseline ? history.WithGrace(GraceDays) : history;
        _options = options;
        _accepted = history
            .Fleet.RecordsOf<BaselineRecord>(history.Component.Component)
            .OrderBy(record => record.Until)
            .LastOrDefault();
        _from = _accepted?.From is { } from ? Days.Of(from) : double.NegativeInfinity;
        var filled = _history
            .Lives.Where(life => life.Failed && life.To.Day >= _from)
            .Select(life => life.To.Day)
            .Order()
            .Skip(options.BaselineFailures - 1)
            .FirstOrDefault(double.PositiveInfinity);
        _until = Math.Floor(Math.Max(filled, _accepted is null ? filled : Days.Of(_accepted.Until))) + 1;
    }

    /// <summary>The lives seen during the baseline; null while it has too few failures.</summary>
    public LifeData? Baseline =>
        field ??=
            double.IsFinite(_until)
            && Reference.Window(_history, _from, _until).Canonical() is { Exposure: > 0, Failures: > 0 } data
                ? data
                : null;

    public DriftReport Run()
    {
        if (Baseline is null)
        {
            return new DriftReport(null, _accepted?.From, _options.Threshold, null, 0, []);
        }

        var reference = new Reference(Baseline, _history.Lives.Max(life => life.To.Usage - life.FittedAt));
        var ledger = new ExposureLedger(_history, reference, _from, _until);
        RateCusum up = new(
            2,
            _options.Threshold,
            reference.Bands,
            reference.IsOfOneAge ? OneAgeRiseSmoothness : RiseSmoothness
        );
        RateCusum down = new(0.5, _options.Threshold + FallPenalty, reference.Bands, FallSmoothness);
        var cohorts = new CohortWatch(_history, _options.Threshold);
        var totals = new List<(double[] Observed, double[] Expected)>();
        var chart = new List<DriftPoint>();
        var everything = new BandCalibration(reference.Bands, FallSmoothness);
        var settled = 0;
        foreach (var (period, exposures) in ledger.Periods().Index())
        {
            double[] observed = new double[reference.Bands],
                expected = new double[reference.Bands];
            foreach (var exposure in exposures)
            {
                (observed[exposure.Band], expected[exposure.Band]) = (
                    observed[exposure.Band] + exposure.Observed,
                    expected[exposure.Band] + exposure.Expected
                );
            }

            totals.Add((observed, expected));
            everything.Learn(observed, expected);
            cohorts.Add(period, exposures, everything.Factors, _accepted is not null);

            var calibrated = up.Calibrated(expected);
            var isSettled = period == 0 || ledger.EndOf(period) <= _history.Fleet.AsOfDay - _options.SettlingDays;
            if (isSettled || up.AlarmAt is null || observed.Sum() > calibrated)
            {
                up.Add(period, observed, expected, learns: down.AlarmAt is null && down.Sum < 3);
            }

            if (isSettled)
            {
                down.Add(settled = period, observed, expected, learns: up.AlarmAt is null && up.Sum < 3);
            }

            if (period > 0)
            {
                chart.Add(new DriftPoint(Time(period), observed.Sum(), calibrated, up.Sum, down.Sum));
            }
        }

        var culprit = cohorts.Culprit(up.AlarmAt is null ? 0 : NamingMargin);
        var change =
            (up.AlarmAt ?? culprit?.AlarmAt) is { } rose
                ? Change(
                    DriftDirection.Up,
                    up,
                    culprit?.Start ?? up.Start,
                    totals.Count - 1,
                    Math.Min(rose, culprit?.AlarmAt ?? rose)
                ) with
                {
                    Cohort = culprit?.Cohort,
                    InCohort = culprit?.Rate,
                }
            : down.AlarmAt is { } fell ? Change(DriftDirection.Down, down, down.Start, settled, fell)
            : null;
        var points = chart
            .Chunk(chart.Count / ChartPoints + 1)
            .Select(chunk =>
                chunk[^1] with
                {
                    Observed = chunk.Sum(point => point.Observed),
                    Expected = chunk.Sum(point => point.Expected),
                }
            );
        return new DriftReport(
            Days.ToTime(_until),
            _accepted?.From,
            _options.Threshold,
            change,
            up.Alarms + down.Alarms + cohorts.Alarms,
            [.. points]
        );

        DateTime Time(int period) => Days.ToTime(Math.Min(ledger.EndOf(period), _history.Fleet.AsOfDay));

        RateChange Change(DriftDirection direction, RateCusum cusum, int first, int last, int alarmAt)
        {
            double[] Sum(Func<(double[] Observed, double[] Expected), double[]> part) =>
                [
                    .. Enumerable
                        .Range(0, reference.Bands)
                        .Select(band => totals[first..(last + 1)].Sum(total => part(total)[band])),
                ];
            return new RateChange(
                direction,
                Time(first - 1),
                Time(alarmAt),
                cusum.Compare(Sum(total => total.Observed), Sum(total => total.Expected)),
                null,
                null
            );
        }
    }
}
