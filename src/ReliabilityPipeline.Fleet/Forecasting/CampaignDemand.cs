using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The spares that one campaign still needs. Each vehicle that is left comes at the campaign's recent pace.</summary>
internal sealed class CampaignDemand
{
    /// <summary>However many have come, a reminder or a holiday moves the pace by some 40%: a gamma of this shape.</summary>
    private const double SteadiestShape = 6;

    private readonly Campaign _campaign;
    private readonly int _size;

    /// <summary>By depot, the weights of the vehicles that are still to come.</summary>
    private readonly ILookup<string?, int> _remaining;
    private readonly double _sparesEach;
    private readonly double _perDay;
    private readonly double _shape;
    private readonly double _daysToStart;

    public CampaignDemand(ComponentHistory history, Campaign campaign)
    {
        var fleet = history.Fleet;
        var (swaps, days) = campaign.Pace(fleet, history.RecordedUntil);
        _campaign = campaign;
        _size = campaign.Size(fleet);
        _remaining = campaign
            .Remaining(fleet)
            .Select(index => fleet.Vehicles[index])
            .ToLookup(vehicle => vehicle.Record.Depot, vehicle => vehicle.Weight);
        _sparesEach = campaign.SparesEach(history.Component.PerVehicle);
        _perDay = swaps / days;
        _shape = Math.Min(SteadiestShape, swaps);
        _daysToStart = Math.Max(0, campaign.StartDay - fleet.AsOfDay);
    }

    public int Remaining => _remaining.Sum(depot => depot.Sum());

    /// <summary>Null for a declared campaign, of which nothing is inferred.</summary>
    public string? Inference =>
        _campaign.IsDeclared || Remaining == 0
            ? null
            : $"The planned swaps since {Days.Text(_campaign.StartDay)} are taken as a campaign, with one swap for each of "
                + $"{_size} vehicles and {Remaining} still to come. A campaign record names its vehicles.";

    public DemandDistribution Over(double days) => Of(Remaining, days);

    public DemandDistribution At(string? depot, double days) => Of(_remaining[depot].Sum(), days);

    private DemandDistribution Of(int vehicles, double days)
    {
        var hazard = _perDay * Math.Max(0, days - _daysToStart);
        if (vehicles * hazard * _sparesEach == 0)
        {
            return DemandDistribution.None;
        }

        // The chances that one vehicle stays away, and that two do, under the same doubtful pace.
        var oneAway = Math.Pow(1 + hazard / _shape, -_shape);
        var twoAway = Math.Pow(1 + 2 * hazard / _shape, -_shape);
        var variance = vehicles * (oneAway - twoAway) + Math.Pow(vehicles, 2) * (twoAway - oneAway * oneAway);
        return CountDistribution
            .Of(_sparesEach * vehicles * (1 - oneAway), _sparesEach * _sparesEach * variance)
            .AtMost((int)Math.Ceiling(_sparesEach * vehicles));
    }
}
