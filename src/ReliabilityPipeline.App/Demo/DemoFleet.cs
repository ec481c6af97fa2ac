using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.App.Demo;

/// <summary>The demo's records: a fleet generated from known truths, and one real series.</summary>
internal static class DemoFleet
{
    public const string Label =
        "This fleet is generated from known truths; only the 50 MTBF values of gearbox-controller are real (Bella, Salhi and Lagrat).";

    private const string BadLot = "L-23",
        RealComponent = "gearbox-controller";
    private const int Vehicles = 400;
    private static readonly DateTime Start = new(2019, 1, 1, 0, 0, 0, DateTimeKind.Utc),
        End = Start.AddYears(7).AddDays(-1);

    private static readonly double[] RealMtbf =
    [
        232,
        345,
        410,
        581,
        603,
        699,
        740,
        894,
        923,
        1012,
        1123,
        1189,
        1269,
        1381,
        1411,
        1631,
        1697,
        1811,
        1923,
        2056,
        2196,
        2023,
        2241,
        2322,
        2491,
        2601,
        2711,
        2834,
        2894,
        2976,
        3087,
        3115,
        3135,
        3167,
        3216,
        3246,
        3266,
        3268,
        3302,
        3413,
        3426,
        3465,
        3486,
        3511,
        3523,
        3583,
        3678,
        3721,
        3743,
        3811,
    ];

    private static readonly SyntheticComponent[] Components =
    [
        new(
            Part("fuel-pump", "km", 420) with
            {
                FaultCodes = ["P0087"],
                PreventiveCost = 460,
            },
            new Weibull(1.6, 42_000)
        )
        {
            HazardFactor = (vehicle, _) => vehicle.Attributes!["lot"] == BadLot ? 5 : 1,
        },
        new(Part("injector", "hours", 180) with { PerVehicle = 4 }, new Lognormal(9.3, 0.7)) { ReportingDays = 20 },
        new(
            Part("starter", "cycles", 260) with
            {
                LeadTimeDays = 45,
                Contract = new MaintenanceContract(10, 2300, 0.04),
            },
            new WeibullCompetingRisks(new Weibull(0.8, 90_000), new Weibull(4, 13_000))
        ),
        new(
            Part("brake-set", "km", 150) with
            {
                Thresholds = new Dictionary<string, double>
                {
                    ["disc"] = 9,
                    ["pad"] = 12,
                    ["runout"] = 8,
                },
            },
            null
        )
        {
            Wear = new WearModel(
                new WearShapes(WearShape.Power, WearShape.Power),
                [1, 1, 1.2, 1],
                [3e-4, 4.5e-4, 1e-4, 3e-4],
                3.5
            ),
        },
        new(
            Part("engine-controller", ComponentRecord.CalendarScale, 1900) with
            {
                LeadTimeDays = 120,
                ServiceLevel = 0.99,
                Prior = new MeanLifePrior(300_000, 1),
            },
            new Exponential(1 / 600_000.0)
        ),
    ];

    /// <summary>In order of time, as a feed would bring them.</summary>
    public static IEnumerable<FieldRecord> Records()
    {
        var fleet = new SyntheticFleet(Vehicles, Start, End, Components)
        {
            Describe = (vehicle, number) =>
                vehicle with
                {
                    Model = number % 3 == 0 ? "carrier" : "scout",
                    Depot = number % 2 == 0 ? "north" : "south",

                    // Lots overlap in time, as suppliers' batches do; the bad one goes into every other vehicle for over a year.
                    Attributes = new Dictionary<string, string>
                    {
                        ["lot"] = number is >= 280 and < 360 && number % 4 < 2 ? BadLot : $"L-{10 + number / 50}",
                    },
                },
        };
        FieldRecord[] others =
        [
            new ComponentRecord
            {
                Id = RealComponent,
                Component = RealComponent,
                Scale = "hours",
                Models = ["test bench"],
            },
            .. RealMtbf.Select(
                (time, i) =>
                    new LifetimeRecord
                    {
                        Id = $"mtbf-{i}",
                        Component = RealComponent,
                        Time = time,
                    }
            ),
            new SystemRecord
            {
                Id = "powertrain",
                System = "powertrain",
                Diagram = new(
                    Series:
                    [
                        new("fuel-pump"),
                        new("starter"),
                        new("engine-controller"),
                        new(KOutOfN: new KOutOfN(3, [.. Enumerable.Repeat(new DiagramBlock("injector"), 4)])),
                    ]
                ),
            },
            Count("fuel-pump", 11) with
            {
                Orders = [new StockOrder(5, End.AddDays(20)), new StockOrder(40, End.AddDays(200))],
            },
            Count("injector", 31),
            Count("starter", 24),
            Count("brake-set", 9),
            Count("engine-controller", 2),
        ];
        return fleet
            .Records()
            .OrderBy(record => (record as VehicleEventRecord)?.At ?? (record as VehicleRecord)?.InServiceAt)
            .Concat(others);
    }

    public static string TruthOf(string component) =>
        Array.Find(Components, known => known.Record.Component == component) switch
        {
            null => "real data",
            { Life: { } life } known => life.Spec.Family
                + (known.HazardFactor is null ? "" : $"; lot {BadLot} is five times worse"),
            _ => "wear on three signals",
        };

    private static ComponentRecord Part(string name, string scale, double cost) =>
        new()
        {
            Id = name,
            Component = name,
            Scale = scale,
            UnitCost = cost,
            LabourCost = 240,
        };

    private static StockRecord Count(string component, int onHand) =>
        new()
        {
            Id = $"count-{component}",
            Component = component,
            At = End,
            OnHand = onHand,
        };
}
