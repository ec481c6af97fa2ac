using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.App.Demo;

/// <summary>The demo's parts: a few busy ones that each show something, and a long tail of rare ones.</summary>
internal static class DemoCatalogue
{
    public const string BadLot = "L-23";
    public const string OldWaterPump = "water-pump-a";
    public const string NewWaterPump = "water-pump-b";

    private const string Engines = "Engine parts supplier";
    private const string Electrics = "Electrics supplier";
    private const string Chassis = "Chassis supplier";

    /// <summary>From then on, a water pump is replaced by the new number.</summary>
    public static readonly DateTime Changeover = DemoFleet.End.AddYears(-2);

    /// <summary>The vehicles that were built in these four months have weak alternators.</summary>
    private static readonly (DateTime From, DateTime Until) BadRun = (new(2022, 4, 1), new(2022, 8, 1));

    private static readonly RarePart[] LongTail =
    [
        new("wheel-bearing", Shape: 2, ScaleKm: 140_000, Cost: 95, Chassis, North: 2, South: 0, Pack: 4),
        new("thermostat", Shape: 1.4, ScaleKm: 300_000, Cost: 38, Engines, North: 1, South: 1, Pack: 10),
        new("wiper-motor", Shape: 1.2, ScaleKm: 520_000, Cost: 120, Electrics, North: 5, South: 0),
        new("shock-absorber", Shape: 2.6, ScaleKm: 160_000, Cost: 140, Chassis, North: 0, South: 1, Pack: 2),
        new("radiator", Shape: 1.8, ScaleKm: 290_000, Cost: 390, Engines, North: 1, South: 0),
        new("clutch-kit", Shape: 3, ScaleKm: 165_000, Cost: 610, Engines, North: 0, South: 0),
        new("abs-sensor", Shape: 1, ScaleKm: 1_900_000, Cost: 55, Electrics, North: 24, South: 16),
        new("door-lock", Shape: 1.3, ScaleKm: 1_000_000, Cost: null, Chassis, North: 0, South: 0),
        new("turbocharger", Shape: 2.2, ScaleKm: 310_000, Cost: 1450, Engines, North: 0, South: 1),
        new("heater-fan", Shape: 1.5, ScaleKm: 850_000, Cost: 85, Electrics, North: 1, South: 0),
        new("steering-rack", Shape: 2, ScaleKm: 460_000, Cost: 880, Chassis, North: 0, South: 0),
        new("oil-cooler", Shape: 1.6, ScaleKm: 1_100_000, Cost: 210, Engines, North: 1, South: 0),
        new("drive-shaft", Shape: 2.4, ScaleKm: 480_000, Cost: 520, Chassis, North: 0, South: 1),
        new("instrument-panel", Shape: 1, ScaleKm: 20_000_000, Cost: 740, Electrics, North: 1, South: 0),
    ];

    public static IReadOnlyList<DemoPart> Parts { get; } =
    [
        FuelPump(),
        Injector(),
        Starter(),
        BrakeSet(),
        EngineController(),
        Battery(),
        WaterPump(),
        Alternator(),
        .. LongTail.Select(Generate),
    ];

    /// <summary>Wears out, and much sooner in one lot.</summary>
    private static DemoPart FuelPump()
    {
        var record = Part("fuel-pump", "km", cost: 420, Engines) with
        {
            FaultCodes = ["P0087"],
            PreventiveCost = 460,
            Criticality = 5,
        };
        var generated = new SyntheticComponent(record, new Weibull(1.6, 42_000))
        {
            HazardFactor = (vehicle, _) => vehicle.Attributes!["lot"] == BadLot ? 5 : 1,
        };
        return new DemoPart(generated, North: 6, South: 5)
        {
            Effects = [$"lot {BadLot}"],
            Centre = 4,
            Orders = [new(5, DemoFleet.End.AddDays(20)), new(40, DemoFleet.End.AddDays(200))],
        };
    }

    /// <summary>Several to a vehicle, with claims that are reported late.</summary>
    private static DemoPart Injector()
    {
        var record = Part("injector", "hours", cost: 180, Engines) with { PerVehicle = 4, PackSize = 4 };
        var generated = new SyntheticComponent(record, new Lognormal(9.3, 0.7)) { ReportingDays = 20 };
        return new DemoPart(generated, North: 27, South: 4);
    }

