using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>One simulated fleet: its records up to today, and the demand that follows within the horizon.</summary>
internal sealed record CalibrationTrial(FleetSnapshot Fleet, ComponentRecord Component, int ActualDemand)
{
    // A fleet on the calendar has 500 vehicles, aged 50, 100, … 1000 days at random.
    private const int CalendarVehicles = 500;
    private const double AgeStep = 50;
    private const int AgeSteps = 20;

    /// <summary>The upper end of the "0 to 5 failures" settings.</summary>
    private const int MaxFewFailures = 5;

    // A fleet with odometers has 100 vehicles, three years of records, and a year to forecast.
    private const int DrivenVehicles = 100;
    private const int DrivenYearsKnown = 3;
    private const int DrivenHorizonDays = 365;

    private static readonly DateTime Today = Dates.Utc(2024, 1, 1);

    /// <summary>Vehicles of random ages, whose one part ages by the calendar and is replaced when it fails.</summary>
    public static CalibrationTrial OnTheCalendar(LifeDistribution truth, double horizon, SeededRandom random)
    {
        var component = Make.Component("pump") with { LeadTimeDays = horizon, ReviewDays = 0 };
        var records = new List<FieldRecord> { component };
        for (var vehicle = 0; vehicle < CalendarVehicles; vehicle++)
        {
            var deliveryDay = -AgeStep * (1 + random.Next(AgeSteps));
            records.Add(Make.Vehicle($"{vehicle}", TimeOf(deliveryDay)));
            for (var day = deliveryDay + truth.Sample(random); day <= horizon; day += truth.Sample(random))
            {
                records.Add(Make.Claim($"{vehicle}", component.Component, TimeOf(day)));
            }
        }

        return Of(Make.Numbered(records));
    }

    /// <summary>Draws fleets until one has hardly failed yet.</summary>
    public static CalibrationTrial FewFailures(LifeDistribution truth, double horizon, SeededRandom random)
    {
        while (true)
        {
            var trial = OnTheCalendar(truth, horizon, random);
            if (trial.Fleet.History(trial.Component.Component)!.Lifetimes.Failures <= MaxFewFailures)
            {
                return trial;
            }
        }
    }

    /// <summary>Vehicles delivered over three years, which switch between profiles of usage.</summary>
    public static CalibrationTrial Driven(SeededRandom random)
    {
        var component = Make.Component("pump", "km") with
        {
            Id = "c",
            LeadTimeDays = DrivenHorizonDays,
            ReviewDays = 0,
        };
        var fleet = new SyntheticFleet(
            DrivenVehicles,
            Today.AddYears(-DrivenYearsKnown),
            Today.AddDays(DrivenHorizonDays),
            [new SyntheticComponent(component, new Weibull(2, 22_000))]
        )
        {
            DeliveryShare = 0.7,
            Seed = random.Next(int.MaxValue),
        };
        return Of([.. fleet.Records()]);
    }

    /// <param name="records">Up to the end of the horizon.</param>
    private static CalibrationTrial Of(List<FieldRecord> records)
    {
        var knownToday = FleetSnapshot.Of(Backtest.KnownAt(records, Today), Today, asOf: Today);
        var demand = records.OfType<WarrantyRecord>().Count(claim => claim.At > Today);
        return new CalibrationTrial(knownToday, records.OfType<ComponentRecord>().Single(), demand);
    }

    private static string TimeOf(double daysFromToday) => $"{Today.AddDays(daysFromToday):s}";
}
