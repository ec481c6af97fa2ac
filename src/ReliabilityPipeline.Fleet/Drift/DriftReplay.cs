using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>Runs the watch on the whole fleet over the account, and says what it found.</summary>
internal sealed class DriftReplay
{
    /// <summary>Evidence this close to the threshold raises no alert, but keeps one open.</summary>
    private const double LingeringMargin = 2;

    /// <summary>Of a change's log ratio. Ageing and seasons may well hide the rest.</summary>
    private const double LeastPlainShare = 1.0 / 3;

    private const int PeriodsInYear = 12;

    private readonly DriftAccount _account;
    private readonly FleetWatch _fleet;

    /// <summary>At most half of the threshold, so that a suspicion always has some evidence.</summary>
    private readonly double _lingeringMargin;

    /// <summary>By period. Those of the baseline are never shown.</summary>
    private readonly DriftPoint[] _points;

    public DriftReplay(DriftAccount account, DriftOptions options)
    {
        _account = account;
        _lingeringMargin = Math.Min(LingeringMargin, options.Threshold / 2);
        _fleet = new FleetWatch(account, options);
        _points = new DriftPoint[account.Count];

        for (var period = 0; period < account.Count; period++)
        {
            var expected = _fleet.UsuallyExpectedIn(period);
            _fleet.Learn(period);

            var observed = account.FailuresIn(period);
            _points[period] = new DriftPoint(
                EndOf(period),
                observed,
                expected,
                _fleet.EvidenceOfRise,
                _fleet.EvidenceOfFall
            );
        }

        if (_fleet.Alarm is { } alarm)
        {
            ShowExpectedWithout(_fleet.Measure(alarm.Direction));
        }
    }

    public int Alarms => _fleet.Alarms;

    public IReadOnlyList<DriftPoint> Chart => _points[_account.BaselinePeriods..];

    /// <summary>The change in force, or one whose evidence is just short of the threshold.</summary>
    public RateChange? Change()
    {
        var alarm = _fleet.Alarm ?? _fleet.Suspicion(_account.Count - 1);
        var change = alarm.Strength > -_lingeringMargin ? InFleet(alarm) : null;
        return change is not null && IsPlainToSee(change) ? change : null;
    }

    /// <summary>
    /// Where the failures have gone on at one pace, a ratio of forty says only that the curve of ageing is wrong. So the
    /// plain failures per unit of usage must have moved too, against the year before.
    /// </summary>
    private bool IsPlainToSee(RateChange change)
    {
        var start = _account.History.Periods.Of(Days.Of(change.Since) + 1) - _account.FirstPeriod;
        var moved =
            _account.PlainRate(start, _account.Count) / _account.PlainRate(Math.Max(0, start - PeriodsInYear), start);
        var claimed = Math.Max(change.Fleet.Observed, RateRatio.HalfFailure) / change.Fleet.Expected;
        return Math.Log(moved) / Math.Log(claimed) >= LeastPlainShare;
    }

    private RateChange InFleet(Alarm alarm)
    {
        var change = _fleet.Measure(alarm.Direction);
        double observed = _points[change.Period..].Sum(point => point.Observed);
        var expected = change.Expected.Sum();

        // The interval of the count already holds its own noise, 1/observed.
        var counted = Math.Max(RateRatio.HalfFailure, observed);
        var rate = RateRatio.Of(observed, expected, Math.Max(0, change.Variance - 1 / counted));
        var detected = Math.Max(alarm.Period, change.Period);
        return new RateChange(alarm.Direction, StartOf(change.Period), EndOf(detected), rate, null, null)
        {
            Strength = alarm.Strength,
            Standing = _fleet.Alarm is null ? Standing.Suspected : Standing.InForce,
            ShareOfFailures = 1 - expected / counted,
            Failures = [.. _account.FailuresFrom(change.Period)],
        };
    }

    /// <summary>An explanation without a change learns to live with one, which would hide it on the chart.</summary>
    private void ShowExpectedWithout(MeasuredChange change)
    {
        foreach (var (offset, expected) in change.Expected.Index())
        {
            var period = change.Period + offset;
            _points[period] = _points[period] with { Expected = expected };
        }
    }

    private DateTime StartOf(int period) => Days.ToTime(_account.Stretches[period].From);

    private DateTime EndOf(int period) => Days.ToTime(_account.Stretches[period].To);
}
