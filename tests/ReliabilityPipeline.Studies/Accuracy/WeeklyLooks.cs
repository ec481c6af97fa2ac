using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// What someone sees who looks at a fleet's drift report every week. A replay judges the end of each month, counted
/// back from its own day, so replays on four weeks in a row judge every week between them.
/// </summary>
internal sealed class WeeklyLooks
{
    private const int WeeksInMonth = 4;
    private const double DaysApart = 7.5;

    /// <summary>The weeks between are scanned only where some month's evidence came this close, as scans are costly.</summary>
    private const double WorthWeeklyLooks = 4;

    private readonly FleetLife _life;
    private readonly DriftOptions _options;
    private readonly ComponentHistory[] _histories;
    private readonly DriftReport[] _reports;

    public WeeklyLooks(FleetLife life, double lastDay, DriftOptions options)
    {
        _life = life;
        var snapshots = Enumerable.Range(0, WeeksInMonth).Select(week => life.Snapshot(lastDay - week * DaysApart));
        _options = options;
        _histories = [.. snapshots.Select(fleet => ComponentHistory.Pooled(fleet, FleetLife.Pump))];
        _reports = [.. _histories.Select(history => new DriftDetector(history, options).Run())];
    }

    /// <summary>Of a rise, a fall or a cohort, at any time.</summary>
    public bool HasAlarmed => _reports.Any(report => report.Alarms > 0) || HadBadCohort();

    /// <summary>Of the change in force on the last day; null if there is none.</summary>
    public double? LastStrength => _reports[0].Change?.Strength;

    /// <summary>From the change to the first look at which the whole fleet is in alarm; infinite if none is.</summary>
    public double FailuresUntilRise()
    {
        var rises = _reports.SelectMany(report => report.Chart.Where(point => point.Up >= report.Threshold));
        var days = rises.Select(point => (double?)Days.Of(point.At));
        return _life.FailuresSinceChange(days.Where(day => day > _life.ChangeDay).Min());
    }

    /// <summary>The scan judges only its last day, so it is run for the end of every month.</summary>
    private double StrongestCohort(ComponentHistory history)
    {
        var table = CohortTable.Of(DemandHistory.Of(history));
        var found = Enumerable.Range(1, table.Periods).SelectMany(periods => new CohortScan(table, periods).Run());
        return found.Where(bad => !bad.IsOver).Max(bad => (double?)CohortWatch.StrengthOf(bad, _options))
            ?? double.NegativeInfinity;
    }

    private bool HadBadCohort() =>
        StrongestCohort(_histories[0]) is var monthly
        && (
            monthly >= 0
            || (monthly > -WorthWeeklyLooks && _histories.Skip(1).Any(history => StrongestCohort(history) >= 0))
        );
}
