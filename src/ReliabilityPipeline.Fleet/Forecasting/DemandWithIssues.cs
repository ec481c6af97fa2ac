using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Issues;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>Adds a part's issues to the demand of its vehicles. The two are taken as independent.</summary>
/// <param name="vehicles">Null where the issues are the whole demand.</param>
internal sealed class DemandWithIssues(IDemandEngine? vehicles, IssueForecast issues, ForecastOptions options)
    : IDemandEngine
{
    private DemandDistribution Issued => field ??= issues.Over(options.Horizon);

    public DemandDistribution OverHorizon() =>
        vehicles is null ? Issued : DemandLimits.Sum(vehicles.OverHorizon(), Issued);

    public MonthlyDemand ByMonth(double[] days)
    {
        var issued = Array.ConvertAll(days, day => issues.Over(day, days.Length));
        if (vehicles is null)
        {
            return new MonthlyDemand(issued, Runs: null, Planned: null);
        }

        var own = vehicles.ByMonth(days);
        DemandDistribution[] sums =
        [
            .. own.Cumulative.Zip(issued, (first, second) => DemandLimits.Sum(first, second, days.Length)),
        ];

        // The runs hold no issues, so costs come from the sums.
        return new MonthlyDemand(sums, Runs: null, own.PlannedSwaps(days.Length));
    }

    /// <summary>Issues belong to no vehicle; <see cref="IssueForecast.ByDepot"/> gives their share.</summary>
    public DemandDistribution[] ByVehicles(IReadOnlyList<IReadOnlyList<VehicleGroup>> subfleets) =>
        vehicles?.ByVehicles(subfleets) ?? [];

    public ForecastReport Explain(ForecastReport report)
    {
        var explained = vehicles?.Explain(report) ?? report with { Methods = [new(ForecastMethod.Issues, 1)] };

        var breakdown = explained.Breakdown
            ?? DemandBreakdown.OfFailures(vehicles is null ? 0 : report.Mean - Issued.Mean, options);

        // The figure from the life model alone leaves the issues out, and would not compare with the level.
        return explained with
        {
            Breakdown = breakdown with { Issues = Issued.Mean },
            PlugIn = null,
        };
    }
}
