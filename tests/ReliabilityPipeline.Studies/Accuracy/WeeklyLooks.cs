using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// What someone sees who looks at a fleet's drift report every week. A replay judges the end of each month, counted
/// back from its own day, so replays on four weeks in a row judge every week between them.
/// </summary>
internal sealed class WeeklyLooks
{
    private const int WeeksInMonth = 4;
    private const double DaysApart = 7.5;

    private readonly FleetLife _life;
    private readonly DriftReport[] _reports;

    public WeeklyLooks(FleetLife life, double lastDay, DriftOptions options)
    {
        _life = life;
        var snapshots = Enumerable.Range(0, WeeksInMonth).Select(week => life.Snapshot(lastDay - week * DaysApart));
        _reports = [.. snapshots.Select(fleet => new DriftDetector(fleet, FleetLife.Pump, options).Run())];
    }

    /// <summary>Of a rise, a fall or a cohort, at any time.</summary>
    public bool HasAlarmed => _reports.Any(report => report.Alarms > 0);

    /// <summary>Of the change in force on the last day; null if there is none.</summary>
    public double? LastStrength => _reports[0].Change?.Strength;

    /// <summary>From the change to the first look at which the whole fleet is in alarm; infinite if none is.</summary>
    public double FailuresUntilRise()
    {
        var rises = _reports.SelectMany(report => report.Chart.Where(point => point.Up >= report.Threshold));
        var days = rises.Select(point => (double?)Days.Of(point.At));
        return _life.FailuresSinceChange(days.Where(day => day > _life.ChangeDay).Min());
    }
}
