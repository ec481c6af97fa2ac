using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Replays the whole history in data time, so the verdict depends on the records and not on when they came.
/// </summary>
/// <remarks>
/// A component's history enters, and a report of any change in its rate leaves. The whole fleet is watched without what
/// its bad cohorts have added, so that one problem is not reported twice.
/// </remarks>
public sealed class DriftDetector
{
    private readonly DemandHistory _history;
    private readonly DriftOptions _options;

    /// <summary>Oldest first.</summary>
    private readonly List<BaselineRecord> _accepted;

    public DriftDetector(FleetSnapshot fleet, ComponentRecord component, DriftOptions options)
        : this(ComponentHistory.Pooled(fleet, component), options) { }

    public DriftDetector(ComponentHistory history, DriftOptions options)
    {
        _history = DemandHistory.Of(history);
        _options = options;
        _accepted =
        [
            .. history.Fleet.RecordsOf<BaselineRecord>(history.Component.Component).OrderBy(record => record.Until),
        ];
    }

    /// <summary>The lives against which a change in their pattern is judged; null while they have too few failures.</summary>
    public LifeData? BaselineLives()
    {
        var span = BaselineOf(_history, Accepted(AlertKinds.FamilyChanged));
        var data = double.IsFinite(span.To)
            ? new LifeWindow(_history.Source, span.From, span.To).Lifetimes().Canonical()
            : null;
        return data is { Exposure: > 0, Failures: > 0 } ? data : null;
    }

    public DriftReport Run()
    {
        var (fleet, component) = (_history.Source.Fleet, _history.Source.Component);
        if (_history.Visits.Count == 0 && IssuePriors.For(fleet, component.Component) is { } issues)
        {
            var months = IssueMonths.Of(fleet, component, issues.Calendar);
            return IssueDrift.Of(months, Accepted(AlertKinds.FailureRate), _options);
        }

        var cohorts = new CohortWatch(_history, _accepted, _options);
        var inCohorts = cohorts
            .Changes()
            .Select(change => change with { Standing = change.Strength >= 0 ? Standing.InForce : Standing.Suspected })
            .ToList();
        var excess = cohorts.ExcessFailures().ToList();
        var report = OfFleet(excess.Count == 0 ? _history : DemandHistory.Of(_history.Source.Without(excess)));

        var alarms = report.Alarms + inCohorts.Count(change => change.Standing == Standing.InForce);
        return (report with { Alarms = alarms }).With(inCohorts.Concat(report.Changes).Select(MarkedIfAlong));
    }

    private BaselineRecord? Accepted(string kind) =>
        _accepted.FindLast(record => record.CohortBy is null && (record.Alert ?? kind) == kind);

    /// <summary>It has no end while it has too few failures.</summary>
    private DaySpan BaselineOf(DemandHistory history, BaselineRecord? accepted)
    {
        var fromDay = accepted?.From is { } from ? Days.Of(from) : double.NegativeInfinity;
        var failures = history.Lives.Where(watched => watched.Ending == VisitCause.Failure);
        var failureDays = failures.Select(watched => watched.Life.To.Day).Where(day => day > fromDay).Order();
        var filledDay = failureDays.Skip(_options.BaselineFailures - 1).FirstOrDefault(double.PositiveInfinity);
        var lastDay = accepted is null ? filledDay : Math.Max(filledDay, Days.Of(accepted.Until));
        return new DaySpan(fromDay, Math.Floor(lastDay) + 1);
    }

    private DriftReport OfFleet(DemandHistory history)
    {
        var accepted = Accepted(AlertKinds.FailureRate);
        var baseline = BaselineOf(history, accepted);
        if (!double.IsFinite(baseline.To))
        {
            return new DriftReport(null, accepted?.From, _options.Threshold, null, 0, []);
        }

        var replay = new DriftReplay(new DriftAccount(history, baseline.From, baseline.To), _options);
        var report = new DriftReport(
            Days.ToTime(baseline.To),
            accepted?.From,
            _options.Threshold,
            null,
            replay.Alarms,
            replay.Chart
        );
        return replay.Change() is { } change ? report.With([change]) : report;
    }

    /// <summary>Claims may say themselves that their part was not the causal one.</summary>
    private RateChange MarkedIfAlong(RateChange change)
    {
        var along = change.Failures.Count(life => _history.Source.ClaimOf(life)?.Causal is false);
        return CatalogueWatch.Explains(along, change.Rate) ? change with { Standing = Standing.Along } : change;
    }
}
