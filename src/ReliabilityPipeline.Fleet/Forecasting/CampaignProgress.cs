using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>How far a recall or campaign has come, and what it still needs.</summary>
/// <param name="Campaign">Null for one that is inferred from its swaps.</param>
/// <param name="Vehicles">All that it is for.</param>
/// <param name="Remaining">Those that have not had their swap, and are not retired.</param>
/// <param name="SparesNeeded">For all that remain.</param>
/// <param name="SparesWithinHorizon">Those of them that are expected within the part's horizon.</param>
public sealed record CampaignProgress(
    string Component,
    string? Campaign,
    DateTime Since,
    int Vehicles,
    int Done,
    int Remaining,
    int SparesNeeded,
    double SparesWithinHorizon
)
{
    /// <summary>The share done, of the vehicles that were not retired first.</summary>
    public double Completion => Done + Remaining == 0 ? 1 : (double)Done / (Done + Remaining);

    /// <summary>Of the swaps that remain. Only the warranty report gives it, and only for a part with a price.</summary>
    public double? CostToCome { get; init; }

    /// <summary>The newest first.</summary>
    internal static List<CampaignProgress> AllOf(ComponentHistory history, double horizonDays) =>
        [
            .. Campaigns
                .Of(history)
                .OrderByDescending(campaign => campaign.StartDay)
                .Select(campaign => Of(history, campaign, horizonDays)),
        ];

    private static CampaignProgress Of(ComponentHistory history, Campaign campaign, double horizonDays)
    {
        int Count(IEnumerable<int> vehicles) => vehicles.Sum(vehicle => history.Fleet.Vehicles[vehicle].Weight);

        var demand = new CampaignDemand(history, campaign);
        var swapped = campaign.Swaps.Select(swap => swap.Vehicle);
        return new CampaignProgress(
            history.Component.Component,
            campaign.Name,
            Days.ToTime(campaign.StartDay).Date,
            Count(campaign.Vehicles),
            Done: Count(campaign.Vehicles.Intersect(swapped)),
            demand.Remaining,
            SparesNeeded: (int)Math.Ceiling(demand.Remaining * campaign.SparesEach(history.Component.PerVehicle)),
            demand.Over(horizonDays).Mean
        );
    }
}
