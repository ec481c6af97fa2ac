using System.Text.Json.Serialization;
using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Reports;

/// <summary>
/// A row in the form of a lifetime record: <c>time</c> and <c>event</c>, or <c>lower</c> and <c>upper</c> for a
/// failure in an interval.
/// </summary>
public sealed record LifetimeRow(
    double? Time,
    int Event,
    double Entry,
    double Count,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Lower = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Upper = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Mode = null
)
{
    public static LifetimeRow Of(Lifetime row)
    {
        if (row.IsExact || row.IsSurvivor)
        {
            return new LifetimeRow(Time: row.Lower, Event: row.IsExact ? 1 : 0, row.Entry, row.Count, Mode: row.Mode);
        }

        return new LifetimeRow(Time: null, Event: 1, row.Entry, row.Count, row.Lower, row.Upper, row.Mode);
    }
}

/// <summary>Operating usage ÷ faults for one vehicle's parts: the series that Bella, Salhi and Lagrat fit.</summary>
public sealed record UnitMtbf(string Vehicle, double Mtbf, double Usage, int Faults);

/// <summary>A component's lifetimes, with what was set aside or imputed to get them.</summary>
public sealed record LifetimesReport(
    string Component,
    string Scale,
    DateTime? AsOf,
    double Units,
    double Failures,
    int ImputedVehicles,
    double? MedianReportingDelayDays,
    IReadOnlyList<LifetimeRow> Lifetimes,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<UnitMtbf> Mtbf,
    IReadOnlyList<MeanCumulativePoint> MeanCumulativeFailures,
    RenewalTrend? Trend
)
{
    /// <summary>The repair models, with the mean cumulative function drawn against them.</summary>
    public RepairReport? Repairs { get; init; }

    /// <summary>With the repair models, which take a few fits.</summary>
    public static LifetimesReport WithRepairs(ComponentHistory history, CancellationToken cancellation) =>
        Of(history) with
        {
            Repairs = RepairReport.Of(history, cancellation),
        };

    public static LifetimesReport Of(ComponentHistory history)
    {
        var byVehicle = history.Lives.GroupBy(life => life.Vehicle).ToList();
        var mtbf = byVehicle.Select(lives => MtbfOf(history.Fleet.Vehicles[lives.Key], lives)).OfType<UnitMtbf>();

        return new LifetimesReport(
            history.Component.Component,
            history.Component.Scale,
            history.AsOf,
            history.Lifetimes.Units,
            history.Lifetimes.Failures,
            history.ImputedVehicles,
            history.Delay?.Quantile(0.5),
            [.. history.Lifetimes.Rows.Select(LifetimeRow.Of)],
            [.. history.Fleet.Findings, .. history.Findings],
            [.. mtbf],
            RepairCurve.Observed(history.Lives),
            RenewalTrend.Of(history)
        );
    }

    /// <summary>Null for a vehicle without a fault.</summary>
    private static UnitMtbf? MtbfOf(FleetVehicle vehicle, IEnumerable<PartLife> lives)
    {
        var usage = lives.Sum(life => life.Count * (life.To.Usage - life.From.Usage));
        var faults = lives.Count(life => life.Failed);
        return faults > 0 ? new UnitMtbf(vehicle.History.Id, usage / faults, usage, faults) : null;
    }
}
