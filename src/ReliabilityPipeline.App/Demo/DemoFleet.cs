using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Statistics.Numerics;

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
    private const string Centre = "centre";
    private const double TransferDays = 3;

    /// <summary>It is sold over the counter, and its ledger has not been exported for this long.</summary>
    private const string CounterPart = "wiper-blade";
    private const int LedgerLagDays = 75;

    /// <summary>From build to delivery.</summary>
    private const int DaysInStock = 30;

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
        FieldRecord[] others =
        [
            .. RealSeries(),
            Powertrain(),
            .. Depots(),
            .. DemoCatalogue.Parts.SelectMany(StockOf),
            .. LaggingLedger(),
        ];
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
            BuiltAt = vehicle.InServiceAt?.AddDays(-DaysInStock),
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

    private static IEnumerable<DepotRecord> Depots() =>
        from depot in (string[])[North, South]
        select new DepotRecord
        {
            Id = depot,
            Depot = depot,
            SuppliedBy = Centre,
            TransferDays = TransferDays,
        };

    private static FieldRecord[] StockOf(DemoPart part)
    {
        var orders = part.Orders.Select(
            (order, line) =>
                new OrderRecord
                {
                    Id = $"order-{part.Name}-{line}",
                    Component = part.Name,
                    At = End.AddDays(-10),
                    Quantity = order.Quantity,
                    DueAt = order.DueAt,
                    Depot = Centre,
                    Number = $"PO-{1001 + line}",
                }
        );
        return
        [
            Count(part.Name, Centre, part.Centre),
            Count(part.Name, North, part.North),
            Count(part.Name, South, part.South),
            .. orders,
        ];
    }

    /// <summary>Three years in which a pair is sold every other day or so.</summary>
    private static IEnumerable<FieldRecord> LaggingLedger()
    {
        yield return new ComponentRecord
        {
            Id = CounterPart,
            Component = CounterPart,
            Models = ["none"],
            UnitCost = 9,
            PackSize = 20,
        };
        yield return Count(CounterPart, Centre, onHand: 40);

        var random = new SeededRandom(1);
        for (var day = End.AddYears(-3); day < End.AddDays(-LedgerLagDays); day = day.AddDays(1 + random.Next(3)))
        {
            yield return new IssueRecord
            {
                Id = $"sale-{day:yyyyMMdd}",
                Component = CounterPart,
                At = day,
                Quantity = 2,
                Depot = Centre,
            };
        }
    }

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
