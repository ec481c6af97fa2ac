using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>A claim on record, with the index of its vehicle.</summary>
internal readonly record struct PlacedClaim(int Vehicle, WarrantyRecord Record)
{
    public double Day => Days.Of(Record.At);

    /// <summary>Null if it gives none.</summary>
    public double? Cost =>
        Record.Cost
        ?? (
            (Record.PartsCost ?? Record.LabourCost) is null ? null : (Record.PartsCost ?? 0) + (Record.LabourCost ?? 0)
        );

    public double? PartsCost => Record.PartsCost ?? Rest(Record.LabourCost);

    public double? LabourCost => Record.LabourCost ?? Rest(Record.PartsCost);

    private double? Rest(double? share) => share is { } known ? Math.Max(0, Cost!.Value - known) : null;
}

/// <summary>One part's claims as the accounts see them: each counts, whether or not it ended a life.</summary>
internal sealed class PartClaims
{
    private PartClaims(ComponentHistory history)
    {
        var swaps = Campaigns.Of(history).SelectMany(campaign => campaign.Swaps);
        var swapDays = swaps.Select(swap => (swap.Vehicle, Math.Floor(swap.Day))).ToHashSet();
        var isSwap = Read(history)
            .OrderBy(claim => claim.Record.At)
            .ToLookup(claim =>
                claim.Record.Campaign is not null || swapDays.Contains((claim.Vehicle, Math.Floor(claim.Day)))
            );

        Ordinary = [.. isSwap[false]];
        OfCampaigns = [.. isSwap[true]];
        Price = ClaimPrice.Of(Ordinary) ?? ClaimPrice.InCatalogue(history);
    }

    /// <summary>All but the swaps of campaigns, oldest first.</summary>
    public IReadOnlyList<PlacedClaim> Ordinary { get; }

    public IReadOnlyList<PlacedClaim> OfCampaigns { get; }

    /// <summary>Of an ordinary claim. Null if neither the claims nor the catalogue give one.</summary>
    public ClaimPrice? Price { get; }

    public static PartClaims Of(ComponentHistory history) => history.Shared.Of(() => new PartClaims(history));

    /// <summary>What one spare costs in a campaign: as its swaps did, as declared, or as any claim does.</summary>
    public double? CostOfSwap(ComponentHistory history, string? campaign)
    {
        var own = OfCampaigns.Where(swap =>
            string.Equals(swap.Record.Campaign, campaign, StringComparison.OrdinalIgnoreCase)
        );
        var declared = history.Component.PreventiveCost * history.Fleet.Supply.WorthOf(history.Component.Currency);
        return own.Average(swap => swap.Cost) ?? declared ?? Price?.Mean;
    }

    private static IEnumerable<PlacedClaim> Read(ComponentHistory history)
    {
        foreach (var index in history.Fleet.Events.VehiclesAbout(history.Family))
        {
            var vehicle = history.Fleet.Vehicles[index];
            var events = history.Family.IsCarriedBy(vehicle)
                ? vehicle.History.Events.About(history.Family.Concerns)
                : [];
            foreach (var claim in events.OfType<WarrantyRecord>().Where(claim => Days.Of(claim.At) <= history.AsOfDay))
            {
                yield return new PlacedClaim(index, claim);
            }
        }
    }
}