    /// <summary>Fails in two ways, is mostly repaired, and is under a maintenance contract.</summary>
    private static DemoPart Starter()
    {
        var record = Part("starter", "cycles", cost: 260, Electrics) with
        {
            LeadTimeDays = 45,
            Contract = new MaintenanceContract(10, 2300, 0.04),
            Repairable = new RepairLoop(Share: 0.7, TurnaroundDays: 21),
        };
        var earlyFailures = new Weibull(0.8, 90_000);
        var wearOut = new Weibull(4, 13_000);
        var generated = new SyntheticComponent(record, new WeibullCompetingRisks(earlyFailures, wearOut));
        return new DemoPart(generated, North: 6, South: 6);
    }

    /// <summary>Has no life model: it is replaced when its measured wear reaches a threshold.</summary>
    private static DemoPart BrakeSet()
    {
        var thresholds = new Dictionary<string, double>
        {
            ["disc"] = 9,
            ["pad"] = 12,
            ["runout"] = 8,
        };
        var record = Part("brake-set", "km", cost: 150, Chassis) with { Thresholds = thresholds, MinOrder = 10 };
        var shapes = new WearShapes(WearShape.Power, WearShape.Power);
        var wear = new WearModel(shapes, [1, 1, 1.2, 1], [3e-4, 4.5e-4, 1e-4, 3e-4], 3.5);
        var generated = new SyntheticComponent(record, null) { Wear = wear };
        return new DemoPart(generated, North: 5, South: 4);
    }

    /// <summary>Hardly ever fails, so its prior matters, and will soon be out of production.</summary>
    private static DemoPart EngineController()
    {
        var record = Part("engine-controller", ComponentRecord.CalendarScale, cost: 1900, Electrics) with
        {
            LeadTimeDays = 120,
            ServiceLevel = 0.99,
            Prior = new MeanLifePrior(300_000, 1),
            Contract = new MaintenanceContract(Years: 10, UsageCap: null, DiscountRate: 0.04),
            LastOrderAt = DemoFleet.End.AddMonths(8),
        };
        var generated = new SyntheticComponent(record, new Exponential(1 / 600_000.0));
        return new DemoPart(generated, North: 1, South: 1);
    }

    /// <summary>Fails five times as often in January as in July.</summary>
    private static DemoPart Battery()
    {
        var record = Part("battery", ComponentRecord.CalendarScale, cost: 130, Electrics) with { PackSize = 6 };
        var generated = new SyntheticComponent(record, new Weibull(1.8, 2100))
        {
            HazardFactor = (_, month) => Math.Exp(0.8 * Math.Cos(2 * Math.PI * month.DayOfYear / Days.PerYear)),
        };
        return new DemoPart(generated, North: 8, South: 7) { Effects = ["January"] };
    }

    /// <summary>Has had a bad run of production.</summary>
    private static DemoPart Alternator()
    {
        var record = Part("alternator", "km", cost: 310, Electrics);
        var generated = new SyntheticComponent(record, new Weibull(1.3, 170_000))
        {
            HazardFactor = (vehicle, _) => vehicle.BuiltAt >= BadRun.From && vehicle.BuiltAt < BadRun.Until ? 10 : 1,
        };
        return new DemoPart(generated, North: 2, South: 2)
        {
            Centre = 6,
            Effects = [$"built from {BadRun.From:yyyy-MM}"],
        };
    }

    /// <summary>Its older claims name the number that it replaces.</summary>
    private static DemoPart WaterPump()
    {
        var record = Part(NewWaterPump, "km", cost: 165, Engines) with { Replaces = [OldWaterPump] };
        var generated = new SyntheticComponent(record, new Weibull(2.2, 75_000));
        return new DemoPart(generated, North: 3, South: 2);
    }

    private static DemoPart Generate(RarePart part)
    {
        var record = Part(part.Name, "km", part.Cost, part.Supplier) with { PackSize = part.Pack };
        return new DemoPart(
            new SyntheticComponent(record, new Weibull(part.Shape, part.ScaleKm)),
            part.North,
            part.South
        );
    }

    private static ComponentRecord Part(string name, string scale, double? cost, string supplier) =>
        new()
        {
            Id = name,
            Component = name,
            Scale = scale,
            UnitCost = cost,
            LabourCost = cost is null ? null : 240,
            Supplier = supplier,
        };

    private sealed record RarePart(
        string Name,
        double Shape,
        double ScaleKm,
        double? Cost,
        string Supplier,
        int North,
        int South,
        int? Pack = null
    );
}
