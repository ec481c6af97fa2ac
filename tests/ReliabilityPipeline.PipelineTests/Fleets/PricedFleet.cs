using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Synthetic;

namespace ReliabilityPipeline.PipelineTests.Fleets;

/// <summary>40 vehicles with an empty store, a pump in packs, a belt, and a seal that has no price.</summary>
internal static class PricedFleet
{
    /// <summary>Markup on a page and a formula in a spreadsheet, if it were not kept as text.</summary>
    public const string Supplier = "=<b>Acme</b>";

    public static string[] Lines { get; } =
    [
        .. Messages.Fleet(40, Priced("pump", 100, pack: 4), Priced("belt", 10), Priced("seal", price: null)).Lines(),
        Text(Make.Stock("pump", "2024-01-01", onHand: 0) with { Id = "count" }),
    ];

    private static SyntheticComponent Priced(string name, double? price, int? pack = null)
    {
        var part = Part(name, scale: 8000);
        ComponentRecord terms = part.Record with { UnitCost = price, PackSize = pack, Supplier = Supplier };
        return part with { Record = terms };
    }
}
