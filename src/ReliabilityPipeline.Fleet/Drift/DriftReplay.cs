using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>Runs the watches over the account, and says what they found.</summary>
internal sealed class DriftReplay
{
    /// <summary>Once the fleet is in alarm, a cohort this close to its own is named.</summary>
    private const double NamingMargin = 2;

    /// <summary>Evidence this close to the threshold raises no alert, but keeps one open.</summary>
    private const double LingeringMargin = 2;

    private readonly DriftAccount _account;
    private readonly FleetWatch _fleet;
    private readonly CohortWatch _cohorts;

    /// <summary>At most half of the threshold, so that a suspicion always has some evidence.</summary>
    private readonly double _lingeringMargin;

    /// <summary>By period. Those of the baseline are never shown.</summary>
    private readonly DriftPoint[] _points;

    /// <param name="isAccepted">Whether a user accepted the baseline.</param>
    public DriftReplay(DriftAccount account, DriftOptions options, bool isAccepted)
    {
        _account = account;
        _lingeringMargin = Math.Min(LingeringMargin, options.Threshold / 2);
        _fleet = new FleetWatch(account, options);
        _points = new DriftPoint[account.Count];

        var hazards = new double[account.Count][];
        for (var period = 0; period < account.Count; period++)
        {
            var expected = _fleet.UsuallyExpectedIn(period);
            _fleet.Learn(period);
            hazards[period] = _fleet.HazardByBand(period);

            var observed = account.FailuresIn(period);
            _points[period] = new DriftPoint(
                EndOf(period),
                observed,
                expected,
                _fleet.EvidenceOfRise,
                _fleet.EvidenceOfFall
            );
        }

        _cohorts = new CohortWatch(account, options.Threshold);
        _cohorts.Replay(hazards, isAccepted);

        if (_fleet.Alarm is { } alarm)
        {
            ShowExpectedWithout(_fleet.Measure(alarm.Direction));
        }
    }

    public int Alarms => _fleet.Alarms + _cohorts.Alarms;

    public IReadOnlyList<DriftPoint> Chart => _points[_account.BaselinePeriods..];

    /// <summary>
    /// A rise comes before a fall, as a bad cohort needs attention even in a fleet that has improved.
    /// </summary>
    public RateChange? Change()
    {
        var rise = _fleet.Alarm is { Direction: DriftDirection.Up } ? _fleet.Alarm : null;
        var alarms = new[] { rise, _cohorts.Alarm }.OfType<Alarm>().ToList();
        if (alarms.Count == 0)
        {
            return _fleet.Alarm is { } fall ? InFleet(fall) : null;
        }

        var first = new Alarm(
            DriftDirection.Up,
            alarms.Min(alarm => alarm.Period),
            alarms.Max(alarm => alarm.Strength)
        );
        var culprit = _cohorts.Culprit(rise is null ? 0 : NamingMargin);
        return culprit is null ? InFleet(first) : InCohort(first, culprit);
    }

    /// <summary>A change whose evidence is just short of the threshold.</summary>
    public RateChange? Suspicion()
    {
        var newest = _account.Count - 1;
        if (_cohorts.Culprit(_lingeringMargin) is { } culprit)
        {
            return InCohort(new Alarm(DriftDirection.Up, newest, culprit.Sum - _cohorts.Threshold), culprit);
        }

        var suspicion = _fleet.Suspicion(newest);
        return suspicion.Strength > -_lingeringMargin ? InFleet(suspicion) : null;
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
            ShareOfFailures = 1 - expected / counted,
        };
    }

    private RateChange InCohort(Alarm alarm, CohortTrack culprit)
    {
        var since = _points[culprit.Start..];
        var fleet = RateRatio.Of(since.Sum(point => point.Observed), since.Sum(point => point.Expected), 0);
        var rate = culprit.AgainstTheRest();
        var detected = Math.Max(alarm.Period, culprit.Start);
        return new RateChange(DriftDirection.Up, StartOf(culprit.Start), EndOf(detected), fleet, culprit.Cohort, rate)
        {
            Strength = alarm.Strength,
            ShareOfFailures = (rate.Observed - rate.Expected) / fleet.Observed,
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
