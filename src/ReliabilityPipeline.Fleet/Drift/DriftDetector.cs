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
/// A component's history enters, and a report of any change in its rate leaves.
/// </remarks>
public sealed class DriftDetector
{
    private readonly DemandHistory _history;
    private readonly DriftOptions _options;
    private readonly BaselineRecord? _accepted;
    private readonly double _fromDay;

    /// <summary>The end of the baseline; infinite while it has too few failures.</summary>
    private readonly double _untilDay;

    public DriftDetector(FleetSnapshot fleet, ComponentRecord component, DriftOptions options)
        : this(ComponentHistory.Pooled(fleet, component), options) { }

    public DriftDetector(ComponentHistory history, DriftOptions options)
    {
        _history = DemandHistory.Of(history);
        _options = options;

        var baselines = history.Fleet.RecordsOf<BaselineRecord>(history.Component.Component);
        _accepted = baselines.OrderBy(record => record.Until).LastOrDefault();
        _fromDay = _accepted?.From is { } from ? Days.Of(from) : double.NegativeInfinity;

        var failures = _history.Lives.Where(watched => watched.Ending == VisitCause.Failure);
        var failureDays = failures.Select(watched => watched.Life.To.Day).Where(day => day > _fromDay).Order();
        var filledDay = failureDays.Skip(options.BaselineFailures - 1).FirstOrDefault(double.PositiveInfinity);
        var lastDay = _accepted is null ? filledDay : Math.Max(filledDay, Days.Of(_accepted.Until));
        _untilDay = Math.Floor(lastDay) + 1;
    }

    /// <summary>The lives seen during the baseline; null while it has too few failures.</summary>
    public LifeData? Baseline => field ??= double.IsFinite(_untilDay) ? LivesInBaseline() : null;

    public DriftReport Run()
    {
        var (fleet, component) = (_history.Source.Fleet, _history.Source.Component);
        if (_history.Visits.Count == 0 && IssuePriors.For(fleet, component.Component) is { } issues)
        {
            return IssueDrift.Of(IssueMonths.Of(fleet, component, issues.Calendar), _accepted, _options);
        }

        if (!double.IsFinite(_untilDay))
        {
            return new DriftReport(null, _accepted?.From, _options.Threshold, null, 0, []);
        }

        var account = new DriftAccount(_history, _fromDay, _untilDay);
        var replay = new DriftReplay(account, _options, isAccepted: _accepted is not null);
        var change = replay.Change();
        var until = Days.ToTime(_untilDay);
        return new DriftReport(until, _accepted?.From, _options.Threshold, change, replay.Alarms, replay.Chart)
        {
            Suspected = change is null ? replay.Suspicion() : null,
        };
    }

    private LifeData? LivesInBaseline()
    {
        var data = new LifeWindow(_history.Source, _fromDay, _untilDay).Lifetimes().Canonical();
        return data is { Exposure: > 0, Failures: > 0 } ? data : null;
    }
}
