using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>What a recall would cost if every vehicle came today, and what it would save under cover.</summary>
/// <param name="Terms">As asked.</param>
/// <param name="Vehicles">Those built so far that are not retired.</param>
/// <param name="CostEach">For one vehicle; null without a price.</param>
public sealed record RecallPrice(string Component, RecallTerms Terms, int Vehicles, int Spares, double? CostEach)
{
    public double? Cost => Vehicles * CostEach;

    /// <summary>Those vehicles' repairs still to come under cover. Null for a part that has no reserve.</summary>
    public Outlay? WithoutRecall { get; init; }

    /// <summary>The same with new parts, which last as an average vehicle's do.</summary>
    public Outlay? AfterRecall { get; init; }

    public double? NetCost => Cost + AfterRecall?.Cost?.Mean - WithoutRecall?.Cost?.Mean;

    internal static RecallPrice Of(ComponentRun run, RecallTerms terms, bool hasReserve, CancellationToken cancellation)
    {
        var history = run.History;
        var isRecalled = Scope(history, terms);
        var vehicles = history.Fleet.Vehicles.Where(isRecalled).Sum(vehicle => vehicle.Weight);

        InvalidInputException.ThrowUnless(vehicles > 0, "no vehicle that carries the part meets the recall's terms");

        var perVehicle = history.Component.PerVehicle;
        var claims = PartClaims.Of(history);
        var costEach = terms.CostEach ?? perVehicle * claims.CostOfSwap(history, campaign: null);
        var price = new RecallPrice(history.Component.Component, terms, vehicles, vehicles * perVehicle, costEach);
        if (!hasReserve)
        {
            return price;
        }

        // A pool falls inside or outside the recall as a whole, so its vehicles are brought to the true number.
        var forecast = ClaimsForecast.Of(run, cancellation);
        bool IsPlayedForRecalled(int vehicle) => isRecalled(history.Fleet.Vehicles[vehicle]);
        var played = forecast
            .History.Fitted.Where(parts => IsPlayedForRecalled(parts.Vehicle))
            .Sum(parts => parts.Count);
        var scale = (double)vehicles / Math.Max(1, played);

        Outlay ClaimsOf(List<VehicleGroup> groups)
        {
            var byDraw = Array.ConvertAll(forecast.Of(groups), moments => moments.Times(scale));
            return ClaimFutures.Of(forecast, byDraw, claims.Price, PartReserve.RandomFor(run)).ToOutlay();
        }

        var covered = forecast.UnderCover().FindAll(group => IsPlayedForRecalled(group.Played!.Value));
        var renewed = covered.ConvertAll(group =>
            group with
            {
                Ages = new double[group.Ages.Length],
                Traits = VehicleTraits.Unknown,
            }
        );
        return price with { WithoutRecall = ClaimsOf(covered), AfterRecall = ClaimsOf(renewed) };
    }

    private static Func<FleetVehicle, bool> Scope(ComponentHistory history, RecallTerms terms)
    {
        var today = Days.ToTime(history.AsOfDay);
        var isNamed = CampaignScope.Of(
            new CampaignRecord
            {
                Id = "",
                Campaign = "",
                Component = history.Component.Component,
                At = today,
                BuiltFrom = terms.BuiltFrom,
                BuiltTo = terms.BuiltTo < today ? terms.BuiltTo : today,
                Models = terms.Models,
            }
        );
        return vehicle =>
            isNamed(vehicle) && vehicle.RetiredDay > history.AsOfDay && history.Family.IsCarriedBy(vehicle);
    }
}
