using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.App.Demo;

/// <summary>The demo's records: a fleet generated from known truths, and one real series.</summary>
internal static class DemoFleet
{
    public const string Label =
        "This fleet is generated from known truths; "
        + "only the 50 MTBF values of gearbox-controller are real (Bella, Salhi and Lagrat).";

    private const string BadLot = "L-23";
    private const string RealComponent = "gearbox-controller";
    private const int Vehicles = 400;
    private const int VehiclesPerLot = 50;

    private static readonly DateTime Start = new(2019, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly DateTime End = Start.AddYears(7).AddDays(-1);

    // csharpier-ignore
    private static readonly double[] RealMtbf =
    [
        232, 345, 410, 581, 603, 699, 740, 894, 923, 1012,
        1123, 1189, 1269, 1381, 1411, 1631, 1697, 1811, 1923, 2056,
        2196, 2023, 2241, 2322, 2491, 2601, 2711, 2834, 2894, 2976,
        3087, 3115, 3135, 3167, 3216, 3246, 3266, 3268, 3302, 3413,
        3426, 3465, 3486, 3511, 3523, 3583, 3678, 3721, 3743, 3811,
    ];

    private static readonly SyntheticComponent[] Components =
    [
        FuelPump(),
        Injector(),
        Starter(),
        BrakeSet(),
        EngineController(),
    ];

    /// <summary>In order of time, as a feed would bring them.</summary>
    public static IEnumerable<FieldRecord> Records()
    {
        var fleet = new SyntheticFleet(Vehicles, Start, End, Components) { Describe = Described };
        FieldRecord[] others = [.. RealSeries(), Powertrain(), .. StockCounts()];
        return fleet.Records().OrderBy(TimeOf).Concat(others);
    }

    public static string TruthOf(string component)
    {
        var generated = Array.Find(Components, known => known.Record.Component == component);
        if (generated is null)
        {
            return "real data";
        }

        if (generated.Life is null)
        {
            return "wear on three signals";
        }

        var family = generated.Life.Spec.Family;
        return generated.HazardFactor is null ? family : $"{family}; lot {BadLot} is five times worse";
    }

    /// <summary>Wears out, and much sooner in one lot.</summary>
    private static SyntheticComponent FuelPump()
    {
        var record = Part("fuel-pump", "km", cost: 420) with { FaultCodes = ["P0087"], PreventiveCost = 460 };
        return new SyntheticComponent(record, new Weibull(1.6, 42_000))
        {
            HazardFactor = (vehicle, _) => vehicle.Attributes!["lot"] == BadLot ? 5 : 1,
        };
    }

    /// <summary>Several to a vehicle, with claims that are reported late.</summary>
    private static SyntheticComponent Injector()
    {
        var record = Part("injector", "hours", cost: 180) with { PerVehicle = 4 };
        return new SyntheticComponent(record, new Lognormal(9.3, 0.7)) { ReportingDays = 20 };
    }

    /// <summary>Fails in two ways, under a maintenance contract.</summary>
    private static SyntheticComponent Starter()
    {
        var record = Part("starter", "cycles", cost: 260) with
        {
            LeadTimeDays = 45,
            Contract = new MaintenanceContract(10, 2300, 0.04),
        };
        var earlyFailures = new Weibull(0.8, 90_000);
        var wearOut = new Weibull(4, 13_000);
        return new SyntheticComponent(record, new WeibullCompetingRisks(earlyFailures, wearOut));
    }

    /// <summary>Has no life model: it is replaced when its measured wear reaches a threshold.</summary>
    private static SyntheticComponent BrakeSet()
    {
        var thresholds = new Dictionary<string, double>
        {
            ["disc"] = 9,
            ["pad"] = 12,
            ["runout"] = 8,
        };
        var record = Part("brake-set", "km", cost: 150) with { Thresholds = thresholds };
        var shapes = new WearShapes(WearShape.Power, WearShape.Power);
        var wear = new WearModel(shapes, [1, 1, 1.2, 1], [3e-4, 4.5e-4, 1e-4, 3e-4], 3.5);
        return new SyntheticComponent(record, null) { Wear = wear };
    }

    /// <summary>Hardly ever fails, so its prior matters.</summary>
    private static SyntheticComponent EngineController()
    {
        var record = Part("engine-controller", ComponentRecord.CalendarScale, cost: 1900) with
        {
            LeadTimeDays = 120,
            ServiceLevel = 0.99,
            Prior = new MeanLifePrior(300_000, 1),
        };
        return new SyntheticComponent(record, new Exponential(1 / 600_000.0));
    }

    private static ComponentRecord Part(string name, string scale, double cost) =>
        new()
        {
            Id = name,
            Component = name,
            Scale = scale,
            UnitCost = cost,
            LabourCost = 240,
        };

    private static VehicleRecord Described(VehicleRecord vehicle, int number)
    {
        // Lots overlap in time, as suppliers' batches do; the bad one goes into every other vehicle for over a year.
        var hasBadLot = number is >= 280 and < 360 && number % 4 < 2;
        var lot = hasBadLot ? BadLot : $"L-{10 + number / VehiclesPerLot}";
        return vehicle with
        {
            Model = number % 3 == 0 ? "carrier" : "scout",
            Depot = number % 2 == 0 ? "north" : "south",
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

    private static StockRecord[] StockCounts()
    {
        StockOrder[] pumpOrders = [new(5, End.AddDays(20)), new(40, End.AddDays(200))];
        var pumps = Count("fuel-pump", 11) with { Orders = pumpOrders };
        return
        [
            pumps,
            Count("injector", 31),
            Count("starter", 24),
            Count("brake-set", 9),
            Count("engine-controller", 2),
        ];
    }

    private static StockRecord Count(string component, int onHand) =>
        new()
        {
            Id = $"count-{component}",
            Component = component,
            At = End,
            OnHand = onHand,
        };
}
