using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Reports;

/// <summary>The failures of one month or quarter, and those that the rate of the rest would have given it.</summary>
public sealed record DateComparison(DateTime From, DateTime To, double Observed, double Expected, bool IsInCohort);

/// <summary>A failure behind a rate alert.</summary>
/// <param name="Age">The part's, on the component's scale.</param>
/// <param name="Claim">Its id; null where only a fault code tells of the failure.</param>
public sealed record AlertedFailure(string Vehicle, DateTime At, double Age, string? Claim, string? Mode)
{
    /// <summary>Comments are not held with the fleet, so whoever has the store adds them.</summary>
    public string? Comment { get; init; }
}

/// <summary>What is behind a rate alert, as today's records have it.</summary>
/// <param name="Failures">Newest first.</param>
public sealed record CohortReport(string Scale, IReadOnlyList<AlertedFailure> Failures)
{
    /// <summary>Empty for the whole fleet.</summary>
    public IReadOnlyList<AgeComparison> ByAge { get; init; } = [];

    /// <summary>That of <see cref="ByAge"/>, which may be the calendar in place of the part's own.</summary>
    public string ScaleOfAges { get; init; } = Scale;

    /// <summary>Empty unless the cohort is a range of dates.</summary>
    public IReadOnlyList<DateComparison> ByDate { get; init; } = [];

    public static CohortReport Of(ComponentHistory source, RateEvidence alert)
    {
        var history = DemandHistory.Of(source);
        var failed = LivesBehind(history, alert).Where(watched => watched.Ending == VisitCause.Failure);
        var report = new CohortReport(
            source.Component.Scale,
            [.. failed.Select(watched => Describe(source, watched)).OrderByDescending(failure => failure.At)]
        );
        if (alert.Cohort is not { } cohort || report.Failures.Count == 0)
        {
            return report;
        }

        var table = CohortTable.Of(history);
        var scan = new CohortScan(table, table.Periods);
        var first = history.Periods.Of(Days.Of(alert.Since) + 1);
        var contrast = scan.Compare(cohort, first, table.Periods);
        contrast.Measure();
        var curves = new AgeCurves(history, alert);

        return report with
        {
            ByAge = curves.Points,
            ScaleOfAges = curves.Scale,
            ByDate = cohort.Dates is null ? [] : [.. Dates(table, cohort, contrast.Rates())],
        };
    }

    /// <summary>The lives of the alert's cohort, or of the whole fleet, that ran after the change began.</summary>
    internal static IEnumerable<WatchedLife> LivesBehind(DemandHistory history, RateEvidence alert)
    {
        var isIn = alert.Cohort?.Membership();
        var vehicles = history.Source.Fleet.Vehicles;
        return history.Lives.Where(watched =>
            watched.Life.To.Day > Days.Of(alert.Since)
            && (isIn?.Invoke(vehicles[watched.Life.Vehicle].Record, watched.Life.Origin) ?? true)
        );
    }

    private static AlertedFailure Describe(ComponentHistory history, WatchedLife failed)
    {
        var claim = history.ClaimOf(failed.Life);
        var vehicle = history.Fleet.Vehicles[failed.Life.Vehicle].History.Id;
        return new AlertedFailure(vehicle, Days.ToTime(failed.Life.To.Day), failed.ExitAge, claim?.Id, claim?.Mode);
    }

    private static IEnumerable<DateComparison> Dates(CohortTable table, Cohort cohort, double[] rates)
    {
        var (index, dimension) = table.Dimensions.Index().First(one => one.Item.Name == cohort.Dimension);
        var cells = table
            .Groups.SelectMany(group => group.Cells, (group, cell) => (Place: group.Places[index], Cell: cell))
            .ToLookup(one => one.Place, one => one.Cell);
        foreach (var (place, value) in dimension.Values.Index())
        {
            var (from, to) = value.Dates!.Value;
            var expected = cells[place].Sum(cell => cell.Usage * rates[cell.Stratum]);
            yield return new DateComparison(
                from,
                to,
                cells[place].Sum(cell => cell.Failures),
                expected,
                cohort.Overlaps(value)
            );
        }
    }
}
