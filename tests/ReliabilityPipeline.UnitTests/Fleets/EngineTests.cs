using CsCheck;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.UnitTests.Lives;

namespace ReliabilityPipeline.UnitTests.Fleets;

public class EngineTests
{
    private static readonly UsageProcess Switching = UsageProcess.Switching([20, 120], [0.5, 0.3], [0.9, 0.1], 0.6);

    [Theory]
    [InlineData(20, 0.5)]
    [InlineData(70, 0.5)]
    [InlineData(5000, 0.001)]
    [InlineData(1_000_000, 0.3)]
    public void A_sum_of_alike_coin_flips_is_binomial(int flips, double chance)
    {
        var sum = IndependentSum.Of([(new DemandDistribution(0, [1 - chance, chance]), flips)]);
        Assert.All(Enumerable.Range(0, sum.Probabilities.Length), i =>
            Assert.Equal(
                MathNet.Numerics.Distributions.Binomial.PMF(chance, flips, sum.First + i),
                sum.Probabilities[i],
                1e-10
            )
        );
    }

    [Fact]
    public void Both_engines_meet_the_reference() =>
        Assert.All(SharedData.Reference("forecasts.json").GetProperty("cases").EnumerateArray(), item =>
        {
            var (scenario, expected) = (PipelineJson.Read<Scenario>(item.GetRawText()), item.GetProperty("expected"));
            ForecastReport exact = ScenarioRunner.Run(scenario),
                simulated = ScenarioRunner.Run(scenario with { Engine = Engine.Simulation, Runs = 3000 });
            Near(expected.Number("mean"), exact.Mean, 1e-3);
            Near(expected.Number("sd"), exact.Sd, 1e-3);
            Assert.All(expected.GetProperty("stock").EnumerateObject(), level =>
                Assert.Equal(level.Value.GetDouble(), exact.Stock[level.Name], 1.0)
            );
            Assert.Equal(expected.Number("mean"), simulated.Mean, 4 * expected.Number("sd") / Math.Sqrt(3000));
            Near(expected.Number("sd"), simulated.Sd, 4 / Math.Sqrt(2 * 3000));
        });

    [Theory]
    [MemberData(nameof(DistributionTests.Indices), MemberType = typeof(DistributionTests))]
    public void The_engines_agree_for_every_family_with_shared_uncertain_usage_deliveries_and_retirements(int family) =>
        AssertAgreement(
            ModelEnsemble.Known(DistributionTests.At(family)),
            new FleetState(
                Switching,
                [
                    new(12, [0, 60, 110], new VehicleUse(1, 0.3)),
                    new(8, [40], new VehicleUse(0.5, 0, 1), EndDay: 100),
                    new(10, [0, 0], new VehicleUse(1.5), StartDay: 50),
                ]
            ),
            200
        );

    [Fact]
    public void The_engines_agree_on_replacement_at_an_age_and_on_mixed_draws() =>
        ForAll(Gen.Double[30, 150].Select(Gen.Double[0, 160]), 5, sample =>
            AssertAgreement(
                new ModelEnsemble(
                    new Weibull(3, 100),
                    [new(new Weibull(3, 100), 0.7), new(new Lognormal(4.2, 0.5), 0.3)],
                    100
                ),
                new FleetState(
                    Switching,
                    [new(30, [sample.Item2], new VehicleUse(1, 0.2)), new(20, [0], new VehicleUse(1, 0.2))]
                )
                {
                    ReplaceAtAge = sample.Item1,
                },
                365
            )
        );

    [Fact]
    public void Bucketing_a_large_fleet_keeps_the_sum_of_its_parts()
    {
        var (random, model) = (new SeededRandom(1), new Weibull(3, 50_000));
        VehicleGroup[] vehicles =
        [
            .. Enumerable
                .Range(0, 50_000)
                .Select(_ => new VehicleGroup(
                    1,
                    [70_000 * random.NextDouble()],
                    new VehicleUse(40 * random.NextFactor(0.6))
                )),
        ];
        double[] chances =
        [
            .. vehicles.Select(vehicle =>
                1
                - Math.Exp(
                    Math.Pow(vehicle.Ages[0] / 50_000, 3)
                        - Math.Pow((vehicle.Ages[0] + 90 * vehicle.Use.Level) / 50_000, 3)
                )
            ),
        ];
        var demand = ExactEngine.Demand(
            ModelEnsemble.Known(model),
            new FleetState(UsageProcess.Steady, vehicles) { Renews = false },
            90
        );
        Near(chances.Sum(), demand.Mean, 1e-4);
        Near(chances.Sum(chance => chance * (1 - chance)), demand.Variance, 1e-3);
    }

    [Fact]
    public void Pooling_many_kinds_of_vehicle_keeps_the_mean_and_does_not_narrow_the_spread()
    {
        var (random, model) = (new SeededRandom(1), ModelEnsemble.Known(new Weibull(2, 400)));
        VehicleGroup[] vehicles =
        [
            .. Enumerable
                .Range(0, 2400)
                .Select(_ => new VehicleGroup(
                    1,
                    [.. Enumerable.Range(0, 4).Select(_ => 400 * random.NextDouble())],
                    new VehicleUse(1)
                )),
        ];
        var (pooled, halves) = (
            ExactEngine.Demand(model, new FleetState(Switching, vehicles), 60),
            vehicles.Chunk(1200).Select(half => ExactEngine.Demand(model, new FleetState(Switching, half), 60)).ToList()
        );
        Near(halves.Sum(half => half.Mean), pooled.Mean, 1e-3);
        Assert.InRange(Math.Sqrt(pooled.Variance / halves.Sum(half => half.Variance)), 1, 1.05);
    }

    [Fact]
    public void The_simulator_gives_the_same_on_any_number_of_threads()
    {
        string Run(int threads) =>
            PipelineJson.Write(
                Simulator.Run(
                    ModelEnsemble.Known(new Weibull(2, 100)),
                    new FleetState(Switching, [new(20, [10], new VehicleUse(1, 0.2))]),
                    [100, 200],
                    300,
                    7,
                    threads
                )
            );
        Assert.Equal(Run(1), Run(5));
    }

    [Fact]
    public void Usage_that_persists_spreads_as_its_covariances_say()
    {
        // Var Σ = Σᵢⱼ Cov, with Cov = ρ^|i−j| × 900 between profile means, plus the noise within each month.
        var noise = 0.9 * 100 + 0.1 * 36 * 36;
        var expected =
            12 * noise
            + (
                from i in Enumerable.Range(0, 12)
                from j in Enumerable.Range(0, 12)
                select 900 * Math.Pow(0.6, Math.Abs(i - j))
            ).Sum();
        Near(12 * 30, Switching.Mean(-1, Days.PerYear), 1e-9);
        Near(expected, Switching.Total(-1, 0, 12).Variance, 1e-9);
    }

    private static void AssertAgreement(ModelEnsemble model, FleetState fleet, double days)
    {
        const int runs = 6000;
        DemandDistribution exact = ExactEngine.Demand(model, fleet, days),
            simulated = Simulator.Demand(Simulator.Run(model, fleet, [days], runs, 1))[0];
        Assert.Equal(simulated.Mean, exact.Mean, 4 * Math.Sqrt(simulated.Variance / runs));
        Near(Math.Sqrt(simulated.Variance), Math.Sqrt(exact.Variance), 0.045);
        Assert.Equal(exact.Cdf(exact.Quantile(0.95)), simulated.Cdf(exact.Quantile(0.95)), 0.012);
    }
}
