using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.TestBed;

/// <summary>
/// 1,000 vehicles on the calendar scale, in 3 models, 4 depots and 10 lots, whose failure rate may change at the
/// 100th failure.
/// </summary>
public sealed record DriftFleet(LifeDistribution Life)
{
    public const int FailuresBeforeChange = 100;

    private const int Vehicles = 1000;
    private const int Models = 3;
    private const int Depots = 4;
    private const int Lots = 10;
    private const int BadLotNumber = 7;
    private const int LastDay = 4500;

    /// <summary>A late lot goes into every other one of this many deliveries, so it is as large as any lot.</summary>
    private const int LateLotDeliveries = 2 * Vehicles / Lots;

    private static readonly double Start = Days.Of(Dates.Utc(2008, 1, 1));

    public static Cohort BadLot { get; } = new("lot", $"L{BadLotNumber}");

    /// <summary>The deliveries are spread evenly over so many days.</summary>
    public double DeliveryDays { get; init; } = 1800;

    /// <summary>Multiplies every part's hazard from the change on.</summary>
    public double FleetFactor { get; init; } = 1;

    /// <summary>Multiplies the bad lot's hazard from the change on.</summary>
    public double BadLotFactor { get; init; } = 1;

    /// <summary>
    /// The lot goes into every other vehicle delivered from the change on, and is not spread over all deliveries.
    /// </summary>
    public bool BadLotArrivesLate { get; init; }

    /// <summary>From a failure until its claim is known.</summary>
    public double MeanDelayDays { get; init; }

    public FleetLife Live(SeededRandom random)
    {
        var deliveryDays = Enumerable.Range(0, Vehicles).Select(DeliveryDay).ToArray();
        var changeDay = ChangeDay(deliveryDays, random);
        var deliveredByThen = deliveryDays.Count(day => day <= changeDay);
        var firstLate = Math.Min(Vehicles - LateLotDeliveries, deliveredByThen);

        var records = new List<DatedRecord>();
        var failureDays = new List<double>();
        foreach (var (vehicle, deliveryDay) in deliveryDays.Index())
        {
            var lot = LotOf(vehicle, firstLate, random);
            records.Add(new DatedRecord(Delivery(vehicle, deliveryDay, lot, random), deliveryDay));

            var factor = FleetFactor * (lot == BadLotNumber ? BadLotFactor : 1);
            foreach (var failureDay in Failures(deliveryDay, changeDay, factor, random.Fork(vehicle)))
            {
                failureDays.Add(failureDay);
                var claim = new WarrantyRecord
                {
                    Id = $"{failureDays.Count}",
                    Vehicle = $"{vehicle}",
                    Component = "pump",
                    At = Days.ToTime(failureDay),
                };
                var delay = MeanDelayDays * random.NextGamma(2) / 2;
                records.Add(new DatedRecord(claim, failureDay + delay));
            }
        }

        return new FleetLife(records, [.. failureDays.Order()], changeDay);
    }

    private static VehicleRecord Delivery(int vehicle, double day, int lot, SeededRandom random) =>
        new()
        {
            Id = $"{vehicle}",
            Vehicle = $"{vehicle}",
            InServiceAt = Days.ToTime(day),
            Model = $"M{random.Next(Models)}",
            Depot = $"D{random.Next(Depots)}",
            Attributes = new Dictionary<string, string> { ["lot"] = $"L{lot}" },
        };

    private double DeliveryDay(int vehicle) => Start + Math.Floor(DeliveryDays * vehicle / Vehicles);

    /// <summary>The day of the 100th failure. Each vehicle has its own stream, so the real run repeats these.</summary>
    private double ChangeDay(double[] deliveryDays, SeededRandom random)
    {
        var failureDays = new List<double>();
        foreach (var (vehicle, day) in deliveryDays.Index())
        {
            failureDays.AddRange(Failures(day, changeDay: double.PositiveInfinity, factor: 1, random.Fork(vehicle)));
        }

        return failureDays.Order().ElementAt(FailuresBeforeChange - 1);
    }

    private int LotOf(int vehicle, int firstLate, SeededRandom random)
    {
        if (!BadLotArrivesLate)
        {
            return vehicle % Lots;
        }

        var isLateDelivery = vehicle >= firstLate && vehicle < firstLate + LateLotDeliveries;
        if (isLateDelivery && vehicle % 2 == 0)
        {
            return BadLotNumber;
        }

        // Any lot but the bad one.
        return (BadLotNumber + 1 + random.Next(Lots - 1)) % Lots;
    }

    /// <summary>Each part spends one unit exponential of cumulative hazard, faster after the change.</summary>
    private IEnumerable<double> Failures(double fittedOn, double changeDay, double factor, SeededRandom random)
    {
        while (true)
        {
            var budget = random.NextExponential();
            var ageAtChange = Math.Max(0, changeDay - fittedOn);
            var hazardUntilChange = double.IsFinite(changeDay) ? -Life.LogSurvival(ageAtChange) : budget;
            var spentBefore = Math.Min(budget, hazardUntilChange);
            var spentAfter = Math.Max(0, budget - hazardUntilChange);
            var failureDay = fittedOn + Life.AgeAtLogSurvival(-spentBefore - spentAfter / factor);
            if (failureDay > Start + LastDay)
            {
                yield break;
            }

            yield return failureDay;
            fittedOn = failureDay;
        }
    }
}
