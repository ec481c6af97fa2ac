using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Statistics.Selection;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>One vehicle's history, and the chances that it takes spares.</summary>
public class VehicleTests
{
    private static readonly FieldRecord[] TwoVans =
    [
        Make.Component("pump"),
        Make.Component("winch") with
        {
            Models = ["recovery"],
        },
        Make.Vehicle("old", "2020-01-01"),
        Make.Vehicle("renewed", "2020-01-01"),
        Make.Claim("renewed", "pump", "2021-06-01", km: 30_000) with
        {
            Outcome = ClaimOutcome.Preventive,
        },
        Make.Claim("renewed", "pump", "2022-06-01", km: 50_000) with
        {
            Mode = "leak",
        },
        Make.Reading("renewed", "2022-09-27", km: 56_000),
    ];

    [Fact]
    public void A_vehicle_lists_its_events_newest_first_with_its_last_reading_and_the_parts_that_it_carries()
    {
        var fleet = History(Make.Numbered(TwoVans)).Fleet;

        var report = VehicleReport.Of(fleet, vehicle: 1);

        Assert.Equal(["failure (leak)", "preventive swap"], report.History.Select(happening => happening.What));
        Assert.Equal(56_000, Assert.Single(report.Counters).Value);
        Assert.Equal(["pump"], VehicleReport.ComponentsOn(fleet, vehicle: 1));
    }

    [Theory]
    [InlineData(0, 1000)]
    [InlineData(1, 118)]
    public void Under_a_known_life_the_chance_is_that_of_failing_from_the_age_of_its_own_part(int vehicle, double age)
    {
        var withoutSwap = TwoVans.Where(record => record is not WarrantyRecord { Outcome: ClaimOutcome.Preventive });
        var fleet = History(Make.Numbered(withoutSwap)).Fleet;
        var life = new Weibull(2, 900);
        var given = new ModelEnsemble(life, [new WeightedModel(life, 1)], double.PositiveInfinity);

        var risk = PartAtRisk.Of(RunWith(fleet.History("pump")!, given), vehicle)!;

        var hazard = Math.Pow((age + 60) / 900, 2) - Math.Pow(age / 900, 2);
        Near(age, Assert.Single(risk.Ages), 1e-9);
        Near(1 - Math.Exp(-hazard), risk.Chance, 0.02);
    }

    [Fact]
    public void In_a_pooled_fleet_a_vehicle_of_a_bad_lot_has_its_own_higher_chance()
    {
        const double ScaleDays = 9000;
        var known = new KnownFleet
        {
            Vehicles = 1500,
            ScaleDays = ScaleDays,
            Describe = (i, vehicle) => vehicle with { Depot = $"D{i % 2}" },
            Risk = part => part.Vehicle % 2 == 0 ? 1 : 5,
        };
        var history = History(known.Records());
        var selection = new ComponentRun(history, Quick).Selection;
        var untouched = Enumerable.Range(0, known.Vehicles).Where(i => HasNoClaim(history.Fleet, i)).ToList();

        double ChanceAt(string depot)
        {
            var vehicle = untouched.First(i => history.Fleet.Vehicles[i].Record.Depot == depot);
            var playedAlone = ComponentHistory.Pooled(history.Fleet, history.Component, vehicle);
            return PartAtRisk.Of(new ComponentRun(playedAlone, Quick) { Selection = selection }, vehicle)!.Chance;
        }

        Near(KnownFleet.HorizonDays / ScaleDays, ChanceAt("D0"), 0.3);
        Near(5 * KnownFleet.HorizonDays / ScaleDays, ChanceAt("D1"), 0.3);
    }

    private static bool HasNoClaim(FleetSnapshot fleet, int vehicle) =>
        !VehicleReport.HasEventsOn(fleet, vehicle, "pump");
}
