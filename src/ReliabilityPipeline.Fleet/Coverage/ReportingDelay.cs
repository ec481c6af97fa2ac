using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Removals;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// The distribution of days from a failure to its report. Recent failures can show only short delays, so it is
/// estimated backwards from the longest delay, by Lynden-Bell's product limit for right-truncated data.
/// </summary>
internal sealed class ReportingDelay
{
    /// <summary>Fewer late reports than this are too few to give a distribution.</summary>
    public const int MinLateReports = 10;

    /// <summary>Enough to keep an exponential's mean to a percent.</summary>
    private const int ExponentialSteps = 40;

    /// <summary>Shortest delay first.</summary>
    private readonly List<DelayShare> _steps;

    private ReportingDelay(List<DelayShare> steps) => _steps = steps;

    /// <summary>Null unless enough failures say when they were reported.</summary>
    public static ReportingDelay? Estimate(IEnumerable<Removal> removals, double asOf)
    {
        var reports = removals
            .Where(IsFailureWithKnownDelay)
            .Select(removal => Report.Of(removal, asOf))
            .Where(report => report.Delay <= report.Room)
            .ToList();
        var lateReports = reports.Count(report => report.Delay > 0);
        return lateReports < MinLateReports ? null : new ReportingDelay(ProductLimit(reports));
    }

    public double MeanDays =>
        _steps.Select((step, index) => step.Delay * (step.Cdf - (index == 0 ? 0 : _steps[index - 1].Cdf))).Sum();

    /// <summary>
    /// An exponential delay, for a part that has only its feed's mean to go by. Null for a mean of 0.
    /// </summary>
    public static ReportingDelay? WithMean(double days)
    {
        var steps = Enumerable
            .Range(1, ExponentialSteps)
            .Select(step => new DelayShare(
                -days * Math.Log(1 - (step - 0.5) / ExponentialSteps),
                (double)step / ExponentialSteps
            ));
        return days > 0 ? new ReportingDelay([.. steps]) : null;
    }

    public double Quantile(double share) => _steps.First(step => step.Cdf >= share).Delay;

    public void AddTo(Digest digest) => digest.AddAll<DelayShare>([.. _steps]);

    private static bool IsFailureWithKnownDelay(Removal removal) =>
        removal.IsFailure && removal.First is not WarrantyRecord { ReportedAt: null };

    private static List<DelayShare> ProductLimit(List<Report> reports)
    {
        var longestFirst = reports.CountBy(report => report.Delay).OrderByDescending(pair => pair.Key);
        var steps = new List<DelayShare>();
        double cdf = 1;
        foreach (var (delay, count) in longestFirst)
        {
            steps.Add(new DelayShare(delay, cdf));

            // The extra unit keeps one lone long delay from pulling the whole curve to zero.
            var atRisk = reports.Count(report => report.Delay <= delay && report.Room >= delay);
            cdf *= 1 - count / (1.0 + atRisk);
        }

        steps.Reverse();
        return steps;
    }

    /// <summary>One failure's delay, and the longest delay that it could have shown by now, in whole days.</summary>
    private readonly record struct Report(double Delay, double Room)
    {
        public static Report Of(Removal removal, double asOf)
        {
            var delay = (removal.KnownAt - removal.First.At).TotalDays;
            var room = asOf - Days.Of(removal.First.At);
            return new Report(Math.Ceiling(delay), Math.Ceiling(room));
        }
    }

    /// <summary>The share of failures that are reported within a delay.</summary>
    private readonly record struct DelayShare(double Delay, double Cdf);
}
