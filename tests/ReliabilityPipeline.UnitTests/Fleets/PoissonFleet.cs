using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>
/// 200 vehicles on 2025-01-01, 50 in the north and the rest in the south. At one failure in 1,000 days, their demand
/// over 60 days is Poisson with mean 12.
/// </summary>
internal static class PoissonFleet
{
    public static ModelEnsemble OneFailureIn1000 { get; } = ModelEnsemble.Known(new Exponential(0.001));

    public static ComponentRecord Pump { get; } = Make.Component("pump") with { FaultCodes = ["P1"] };

    public static ComponentHistory History(params FieldRecord[] more) => History(Pump, more);

    public static ComponentHistory History(ComponentRecord pump, FieldRecord[] more, string? retiredAt = null)
    {
        var newestEvent = Make.Reading("0", "2025-01-01", km: 1);
        var vehicles = Generate(200, number =>
            Make.Vehicle($"{number}", "2024-01-01") with
            {
                Depot = number < 50 ? "north" : "south",
                RetiredAt = retiredAt is null ? null : Dates.Utc(retiredAt),
            }
        );

        return Support.History(RecordsOf([pump, newestEvent, .. vehicles, .. more]));
    }
}
