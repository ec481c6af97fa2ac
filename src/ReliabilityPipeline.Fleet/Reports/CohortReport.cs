using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Reports;

/// <summary>The failures per 1,000 parts that have come by an age.</summary>
/// <param name="InCohort">Null past the oldest of its parts.</param>
public sealed record AgeComparison(double Age, double? InCohort, double InRest);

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

        return report with
        {
            ByAge =
            [
                .. Ages(
                    table,
                    scan.Sum(table.Groups, 0, table.Periods),
                    scan.Sum(table.GroupsIn(cohort), first, table.Periods)
                ),
            ],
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

    /// <summary>Nelson and Aalen's cumulative hazard, band by band.</summary>
    private static IEnumerable<AgeComparison> Ages(CohortTable table, StratumTotals all, StratumTotals inside)
    {
        var own = new Experience[table.Bands];
        var rest = new Experience[table.Bands];
        for (var stratum = 0; stratum < all.Usage.Length; stratum++)
        {
            var band = table.BandOf(stratum);
            own[band] = own[band].Plus(inside.Failures[stratum], inside.Usage[stratum]);
            rest[band] = rest[band]
                .Plus(all.Failures[stratum] - inside.Failures[stratum], all.Usage[stratum] - inside.Usage[stratum]);
        }

        var oldest = Array.FindLastIndex(own, band => band.Exposure > 0);
        var reached = new AgeComparison(0, 0, 0);
        yield return reached;
        for (var band = 0; band < table.Bands; band++)
        {
            var width = table.EndOf(band) - reached.Age;
            double Added(Experience counts) => counts.Count > 0 ? 1000 * width * counts.Count / counts.Exposure : 0;

            reached = new AgeComparison(
                table.EndOf(band),
                band <= oldest ? reached.InCohort + Added(own[band]) : null,
                reached.InRest + Added(rest[band])
            );
            yield return reached;
        }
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
