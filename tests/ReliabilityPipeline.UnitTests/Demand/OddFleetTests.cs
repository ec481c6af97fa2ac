using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Scenarios;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>Odd little fleets get a sound forecast, or a reason why there is none.</summary>
public class OddFleetTests
{
    /// <summary>A run of seeds, and a few more whose horizon is ten years.</summary>
    public static MatrixTheoryData<int, RepairEffect> Seeds =>
        new([.. Enumerable.Range(117, 19), 3, 7, 37, 46], Enum.GetValues<RepairEffect>());

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_odd_fleet_never_throws_or_gives_what_is_not_a_number(int seed, RepairEffect repair)
    {
        var history = History(RecordsOf(new OddFleet(seed, repair).Records()));
        var run = new ComponentRun(history, Quick);

        var plan = run.Advise(hasOutlook: seed % 4 == 0);

        if (plan.Forecast is not { } forecast)
        {
            Assert.StartsWith("There is no stock level: ", Assert.Single(plan.Warnings));
            return;
        }

        // The serializer refuses NaN and the infinities.
        Assert.DoesNotContain("NaN", JsonSerializer.Serialize(plan));
        Assert.DoesNotContain("NaN", JsonSerializer.Serialize(RepairReport.Of(history)));
        Assert.InRange(forecast.StockLevel, forecast.Lowest, forecast.Highest);
        Assert.InRange(forecast.Lowest, forecast.AwaitingSpare, int.MaxValue);
        Assert.Equal(forecast.Mean, forecast.Breakdown!.Total(), 1e-4 * (1 + forecast.Mean));
        if (forecast.Cover is { } cover)
        {
            Assert.Equal(forecast.Mean, cover.Inside.Mean + cover.Outside.Mean, 0.02 * (1 + forecast.Mean));
        }

        if (seed % 8 == 1 && forecast.Mean < 500)
        {
            var simulation = new Scenario { Engine = Engine.Simulation, Runs = 100 };
            var simulated = ScenarioRunner.Run(simulation, run).Forecast!;
            Assert.Equal(forecast.Mean, simulated.Mean, 0.1 + 0.1 * forecast.Mean + 0.5 * forecast.Sd);
        }
    }

    [Fact]
    public void The_drift_report_of_an_odd_fleet_is_made_of_numbers()
    {
        var options = new DriftOptions { BaselineFailures = 10, Threshold = 2 };
        var fleets = Enumerable.Range(0, 150).Select(seed => new OddFleet(seed, RepairEffect.Renewal));

        var reports = fleets
            .Select(fleet => new DriftDetector(History(RecordsOf(fleet.Records())), options).Run())
            .ToList();

        // The serializer refuses NaN and the infinities.
        Assert.DoesNotContain("NaN", JsonSerializer.Serialize(reports));
        Assert.Contains(reports, report => report.Change is not null);
    }

    /// <summary>Draws each trait of a fleet from its usual value and its extremes.</summary>
    private sealed class OddFleet(int seed, RepairEffect repair)
    {
        private readonly SeededRandom _random = new(seed);

        public FieldRecord[] Records()
        {
            var vehicles = Pick(1, 2, 5, 30);
            var days = Pick(1, 12, 400, 2000);
            var kmPerDay = Pick(0, 1, 1, 1, 1);
            var retiredShare = Pick(0, 0, 0, 0.5, 0.9, 1);

            List<FieldRecord> records = [Component(days)];
            for (var i = 0; i < vehicles; i++)
            {
                var retiredAt =
                    _random.NextDouble() < retiredShare ? Today.AddDays(Pick(-days / 2, 0, 1)) : (DateTime?)null;
                records.Add(
                    Make.Vehicle($"{i}", Ago(days)) with
                    {
                        RetiredAt = retiredAt,
                        Depot = Pick(null, "a", "b"),
                    }
                );
                records.Add(Make.Reading($"{i}", Ago(0), kmPerDay * days));
            }

            var claims = Pick(0, 1, 3, 12, 12, 40, 40);
            var timing = Pick("spread", "spread", "one day", "delivery", "today");
            var usualOutcome = Pick(
                ClaimOutcome.Failure,
                ClaimOutcome.Failure,
                ClaimOutcome.Failure,
                ClaimOutcome.Preventive
            );
            for (var i = 0; i < claims; i++)
            {
                var daysAgo = timing switch
                {
                    "one day" => days / 2,
                    "delivery" => Pick(days, days, days - 1),
                    "today" => 0,
                    _ => _random.Next(days + 1),
                };
                records.Add(Event($"{i % vehicles}", Ago(daysAgo), usualOutcome));
            }

            return [.. records];
        }

        private static string Ago(int days) => $"{Today.AddDays(-days):O}";

        /// <summary>Horizons in which a part renews hundreds of times are left out, as too slow to test.</summary>
        private ComponentRecord Component(int days) =>
            Make.Component("pump", Pick("km", ComponentRecord.CalendarScale)) with
            {
                PerVehicle = Pick(1, 1, 4),
                FaultCodes = ["P1"],
                LeadTimeDays = Math.Min(10 * days, Pick(0, 59, 59, 3649)),
                ReviewDays = 1,
                MaxLife = Pick<double?>(null, null, null, 300, 2500),
                ReplaceAtAge = Pick<double?>(null, null, null, days / 10.0, 300),
                Coverage = Pick(null, null, new WarrantyCoverage(6, null), new WarrantyCoverage(null, 300)),
                Prior = Pick(null, null, null, new MeanLifePrior(500, 2)),
                UnitCost = 10,
                Repair = repair,
            };

        private FieldRecord Event(string vehicle, string at, ClaimOutcome usualOutcome)
        {
            var claim = Make.Claim(vehicle, "pump", at) with { Outcome = usualOutcome };
            return _random.Next(16) switch
            {
                0 => Make.FaultCode(vehicle, "P1", at),
                1 => claim with { TakesSpare = false },
                2 => claim with { Outcome = ClaimOutcome.NoFaultFound, TakesSpare = true },
                3 => claim with { PartVersion = "B" },
                _ => claim,
            };
        }

        private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
    }
}
