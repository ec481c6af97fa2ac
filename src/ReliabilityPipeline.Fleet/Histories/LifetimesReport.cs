using System.Text.Json.Serialization;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>A row in the form of a lifetime record: <c>time</c> and <c>event</c>, or <c>lower</c> and <c>upper</c> for a failure in an interval.</summary>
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
    public static LifetimeRow Of(Lifetime row) =>
        row.IsExact || row.IsSurvivor
            ? new LifetimeRow(row.Lower, row.IsExact ? 1 : 0, row.Entry, row.Count, Mode: row.Mode)
            : new LifetimeRow(null, 1, row.Entry, row.Count, row.Lower, row.Upper, row.Mode);
}

/// <summary>Operating usage ÷ faults for one vehicle's parts: the series that Bella, Salhi and Lagrat fit.</summary>
public sealed record UnitMtbf(string Vehicle, double Mtbf, double Usage, int Faults);

/// <summary>The log-rank trend over original, first-replacement and later parts. Under renewal there is none.</summary>
/// <param name="Z">Positive when replacements fail sooner than originals.</param>
public sealed record RenewalTrend(double Z, double PValue)
{
    public string? Warning =>
        PValue >= 0.01
            ? null
            : $"Repairs do not look like renewals: replacement parts fail {(Z > 0 ? "sooner" : "later")} than the originals did (p = {PValue:0.####}), while the forecast treats them as alike.";

    public static RenewalTrend? Of(ComponentHistory history)
    {
        var generations = history
            .Lives.GroupBy(life => Math.Min(life.Generation, 2))
            .OrderBy(group => group.Key)
            .Select(group => new LifeData(group.Select(life => life.ToLifetime())))
            .ToList();
        return
            generations.Count > 1
            && generations.Sum(data => data.Failures) >= 20
            && new LogRank(generations).Trend(minVariance: 2) is { } z
            ? new RenewalTrend(z, Tails.TwoSidedNormal(z))
            : null;
    }
}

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
    public static LifetimesReport Of(ComponentHistory history)
    {
        var byVehicle = history.Lives.GroupBy(life => life.Vehicle).ToList();
        var mtbf = byVehicle
            .Select(lives =>
                (
                    lives.Key,
                    Usage: lives.Sum(life => life.Count * (life.To.Usage - life.From.Usage)),
                    Faults: lives.Count(life => life.Failed)
                )
            )
            .Where(unit => unit.Faults > 0)
            .Select(unit => new UnitMtbf(
                history.Fleet.Vehicles[unit.Key].History.Id,
                unit.Usage / unit.Faults,
                unit.Usage,
                unit.Faults
            ));
        var repairs = byVehicle.Select(lives => new RepairHistory(
            lives.Min(life => life.From.Usage),
            lives.Max(life => life.To.Usage),
            [.. lives.Where(life => life.Failed).Select(life => life.To.Usage)]
        ));
        return new LifetimesReport(
            history.Component.Component,
            history.Component.Scale,
            history.Fleet.AsOf,
            history.Lifetimes.Units,
            history.Lifetimes.Failures,
            history.ImputedVehicles,
            history.Delay?.Quantile(0.5),
            [.. history.Lifetimes.Rows.Select(LifetimeRow.Of)],
            [.. history.Fleet.Findings, .. history.Findings],
            [.. mtbf],
            MeanCumulativeFunction.Estimate([.. repairs]),
            RenewalTrend.Of(history)
        );
    }
}
