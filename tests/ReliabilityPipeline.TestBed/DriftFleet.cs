using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Scan;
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

    /// <summary>The calendar's factor is level for this long.</summary>
    private const int StretchDays = 15;

    private const double ShockDays = 90;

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

    /// <summary>Of the yearly wave in the log hazard. At 0.8 the worst month is five times the best.</summary>
    public double SeasonAmplitude { get; init; }

    /// <summary>The standard deviation of good and bad spells in the log hazard, which fade in a quarter.</summary>
    public double ShockSize { get; init; }

    public FleetLife Live(SeededRandom random)
    {
        var deliveryDays = Enumerable.Range(0, Vehicles).Select(DeliveryDay).ToArray();
        var calendar = CalendarFactors(random.Fork("calendar"));
        var changeDay = ChangeDay(deliveryDays, calendar, random);
        var deliveredByThen = deliveryDays.Count(day => day <= changeDay);
        var firstLate = Math.Min(Vehicles - LateLotDeliveries, deliveredByThen);

        var records = new List<DatedRecord>();
        var failureDays = new List<double>();
        foreach (var (vehicle, deliveryDay) in deliveryDays.Index())
        {
            var lot = LotOf(vehicle, firstLate, random);
            records.Add(new DatedRecord(Delivery(vehicle, deliveryDay, lot, random), deliveryDay));

            var factor = FleetFactor * (lot == BadLotNumber ? BadLotFactor : 1);
            foreach (var failureDay in Failures(deliveryDay, changeDay, factor, calendar, random.Fork(vehicle)))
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
    private double ChangeDay(double[] deliveryDays, double[] calendar, SeededRandom random)
    {
        var failureDays = new List<double>();
        foreach (var (vehicle, day) in deliveryDays.Index())
        {
            failureDays.AddRange(
                Failures(day, changeDay: double.PositiveInfinity, factor: 1, calendar, random.Fork(vehicle))
            );
        }

        // A moment later, so that rounding cannot move that failure past the change.
        const double moment = 1e-6;
        return failureDays.Order().ElementAt(FailuresBeforeChange - 1) + moment;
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

    /// <summary>What multiplies every part's hazard in each stretch of days.</summary>
    private double[] CalendarFactors(SeededRandom random)
    {
        var phase = 2 * Math.PI * random.NextDouble();
        var kept = Math.Exp(-StretchDays / ShockDays);
        var shock = random.NextNormal();

        var factors = new double[LastDay / StretchDays];
        for (var stretch = 0; stretch < factors.Length; stretch++)
        {
            shock = kept * shock + Math.Sqrt(1 - kept * kept) * random.NextNormal();
            var season = Math.Cos(phase + 2 * Math.PI * stretch * StretchDays / Days.PerYear);
            factors[stretch] = Math.Exp(SeasonAmplitude * season + ShockSize * shock);
        }

        return factors;
    }

    /// <summary>Each part spends one unit exponential of cumulative hazard, at the pace that the factors set.</summary>
    private IEnumerable<double> Failures(
        double fittedOn,
        double changeDay,
        double factor,
        double[] calendar,
        SeededRandom random
    )
    {
        var budget = random.NextExponential();
        var day = fittedOn;
        double spent = 0;
        while (day < Start + LastDay)
        {
            var stretch = (int)((day - Start) / StretchDays);
            var stretchEnd = Start + (stretch + 1) * StretchDays;
            var end = day < changeDay ? Math.Min(stretchEnd, changeDay) : stretchEnd;
            var pace = calendar[stretch] * (day < changeDay ? 1 : factor);

            var spentByEnd = -Life.LogSurvival(end - fittedOn);
            var cost = pace * (spentByEnd - spent);
            if (cost < budget)
            {
                budget -= cost;
                spent = spentByEnd;
                day = end;
                continue;
            }

            day = fittedOn + Life.AgeAtLogSurvival(-spent - budget / pace);
            yield return day;

            fittedOn = day;
            spent = 0;
            budget = random.NextExponential();
        }
    }
}
