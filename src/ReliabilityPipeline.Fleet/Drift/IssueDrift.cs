using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Tests whether a part's issues have left the course that they were on. The months since each of the last year's are
/// held against the forecast made then, which allows for the part's own lumps, season and trend.
/// </summary>
internal sealed class IssueDrift
{
    /// <summary>A shorter baseline has not met every season.</summary>
    private const int BaselineMonths = 12;

    /// <summary>With fewer months of use, the baseline does not show how the part's lumps vary.</summary>
    private const int BaselineUses = 6;

    /// <summary>A month or two may be one large order, or its absence.</summary>
    private const int ShortestChange = 3;

    /// <summary>An older change is the part's new normal.</summary>
    private const int LongestChange = 12;

    /// <summary>As for failures, a fall needs this much more evidence than a rise.</summary>
    private const double FallMargin = 2;

    /// <summary>Evidence this close to the threshold raises no alert, but keeps an open one from clearing.</summary>
    private const double SuspicionMargin = 2;

    private readonly CountedPeriod[] _months;
    private readonly PaceHistory _pace;
    private readonly double _threshold;

    /// <summary>The catalogue lends nothing, so that the verdict rests on the part's own records.</summary>
    private IssueDrift(IssueMonths months, double threshold)
    {
        _months = months.Periods;
        _pace = months.Pace(
            UsualPart.Of([_months], UsualPart.Unlearnt).Members() with
            {
                SeasonBy = _ => Season.None,
            },
            _months.Length
        );
        _threshold = threshold;
    }

    /// <param name="accepted">Only a change after this baseline counts.</param>
    public static DriftReport Of(IssueMonths months, BaselineRecord? accepted, DriftOptions options)
    {
        var report = new DriftReport(null, accepted?.From, options.Threshold, null, 0, []) { IsOfIssues = true };
        var periods = months.Periods;
        var acceptedDay = accepted is null ? double.NegativeInfinity : Days.Of(accepted.Until);
        var baselineEnd = Enumerable
            .Range(1, periods.Length)
            .FirstOrDefault(end => IsBaseline(periods[..end], options));
        if (baselineEnd == 0)
        {
            return report;
        }

        var starts = Enumerable
            .Range(ShortestChange, LongestChange - ShortestChange + 1)
            .Select(length => periods.Length - length)
            .Where(start => start >= baselineEnd && periods[start].Span.To > acceptedDay);
        var drift = new IssueDrift(months, options.Threshold);
        var strongest = Strongest([.. starts.Select(drift.ChangeFrom).OfType<RateChange>()]);
        var isAlarm = strongest?.Strength >= 0;
        var watched = report with
        {
            BaselineUntil = Days.ToTime(Math.Max(acceptedDay, periods[baselineEnd - 1].Span.To)),
            Alarms = isAlarm ? 1 : 0,
        };
        var standing = isAlarm ? Standing.InForce : Standing.Suspected;
        return strongest?.Strength >= -SuspicionMargin
            ? watched.With([strongest with { Standing = standing }])
            : watched;
    }

    /// <summary>
    /// A longer stretch may hold the best evidence although its first months were ordinary. So the change is dated by
    /// where the counts differ most from the forecast, in Poisson deviance.
    /// </summary>
    private static RateChange? Strongest(List<RateChange> changes)
    {
        static double Deviance(RateRatio rate) =>
            rate.Expected - rate.Observed + (rate.Observed > 0 ? rate.Observed * Math.Log(rate.Ratio) : 0);

        var strongest = changes.MaxBy(change => change.Strength);
        var likeliest = changes
            .Where(change => change.Direction == strongest!.Direction)
            .MaxBy(change => Deviance(change.Fleet));
        return likeliest is null ? null : likeliest with { Strength = strongest!.Strength };
    }

    private static bool IsBaseline(CountedPeriod[] months, DriftOptions options) =>
        months.Count(month => month.Exposure > 0) >= BaselineMonths
        && months.Count(month => month.Count > 0) >= BaselineUses
        && months.Sum(month => month.Count) >= options.BaselineFailures;

    /// <summary>Null if too little has been watched since, or if the newest months are back on course.</summary>
    private RateChange? ChangeFrom(int start)
    {
        var since = _months[start..];
        var watched = Array.FindAll(since, month => month.Exposure > 0);
        if (watched.Length < ShortestChange)
        {
            return null;
        }

        var forecast = _pace.After(start)!;
        var days = since[^1].Span.To - since[0].Span.From;
        var exposure = watched.Sum(month => month.Exposure);
        var taken = watched.Sum(month => month.Count);
        var expected = forecast.Over(days, exposure);
        var isRise = taken > expected.Mean;

        // A change that has ended leaves the newest months nearer to the forecast than to the months since.
        var newest = watched[^2..];
        var lately = newest.Sum(month => month.Count) / newest.Sum(month => month.Exposure) * exposure;
        var halfway = Math.Sqrt(Math.Max(RateRatio.HalfFailure, taken) * expected.Mean);
        if (isRise != lately > halfway)
        {
            return null;
        }

        // The most extreme month is left out of the evidence, so that no single month makes a change.
        var extreme = isRise ? watched.MaxBy(month => month.Count) : watched.MinBy(month => month.Count);
        var ofRest = (taken - extreme.Count) / (exposure - extreme.Exposure) * exposure;
        var evidence = Evidence(expected, ofRest, isRise) - (isRise ? 0 : FallMargin);

        var doubt = Math.Log(1 + Math.Max(0, expected.Variance - expected.Mean) / (expected.Mean * expected.Mean));
        return new RateChange(
            isRise ? DriftDirection.Up : DriftDirection.Down,
            Since: Days.ToTime(since[0].Span.From),
            DetectedAt: Days.ToTime(since[^1].Span.To),
            RateRatio.Of(taken, expected.Mean, doubt),
            Cohort: null,
            InCohort: null
        )
        {
            Strength = evidence - _threshold,
            ShareOfFailures = 1 - expected.Mean / Math.Max(RateRatio.HalfFailure, taken),
        };
    }

    /// <summary>
    /// Minus the log of the chance of a total so far out, under a lognormal with the forecast's moments. Real demand has
    /// longer tails than a negative binomial, and half a spare keeps a total of 0 finite.
    /// </summary>
    private static double Evidence(CountMoments expected, double total, bool isRise)
    {
        var mean = expected.Mean + RateRatio.HalfFailure;
        var logVariance = Math.Log(1 + expected.Variance / (mean * mean));
        var distance = (Math.Log((total + RateRatio.HalfFailure) / mean) + logVariance / 2) / Math.Sqrt(logVariance);
        var logChance = LogMath.NormalSurvival(isRise ? distance : -distance);
        return -(isRise ? logChance : LogMath.Add(logChance, Math.Log(expected.ChanceOfNone)));
    }
}
