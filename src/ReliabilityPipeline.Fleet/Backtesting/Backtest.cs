using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Convolution;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Backtesting;

/// <summary>
/// Replays history: publishes from what was known at each past date just as the pipeline does, then counts the spares
/// that were needed. Past the warranty cover no spare is seen, so there the level inside the cover is scored.
/// </summary>
public sealed class Backtest(
    IReadOnlyCollection<FieldRecord> records,
    DateTime now,
    HistoryOptions historyOptions,
    RunSettings settings
)
{
    /// <summary>Each date is a whole refit, so this bounds the work of a small step.</summary>
    private const int MaxDates = 500;

    /// <summary>Claims are taken as complete once this share of them would have arrived.</summary>
    private const double ClaimsArrived = 0.95;

    /// <summary>Five years of monthly dates; it bounds the memory where the parts' horizons differ.</summary>
    private const int CataloguesKept = 60;

    private readonly List<FieldRecord> _inForce = RecordVersion.InForce(records, []);

    /// <summary>The parts of a catalogue share their dates, and with no vehicles a snapshot is small.</summary>
    private readonly Dictionary<DateTime, FleetSnapshot> _pastCatalogues = [];

    /// <summary>The whole history, as known today.</summary>
    public FleetSnapshot Fleet => field ??= FleetSnapshot.Of(_inForce, now, historyOptions);

    /// <summary>
    /// Dates step back from the end of the data, by one horizon unless told otherwise, to the first spare or to
    /// <paramref name="from"/>.
    /// </summary>
    public BacktestReport Run(
        ComponentRecord component,
        double? stepDays = null,
        DateTime? from = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        InvalidInputException.ThrowUnless(stepDays is null or >= 1, "the step must be at least one day");
        if (Fleet.SuccessorOf(component.Component) is { } successor)
        {
            throw new InvalidInputException($"component '{component.Component}' is superseded; replay '{successor}'");
        }

        var horizon = component.LeadTimeDays + component.ReviewDays;
        var whole = new ComponentHistory(Fleet, component);
        var days = PastDays(whole, horizon, stepDays ?? horizon, from);

        var dates = new List<BacktestDate>();
        foreach (var (index, day) in days.Index())
        {
            progress?.Report(new FitProgress("replaying", index + 1, days.Count));
            if (
                Replay(
                    component,
                    day,
                    SparesNeeded(whole, day, horizon),
                    whole.Coverage.Covers.IsLimited,
                    cancellation
                ) is
                { } date
            )
            {
                dates.Add(date);
            }
        }

        InvalidInputException.ThrowUnless(
            dates.Count > 0,
            $"component '{component.Component}' has no date to replay: "
                + $"the history after its first spare is shorter than its horizon of {horizon} days"
        );
        var scores = dates[0].Predictions.Keys.Select(method => Score(method, dates, component.ServiceLevel));
        return new BacktestReport(component.Component, component.ServiceLevel, horizon, [.. scores], dates);
    }

    /// <summary>
    /// What had been reported by then. Delivery dates count as planned; retirements and undated lifetime records were
    /// not known.
    /// </summary>
    internal static IEnumerable<FieldRecord> KnownAt(IEnumerable<FieldRecord> records, DateTime date)
    {
        foreach (var record in records)
        {
            var isLater =
                (record as VehicleEventRecord)?.At > date
                || (record as WarrantyRecord)?.ReportedAt > date
                || (record as IssueRecord)?.At > date;
            if (record is VehicleRecord vehicle && vehicle.RetiredAt > date)
            {
                yield return vehicle with
                {
                    RetiredAt = null,
                };
            }
            else if (!isLater && !IsOfStore(record) && record is not LifetimeRecord)
            {
                yield return record;
            }
        }
    }

    /// <summary>A replay judges the forecast, which these do not bear on, but for the lead times of receipts.</summary>
    private static bool IsOfStore(FieldRecord record) =>
        record
            is StockRecord
                or OrderRecord
                or ReceiptRecord
                or TransferRecord
                or OverrideRecord
                or DepotRecord
                or AimRecord;

    private static BacktestScore Score(string method, List<BacktestDate> dates, double serviceLevel) =>
        BacktestScore.Of(
            method,
            dates.ConvertAll(date => new ScoredPrediction(date.Predictions[method], date.Actual)),
            serviceLevel
        );

    /// <summary>Oldest first.</summary>
    private List<double> PastDays(ComponentHistory whole, double horizon, double stepDays, DateTime? from)
    {
        // The newest claims have not all arrived, and would make any stock level look sufficient.
        var ofIssues = whole.Coverage.HasIssueDemand ? whole.Coverage.Issues : null;
        var window = whole.Coverage.Demand;
        var last = Math.Min(Fleet.AsOfDay, window.End.Day) - horizon - (whole.Delay?.Quantile(ClaimsArrived) ?? 0);
        var issues = (ofIssues?.Counted ?? []).Where(issue => issue.Quantity > 0);
        var spareDays = whole.SpareDays.Concat(issues.Select(issue => Days.Of(issue.At)));
        var first = from is { } given ? Days.Of(given) : spareDays.DefaultIfEmpty(double.PositiveInfinity).Min();
        var newestFirst = Enumerable.Range(0, MaxDates).Select(step => last - step * stepDays);
        bool IsOnRecord(double day) => window.Gaps.All(gap => gap.Overlap(new DaySpan(day, day + horizon)) == 0);
        return [.. newestFirst.TakeWhile(day => day >= first).Where(IsOnRecord).Reverse()];
    }

    /// <summary>
    /// For the parts that went within the horizon, and those that still awaited a spare when it began.
    /// </summary>
    private int SparesNeeded(ComponentHistory whole, double day, double horizon) =>
        whole.Removals.Count(removal =>
            removal is { IsOnRecord: true, TakesSpare: true }
            && removal.Day <= day + horizon
            && removal.RenewedDay > day
            && (removal.Day > day || Fleet.Vehicles[removal.Vehicle].RetiredDay > day)
        );

    /// <param name="hasCover">As is known today. A cover that only the records of the day suggested hid no spare.</param>
    private BacktestDate? Replay(
        ComponentRecord component,
        double day,
        int actual,
        bool hasCover,
        CancellationToken cancellation
    )
    {
        var date = Days.ToTime(day);
        var run = new ComponentRun(FleetKnownAt(date), component, settings.WithoutDiagnostics(), cancellation);
        var forecast = run.Advise(hasOutlook: false).Forecast;
        var published = hasCover || forecast is null ? forecast : forecast with { Cover = null };

        var history = run.History;
        var (report, life) = run.Selection;
        var goesByIssuesAlone = run.Methods.Leading == LeadingMethod.Issues;
        if (published is null || (!goesByIssuesAlone && history.Lifetimes.Exposure <= 0))
        {
            return null;
        }

        // The level inside the cover is that of the vehicles alone.
        var horizon = published.HorizonDays!.Value;
        var scoresIssues = published.Cover is null;
        var issued = scoresIssues
            ? IssueRivals.Taken(PartCoverage.Of(Fleet, component).Issues.Counted, day, day + horizon)
            : 0;
        var issues = scoresIssues
            ? IssueRivals.Of(history, published.Breakdown?.Issues ?? 0, horizon)
            : IssueRivals.None;

        var predictions = Predictions(
            history,
            published,
            goesByIssuesAlone ? null : life!.PlugIn,
            issues,
            cancellation
        );
        var selected = goesByIssuesAlone ? null : report.Selected;
        return new BacktestDate(date, report.Failures, selected, actual + issued, predictions);
    }

    private FleetSnapshot FleetKnownAt(DateTime date)
    {
        if (_pastCatalogues.TryGetValue(date, out var kept))
        {
            return kept;
        }

        var fleet = FleetSnapshot.Of(KnownAt(_inForce, date), date, historyOptions, asOf: date);
        if (fleet.Vehicles.Count == 0 && _pastCatalogues.Count < CataloguesKept)
        {
            _pastCatalogues[date] = fleet;
        }

        return fleet;
    }

    /// <summary>Every rival is told of the parts that already await a spare.</summary>
    /// <param name="plugIn">Null where the issues are the whole demand.</param>
    private static OrderedDictionary<string, Prediction> Predictions(
        ComponentHistory history,
        ForecastReport published,
        LifeDistribution? plugIn,
        IssueRivals issues,
        CancellationToken cancellation
    )
    {
        var options = ForecastOptions.For(history);
        var covered = plugIn is null ? null : FleetState.Of(history);
        covered = published.Cover is null ? covered : covered?.UnderWarranty();

        Prediction Rival(DemandDistribution ofVehicles, DemandDistribution issued) =>
            Prediction.Of(ofVehicles.Plus(issued).Plus(options.AwaitingSpare), options.ServiceLevel);

        DemandDistribution Under(LifeDistribution? life) =>
            life is null || covered is null
                ? DemandDistribution.None
                : ConvolutionEngine.Demand(ModelEnsemble.Known(life), covered, options.Horizon, cancellation);

        var constantRate = history.Lifetimes.Failures / history.Lifetimes.Exposure;
        var inside = published.Cover?.Inside;
        return new OrderedDictionary<string, Prediction>
        {
            ["relpipe"] = new Prediction(inside?.Mean ?? published.Mean, inside?.StockLevel ?? published.StockLevel),
            ["plug-in"] = Rival(Under(plugIn), issues.PlugIn),
            ["poisson"] = Rival(Under(constantRate > 0 ? new Exponential(constantRate) : null), issues.Poisson),
            ["planner"] = Rival(
                PlannersRule.Demand(history, options.Horizon, hasCover: published.Cover is not null),
                issues.Planner
            ),
        };
    }
}
