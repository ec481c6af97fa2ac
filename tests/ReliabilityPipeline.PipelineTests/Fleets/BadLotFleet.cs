using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.PipelineTests.Fleets;

/// <summary>A fleet whose demand has something to explain: a bad lot, planned swaps and a warranty cover.</summary>
internal static class BadLotFleet
{
    /// <summary>Has markup, which must stay text in a sentence.</summary>
    public const string BadLot = "<b>L-23</b>";

    private static readonly string[] Lots = ["L-21", "L-22", BadLot, "L-24", "L-25"];

    /// <summary>The records of 200 vehicles with one pump each. Every fifth claim is a planned swap.</summary>
    public static IEnumerable<string> Lines()
    {
        var plain = Part("pump");
        var pump = plain with
        {
            Record = plain.Record with { Coverage = new WarrantyCoverage(Months: 36, Usage: null) },
            HazardFactor = (vehicle, _) => vehicle.Attributes!["lot"] == BadLot ? 5 : 1,
        };
        var fleet = Messages.Fleet(200, pump) with { Describe = WithLot };

        var claims = 0;
        foreach (var record in fleet.Records())
        {
            if (record is not WarrantyRecord claim)
            {
                yield return Text(record);
                continue;
            }

            claims++;
            yield return Text(claims % 5 == 0 ? claim with { Outcome = ClaimOutcome.Preventive } : claim);
        }
    }

    private static VehicleRecord WithLot(VehicleRecord vehicle, int number) =>
        vehicle with
        {
            Attributes = new Dictionary<string, string> { ["lot"] = Lots[number % Lots.Length] },
        };
}
