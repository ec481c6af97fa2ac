using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>
/// The distribution of days from a failure to its report. Recent failures can show only short delays, so it is estimated
/// backwards from the longest delay, by Lynden-Bell's product limit for right-truncated data.
/// </summary>
internal sealed class ReportingDelay
{
    private const int MinReports = 10;
    private readonly (double Delay, double Cdf)[] _steps;

    private ReportingDelay((double, double)[] steps) => _steps = steps;

    /// <summary>Null unless enough failures say when they were reported.</summary>
    public static ReportingDelay? Estimate(IEnumerable<Removal> removals, double asOf)
    {
        var reports = removals
            .Where(removal => removal.IsFailure && removal.First is not WarrantyRecord { ReportedAt: null })
            .Select(removal =>
                (
                    Delay: Math.Ceiling((removal.KnownAt - removal.First.At).TotalDays),
                    Room: Math.Ceiling(asOf - Days.Of(removal.First.At))
                )
            )
            .Where(report => report.Delay <= report.Room)
            .ToList();
        if (reports.Count(report => report.Delay > 0) < MinReports)
        {
            return null;
        }

        double cdf = 1;
        var steps = new List<(double, double)>();
        foreach (var (delay, count) in reports.CountBy(report => report.Delay).OrderByDescending(pair => pair.Key))
        {
            steps.Add((delay, cdf));

            // The extra unit keeps one lone long delay from pulling the whole curve to zero.
            cdf *= 1 - count / (1.0 + reports.Count(report => report.Delay <= delay && report.Room >= delay));
        }

        return new ReportingDelay([.. Enumerable.Reverse(steps)]);
    }

    public double Quantile(double share) => _steps.First(step => step.Cdf >= share).Delay;
}
