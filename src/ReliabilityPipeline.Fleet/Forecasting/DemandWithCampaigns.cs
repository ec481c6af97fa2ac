using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>Adds what a part's campaigns still need to the rest of its demand.</summary>
internal sealed class DemandWithCampaigns(
    IDemandEngine rest,
    IReadOnlyList<CampaignDemand> campaigns,
    ForecastOptions options
) : IDemandEngine
{
    public DemandDistribution OverHorizon() => Added(rest.OverHorizon(), campaign => campaign.Over(options.Horizon));

    public MonthlyDemand ByMonth(double[] days)
    {
        var own = rest.ByMonth(days);
        var sums = own.Cumulative.Zip(days, (demand, day) => Added(demand, campaign => campaign.Over(day)));
        var planned = own.PlannedSwaps(days.Length).Zip(days, (swaps, day) => swaps + Expected(day));
        return new MonthlyDemand([.. sums], Runs: null, [.. planned]);
    }

    /// <param name="subfleets">Each of one depot.</param>
    public DemandDistribution[] ByVehicles(IReadOnlyList<IReadOnlyList<VehicleGroup>> subfleets) =>
        [
            .. rest.ByVehicles(subfleets)
                .Zip(subfleets, (demand, vehicles) =>
                    Added(demand, campaign => campaign.At(vehicles[0].Depot, options.Horizon))
                ),
        ];

    public ForecastReport Explain(ForecastReport report)
    {
        var expected = Expected(options.Horizon);
        var explained = rest.Explain(report with { Mean = report.Mean - expected });
        var breakdown = explained.Breakdown ?? DemandBreakdown.OfFailures(explained.Mean, options);

        // The figure from the life model alone leaves the campaigns out, and would not compare with the level.
        return explained with
        {
            Mean = report.Mean,
            Breakdown = breakdown with { Campaigns = expected },
            PlugIn = null,
        };
    }

    private double Expected(double days) => campaigns.Sum(campaign => campaign.Over(days).Mean);

    private DemandDistribution Added(DemandDistribution demand, Func<CampaignDemand, DemandDistribution> ofCampaign) =>
        campaigns.Aggregate(demand, (sum, campaign) => sum.Plus(ofCampaign(campaign)));
}
