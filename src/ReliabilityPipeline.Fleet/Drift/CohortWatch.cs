using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>Says which of the scan's bad cohorts need a person: those that last, and that nobody has accepted.</summary>
internal sealed class CohortWatch(DemandHistory history, IReadOnlyList<BaselineRecord> accepted, DriftOptions options)
{
    /// <summary>
    /// The scan's evidence has paid for every cohort and date that it tried, and the fleet's has not paid for its dates.
    /// </summary>
    private const double Allowance = 1.5;

    /// <summary>
    /// While a defect of production goes unseen, more vehicles are built and sold with it, so it is told on less.
    /// </summary>
    private const double AllowanceForBuilds = 3.75;

    /// <summary>The evidence of a few claims ebbs between one and the next, which must not clear their alert.</summary>
    private const double LingeringMargin = 3;

    /// <summary>That an accepted cohort's rate doubles again, before any claim says so.</summary>
    private const double OddsOfWorsening = 0.05;

    /// <summary>How far a cohort's evidence is past its threshold.</summary>
    public static double StrengthOf(BadCohort bad, DriftOptions options) =>
        bad.Evidence - options.Threshold + (bad.Cohort.Dimension == Cohort.Built ? AllowanceForBuilds : Allowance);

    /// <summary>The failures that the clearly bad cohorts have had beyond their share, accepted or not.</summary>
    public IEnumerable<PartLife> ExcessFailures() =>
        CohortScan
            .Of(history)
            .Where(bad => StrengthOf(bad, options) >= 0)
            .SelectMany(bad => RateChange.Beyond(bad.Excess.Expected, bad.Failures));

    /// <summary>With those that are just short of the threshold.</summary>
    public IEnumerable<RateChange> Changes() =>
        CohortScan
            .Of(history)
            .Where(bad => !bad.IsOver)
            .Select(SinceAccepted)
            .OfType<BadCohort>()
            .Select(ToChange)
            .Where(change => change.Strength > -LingeringMargin);

    /// <summary>An accepted cohort is news again only once it is worse than when it was accepted.</summary>
    private BadCohort? SinceAccepted(BadCohort bad)
    {
        bool Accepts(BaselineRecord record) =>
            record.CohortBy is null
                ? record.Alert is null
                : new Cohort(record.CohortBy, record.Cohort!).Covers(bad.Cohort);

        if (accepted.LastOrDefault(Accepts) is not { } baseline)
        {
            return bad;
        }

        var periods = history.Periods;
        var next = periods.Of(Days.Of(baseline.Until)) + 1;
        if (next == periods.Count)
        {
            return null;
        }

        if (next <= bad.FromPeriod)
        {
            return bad;
        }

        var scan = new CohortScan(CohortTable.Of(history), periods.Count);
        var before = scan.Compare(bad.Cohort, bad.FromPeriod, next).Measure();
        var usualRatio = before.Expected > 0 ? Math.Clamp(before.Observed / before.Expected, 1, Contrast.MostRatio) : 1;
        var since = scan.Compare(bad.Cohort, next, periods.Count);
        return bad with
        {
            FromPeriod = next,
            Evidence = Math.Min(bad.Evidence, since.Evidence(usualRatio) + Math.Log(OddsOfWorsening)),
            Excess = since.Measure(),
            Failures = [.. bad.Failures.Where(life => periods.Of(life.To.Day) >= next)],
        };
    }

    private RateChange ToChange(BadCohort bad)
    {
        var (observed, expected, variance) = bad.Excess;
        var sinceDay = Math.Max(history.FirstDay, history.Periods[bad.FromPeriod].From);
        var inFleet = history.VisitsByPeriod(VisitCause.Failure)[bad.FromPeriod..].Sum();
        var newestDay = bad.Failures.Select(life => life.To.Day).DefaultIfEmpty(sinceDay).Max();
        return new RateChange(
            DriftDirection.Up,
            Days.ToTime(sinceDay),
            Days.ToTime(newestDay),
            RateRatio.Of(inFleet, inFleet - observed + expected, referenceVariance: 0),
            bad.Cohort,
            RateRatio.Of(observed, expected, variance)
        )
        {
            Strength = StrengthOf(bad, options),
            ShareOfFailures = (observed - expected) / Math.Max(1, inFleet),
            Failures = bad.Failures,
        };
    }
}
