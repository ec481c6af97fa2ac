using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Synthetic;

namespace ReliabilityPipeline.App.Demo;

/// <summary>The demo's records: a fleet generated from known truths, and one real series.</summary>
/// <remarks>Nothing enters, and the same records leave on every run: no clock is read.</remarks>
internal static class DemoFleet
{
    public const string Label =
        "This fleet is generated from known truths; "
        + "only the 50 MTBF values of gearbox-controller are real (Bella, Salhi and Lagrat).";

    /// <summary>Too little for every part to have its own service level, so that the plan has to choose.</summary>
    public const double Budget = 10_000;

    private const string North = "north";
    private const string South = "south";
    private const string RealComponent = "gearbox-controller";
    private const int Vehicles = 400;
    private const int VehiclesPerLot = 50;

    private static readonly DateTime Start = new(2019, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    public static readonly DateTime End = Start.AddYears(7).AddDays(-1);

    // csharpier-ignore
    private static readonly double[] RealMtbf =
    [
        232, 345, 410, 581, 603, 699, 740, 894, 923, 1012,
        1123, 1189, 1269, 1381, 1411, 1631, 1697, 1811, 1923, 2056,
        2196, 2023, 2241, 2322, 2491, 2601, 2711, 2834, 2894, 2976,
        3087, 3115, 3135, 3167, 3216, 3246, 3266, 3268, 3302, 3413,
        3426, 3465, 3486, 3511, 3523, 3583, 3678, 3721, 3743, 3811,
    ];

    /// <summary>In order of time, as a feed would bring them.</summary>
    public static IEnumerable<FieldRecord> Records()
    {
        SyntheticComponent[] components = [.. DemoCatalogue.Parts.Select(part => part.Generated)];
        var fleet = new SyntheticFleet(Vehicles, Start, End, components) { Describe = Described };
        FieldRecord[] others = [.. RealSeries(), Powertrain(), .. DemoCatalogue.Parts.SelectMany(StockCounts)];
        return fleet.Records().Select(UnderNumberOfItsDay).OrderBy(TimeOf).Concat(others);
    }

    private static FieldRecord UnderNumberOfItsDay(FieldRecord record) =>
        record is WarrantyRecord { Component: DemoCatalogue.NewWaterPump } claim && claim.At < DemoCatalogue.Changeover
            ? claim with
            {
                Component = DemoCatalogue.OldWaterPump,
            }
            : record;

    private static VehicleRecord Described(VehicleRecord vehicle, int number)
    {
        // Lots overlap in time, as suppliers' batches do; the bad one goes into every other vehicle for over a year.
        var hasBadLot = number is >= 280 and < 360 && number % 4 < 2;
        var lot = hasBadLot ? DemoCatalogue.BadLot : $"L-{10 + number / VehiclesPerLot}";
        return vehicle with
        {
            Model = number % 3 == 0 ? "carrier" : "scout",
            Depot = number % 2 == 0 ? North : South,
            Attributes = new Dictionary<string, string> { ["lot"] = lot },
        };
    }

    private static DateTime? TimeOf(FieldRecord record) =>
        record switch
        {
            VehicleEventRecord happening => happening.At,
            VehicleRecord vehicle => vehicle.InServiceAt,
            _ => null,
        };

    private static IEnumerable<FieldRecord> RealSeries()
    {
        yield return new ComponentRecord
        {
            Id = RealComponent,
            Component = RealComponent,
            Scale = "hours",
            Models = ["test bench"],
        };

        foreach (var (index, time) in RealMtbf.Index())
        {
            yield return new LifetimeRecord
            {
                Id = $"mtbf-{index}",
                Component = RealComponent,
                Time = time,
            };
        }
    }

    private static SystemRecord Powertrain()
    {
        var threeOfFourInjectors = new KOutOfN(3, [.. Enumerable.Repeat(new DiagramBlock("injector"), 4)]);
        DiagramBlock[] allNeeded =
        [
            new("fuel-pump"),
            new("starter"),
            new("engine-controller"),
            new(KOutOfN: threeOfFourInjectors),
        ];
        return new SystemRecord
        {
            Id = "powertrain",
            System = "powertrain",
            Diagram = new DiagramBlock(Series: allNeeded),
        };
    }

    private static StockRecord[] StockCounts(DemoPart part) =>
        [Count(part.Name, North, part.North) with { Orders = part.Orders }, Count(part.Name, South, part.South)];

    private static StockRecord Count(string component, string depot, int onHand) =>
        new()
        {
            Id = $"count-{component}-{depot}",
            Component = component,
            Depot = depot,
            At = End,
            OnHand = onHand,
        };
}
