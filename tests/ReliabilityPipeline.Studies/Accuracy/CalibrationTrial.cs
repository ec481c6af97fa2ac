using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>One simulated fleet: what is known of it today, and the demand that follows within the horizon.</summary>
internal sealed record CalibrationTrial(LifeData Data, FleetState Fleet, double HorizonDays, int ActualDemand)
{
    // A fleet that counts first failures has 500 units, aged 50, 100, … 1000 at random.
    private const int Units = 500;
    private const double AgeStep = 50;
    private const int AgeSteps = 20;

    /// <summary>The upper end of the "0 to 5 failures" settings.</summary>
    private const int MaxFewFailures = 5;

    // A fleet with renewals has 100 vehicles, three years of records, and a year to forecast.
    private const int RenewalVehicles = 100;
    private const int RenewalYearsKnown = 3;
    private const int RenewalHorizonDays = 365;

    /// <summary>Units of random ages; the demand is the survivors that fail within the horizon.</summary>
    public static CalibrationTrial FirstFailures(LifeDistribution truth, double horizon, SeededRandom random)
    {
        var units = new List<Unit>();
        for (var i = 0; i < Units; i++)
        {
            var age = AgeStep * (1 + random.Next(AgeSteps));
            var life = truth.Sample(random);
            units.Add(new Unit(age, life));
        }

        var data = new LifeData(units.Select(unit => unit.Observed));

        var survivors = units.FindAll(unit => unit.HasSurvived);
        var countsByAge = survivors.CountBy(unit => unit.Age);
        var groups = countsByAge.Select(pair => new VehicleGroup(
            Count: pair.Value,
            Ages: [pair.Key],
            new VehicleUse(1)
        ));
        var fleet = new FleetState(UsageProcess.Steady, [.. groups]) { Renews = false };

        var demand = survivors.Count(unit => unit.Life <= unit.Age + horizon);
        return new CalibrationTrial(data, fleet, horizon, demand);
    }

    /// <summary>Draws fleets until one has hardly failed yet.</summary>
    public static CalibrationTrial FewFailures(LifeDistribution truth, double horizon, SeededRandom random)
    {
        while (true)
        {
            var trial = FirstFailures(truth, horizon, random);
            if (trial.Data.Failures <= MaxFewFailures)
            {
                return trial;
            }
        }
    }

    /// <summary>
    /// From records: vehicles delivered over three years, switching between profiles, and the next year's demand with
    /// renewals.
    /// </summary>
    public static CalibrationTrial Renewals(SeededRandom random)
    {
        var component = new ComponentRecord
        {
            Id = "c",
            Component = "pump",
            Scale = "km",
        };
        var today = Dates.Utc(2024, 1, 1);
        var fleet = new SyntheticFleet(
            RenewalVehicles,
            today.AddYears(-RenewalYearsKnown),
            today.AddDays(RenewalHorizonDays),
            [new SyntheticComponent(component, new Weibull(2, 22_000))]
        )
        {
            DeliveryShare = 0.7,
            Seed = random.Next(int.MaxValue),
        };
        var records = fleet.Records().ToList();

        var knownToday = FleetSnapshot.Of(Backtest.KnownAt(records, today), today, asOf: today);
        var history = new ComponentHistory(knownToday, component);

        var demand = records.OfType<WarrantyRecord>().Count(claim => claim.At > today);
        return new CalibrationTrial(history.Lifetimes, FleetState.Of(history), RenewalHorizonDays, demand);
    }

    /// <summary>A unit's age today, and the age at which it fails.</summary>
    private readonly record struct Unit(double Age, double Life)
    {
        public bool HasSurvived => Life > Age;

        public Lifetime Observed => HasSurvived ? Lifetime.Survivor(Age) : Lifetime.Failure(Life);
    }
}
