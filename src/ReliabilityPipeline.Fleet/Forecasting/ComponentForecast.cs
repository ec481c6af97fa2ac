using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>
/// Takes what was learnt of a component's vehicles and issues, and gives its demand: as a report, and as distributions
/// for the fleet and each depot.
/// </summary>
/// <param name="Warnings">The report's own, and the doubts about its sources.</param>
/// <remarks>
/// The report's level is the quantile of <see cref="ComponentDemand.OfFleet"/> at the service level. Both include the
/// spares that are due already.
/// </remarks>
internal sealed record ComponentForecast(
    ForecastReport Report,
    ForecastOptions Options,
    ComponentDemand Demand,
    IReadOnlyList<string> Warnings
)
{
    private static readonly FleetState NoVehicles = new(UsageProcess.Steady, []);

    /// <param name="input">Null where the issues are the whole demand.</param>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static ComponentForecast Of(
        ComponentHistory history,
        MethodChoice methods,
        ForecastInput? input,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        var fleet = input?.Fleet ?? NoVehicles;
        var vehicles = input?.Engine(options, cancellation);
        var issues = methods.CountsIssues ? IssueForecast.Of(history.Fleet, history.Component.Component) : null;
        var campaigns = input is null
            ? []
            : Campaigns
                .Of(history)
                .Select(campaign => new CampaignDemand(history, campaign))
                .Where(campaign => campaign.Remaining > 0)
                .ToList();
        var ofVehicles = campaigns.Count == 0 ? vehicles : new DemandWithCampaigns(vehicles!, campaigns, options);
        var engine = issues is null ? ofVehicles! : new DemandWithIssues(ofVehicles, issues, options);
        var (plain, demand) = Forecaster.Forecast(engine, input?.Model, fleet, options, cancellation);

        var report = plain with
        {
            Engine = input is null ? Engine.Exact : plain.Engine,
            Effects = input?.Demand?.Effects ?? [],
            Campaigns = input is null ? [] : CampaignProgress.AllOf(history, options.Horizon),
            MethodReason = methods.Reason,
            TrackRecord = TrackRecordOf(input, issues, options),
        };

        var warnings = campaigns.Select(campaign => campaign.Inference).OfType<string>().ToList();
        if (methods.WhyClaimsAreLeftOut is { } why)
        {
            warnings.Add($"The level covers the issues and not the claims: {why}.");
        }

        if (input?.Demand is { } learnt)
        {
            // The vehicles' past pace says nothing of a level that covers issues or campaigns too.
            var levelOfVehicles = engine == vehicles ? report.StockLevel : LevelOf(vehicles!, options);
            warnings.AddRange(learnt.Doubts(levelOfVehicles, fleet, options));
        }

        warnings.AddRange([.. issues?.Warnings() ?? [], .. report.Warnings]);

        var depots = ComponentDemand.ByDepot(history, engine, fleet, issues, options);
        return new ComponentForecast(report, options, new ComponentDemand(engine, fleet, demand, depots), warnings);
    }

    /// <summary>Neither source's record says anything of a level that covers both.</summary>
    private static TrackRecord? TrackRecordOf(ForecastInput? input, IssueForecast? issues, ForecastOptions options)
    {
        if (issues is null)
        {
            return input?.Demand?.Past?.Record;
        }

        return input is null ? issues.TrackRecord(options.Horizon, options.ServiceLevel) : null;
    }

    private static int LevelOf(IDemandEngine engine, ForecastOptions options) =>
        options.WithSparesDue(engine.OverHorizon()).Quantile(options.ServiceLevel);
}
