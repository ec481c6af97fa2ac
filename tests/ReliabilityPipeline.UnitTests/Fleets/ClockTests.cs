using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Time in which no claim came: whether it was free of failures, or only of records.</summary>
public class ClockTests
{
    private const int FleetDays = 1500;
    private static readonly DateTime Start = Dates.Utc(2020, 1, 1);

    [Fact]
    public void A_stock_count_moves_the_clock_once_its_day_has_come()
    {
        var records = RecordsOf(
            Make.Component("pump"),
            Make.Vehicle("A", "2023-01-01"),
            Make.Claim("A", "pump", "2023-01-11"),
            Make.Stock("pump", "2024-01-11", onHand: 1),
            Make.Stock("pump", "2099-01-01", onHand: 1)
        );

        var history = History(records);

        Assert.Equal("10/1/0 365/0/0", Spelled(history.Lifetimes));
        Assert.Equal(Dates.Utc(2099, 1, 1), history.Fleet.ValidUntil);
    }

    [Fact]
    public void A_stock_count_does_not_vouch_for_an_unlikely_silence_but_a_completion_does()
    {
        var fleet = Fleet(shape: 1, seed: 1);
        var later = Day(FleetDays + 400);

        var counted = History(RecordsOf([.. fleet, Make.Stock("pump", later, onHand: 1)]));
        var completed = History(RecordsOf([.. fleet, Make.Complete(later)]));

        Assert.Equal(Dates.Utc(later), counted.AsOf);

        // A bare date takes in its own day, which is one more for each of the 60 vehicles.
        Assert.Equal(History(RecordsOf([.. fleet])).Lifetimes.Exposure + 60, counted.Lifetimes.Exposure, 1e-3);
        Assert.Equal(60 * 399, completed.Lifetimes.Exposure - counted.Lifetimes.Exposure, 1e-3);
        Assert.Equal(EdgeBasis.Declared, counted.Coverage.Claims.End.Basis);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void Claims_that_cover_only_the_last_year_are_noticed_and_wear_out_is_not(double shape)
    {
        var fleets = Generate(20, seed => Fleet(shape, seed));
        var lastYearOnly = fleets.Select(fleet =>
            fleet.FindAll(record => record is not WarrantyRecord claim || claim.At > Start.AddDays(FleetDays - 365))
        );

        Assert.InRange(fleets.Count(StartsLate), 0, 1);
        Assert.InRange(lastYearOnly.Count(StartsLate), 18, 20);

        static bool StartsLate(List<FieldRecord> fleet) => Warns(History(Make.Numbered(fleet)), "The claims start");
    }

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(0, 4)]
    public void Partial_repairs_and_weak_spares_are_not_taken_for_missing_claims(double ageKept, double riskAfterRepair)
    {
        var truth = new RepairedFleet
        {
            AgeKept = ageKept,
            IsSecondType = true,
            RiskAfterRepair = riskAfterRepair,
        };

        var fleets = Generate(20, seed => truth.Play(new SeededRandom(seed)).Records(repair: null));

        Assert.InRange(fleets.Count(fleet => Warns(History(fleet, "gearbox"), "The claims start")), 0, 1);
    }

    private static bool Warns(ComponentHistory history, string words) =>
        HistoryWarnings.Of(history).Any(warning => warning.Contains(words, StringComparison.Ordinal));

    private static string Day(double day) => $"{Start.AddDays(Math.Ceiling(day)):O}";

    /// <summary>
    /// Sixty vehicles delivered over 300 days, whose pumps have Weibull lives with a scale of 900 days.
    /// </summary>
    private static List<FieldRecord> Fleet(double shape, int seed)
    {
        var random = new SeededRandom(seed);
        List<FieldRecord> records = [Make.Component("pump"), Make.Complete(Day(FleetDays))];
        for (var vehicle = 0; vehicle < 60; vehicle++)
        {
            records.Add(Make.Vehicle($"V{vehicle}", Day(5 * vehicle)));
            for (var day = 5 * vehicle + Life(); day < FleetDays; day += Life())
            {
                records.Add(Make.Claim($"V{vehicle}", "pump", Day(day)));
            }
        }

        return records;

        double Life() => 900 * Math.Pow(-Math.Log(1 - random.NextDouble()), 1 / shape);
    }
}
