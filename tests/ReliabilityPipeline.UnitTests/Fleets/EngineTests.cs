using System.Text.Json;
using CsCheck;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Convolution;
using ReliabilityPipeline.Fleet.Engines.Simulation;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.UnitTests.Lives;
using Binomial = MathNet.Numerics.Distributions.Binomial;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Holds the convolution engine and the simulator to closed forms, to the reference, and to each other.</summary>
public class EngineTests
{
    private static readonly UsageProcess Switching = UsageProcess.Switching(
        meansPerMonth: [20, 120],
        noise: [0.5, 0.3],
        shares: [0.9, 0.1],
        persistence: 0.6
    );

    [Theory]
    [InlineData(20, 0.5)]
    [InlineData(70, 0.5)]
    [InlineData(5000, 0.001)]
    [InlineData(1_000_000, 0.3)]
    public void A_sum_of_alike_coin_flips_is_binomial(int flips, double chance)
    {
        var coin = new DemandDistribution(0, [1 - chance, chance]);

        var sum = IndependentSum.Of([(coin, flips)]);

        for (var i = 0; i < sum.Probabilities.Length; i++)
        {
            Assert.Equal(Binomial.PMF(chance, flips, sum.First + i), sum.Probabilities[i], 1e-10);
        }
    }

    [Fact]
    public void Both_engines_meet_the_reference()
    {
        var cases = SharedData.Reference("forecasts.json").Items("cases");

        Assert.All(cases, AssertBothEnginesMeet);
    }

    [Theory]
    [MemberData(nameof(DistributionTests.Indices), MemberType = typeof(DistributionTests))]
    public void The_engines_agree_for_every_family_with_shared_uncertain_usage_deliveries_and_retirements(int family)
    {
        var model = ModelEnsemble.Known(DistributionTests.At(family));
        var inService = new VehicleGroup(Count: 12, Ages: [0, 60, 110], new VehicleUse(1, LevelVariation: 0.3));
        var retiring = new VehicleGroup(Count: 8, Ages: [40], new VehicleUse(0.5, Profile: 1), EndDay: 100);
        var arriving = new VehicleGroup(Count: 10, Ages: [0, 0], new VehicleUse(1.5), StartDay: 50);

        AssertEnginesAgree(model, new FleetState(Switching, [inService, retiring, arriving]), days: 200);
    }

    [Fact]
    public void The_engines_agree_on_replacement_at_an_age_and_on_mixed_draws()
    {
        var weibull = new Weibull(3, 100);
        var model = new ModelEnsemble(
            weibull,
            Draws: [new(weibull, 0.7), new(new Lognormal(4.2, 0.5), 0.3)],
            OldestAgeSeen: 100
        );
        var use = new VehicleUse(1, LevelVariation: 0.2);
        var ages = Gen.Double[30, 150].Select(Gen.Double[0, 160]);

        ForAll(ages, cases: 5, sample =>
        {
            var (replaceAtAge, ageToday) = sample;
            VehicleGroup[] vehicles = [new(Count: 30, Ages: [ageToday], use), new(Count: 20, Ages: [0], use)];
            var fleet = new FleetState(Switching, vehicles) { ReplaceAtAge = replaceAtAge };

            AssertEnginesAgree(model, fleet, days: 365);
        });
    }

    [Fact]
    public void Bucketing_a_large_fleet_keeps_the_sum_of_its_parts()
    {
        const double Shape = 3;
        const double Scale = 50_000;
        const double HorizonDays = 90;
        var random = new SeededRandom(1);
        var vehicles = new List<VehicleGroup>();
        var chances = new List<double>();
        for (var i = 0; i < 50_000; i++)
        {
            var age = 70_000 * random.NextDouble();
            var usagePerDay = 40 * random.NextFactor(0.6);
            var ageAtHorizon = age + HorizonDays * usagePerDay;
            vehicles.Add(new VehicleGroup(Count: 1, Ages: [age], new VehicleUse(usagePerDay)));
            chances.Add(1 - Math.Exp(Math.Pow(age / Scale, Shape) - Math.Pow(ageAtHorizon / Scale, Shape)));
        }

        var fleet = new FleetState(UsageProcess.Steady, vehicles) { Renews = false };

        var demand = ConvolutionEngine.Demand(ModelEnsemble.Known(new Weibull(Shape, Scale)), fleet, HorizonDays);

        Near(chances.Sum(), demand.Mean, 1e-4);
        Near(chances.Sum(chance => chance * (1 - chance)), demand.Variance, 1e-3);
    }

    [Fact]
    public void Pooling_many_kinds_of_vehicle_keeps_the_mean_and_does_not_narrow_the_spread()
    {
        var random = new SeededRandom(1);
        var model = ModelEnsemble.Known(new Weibull(2, 400));
        double[] FourAges() => Generate(4, _ => 400 * random.NextDouble());
        DemandDistribution DemandOf(VehicleGroup[] fleet) =>
            ConvolutionEngine.Demand(model, new FleetState(Switching, fleet), 60);
        var vehicles = Generate(2400, _ => new VehicleGroup(Count: 1, FourAges(), new VehicleUse(1)));

        var pooled = DemandOf(vehicles);
        var halves = vehicles.Chunk(1200).Select(DemandOf).ToList();

        var spreadRatio = Math.Sqrt(pooled.Variance / halves.Sum(half => half.Variance));
        Near(halves.Sum(half => half.Mean), pooled.Mean, 1e-3);
        Assert.InRange(spreadRatio, 1, 1.05);
    }

    [Fact]
    public void The_simulator_gives_the_same_on_any_number_of_threads()
    {
        var model = ModelEnsemble.Known(new Weibull(2, 100));
        var fleet = new FleetState(Switching, [new(Count: 20, Ages: [10], new VehicleUse(1, LevelVariation: 0.2))]);
        string Simulate(int threads) =>
            PipelineJson.Write(Simulator.ByAge(model, fleet, [100, 200]).Run(runs: 300, seed: 7, threads));

        Assert.Equal(Simulate(threads: 1), Simulate(threads: 5));
    }

    [Fact]
    public void Usage_that_persists_spreads_as_its_covariances_say()
    {
        const int UnknownProfile = -1;
        const int Months = 12;

        // Var Σ = Σᵢⱼ Cov, with Cov = ρ^|i−j| × 900 between profile means, plus the noise within each month.
        var noise = 0.9 * 10 * 10 + 0.1 * 36 * 36;
        var variance = Months * noise;
        for (var i = 0; i < Months; i++)
        {
            for (var j = 0; j < Months; j++)
            {
                variance += 900 * Math.Pow(0.6, Math.Abs(i - j));
            }
        }

        Near(Months * 30, Switching.Mean(UnknownProfile, Days.PerYear), 1e-9);
        Near(variance, Switching.Total(UnknownProfile, 0, Months).Variance, 1e-9);
    }

    private static void AssertBothEnginesMeet(JsonElement referenceCase)
    {
        const int Runs = 3000;
        var scenario = PipelineJson.Read<Scenario>(referenceCase.GetRawText());
        var expected = referenceCase.At("expected");
        var mean = expected.Number("mean");
        var sd = expected.Number("sd");

        var exact = ScenarioRunner.Run(scenario);
        var simulated = ScenarioRunner.Run(scenario with { Engine = Engine.Simulation, Runs = Runs });

        Near(mean, exact.Mean, 1e-3);
        Near(sd, exact.Sd, 1e-3);
        foreach (var level in expected.Fields("stock"))
        {
            Assert.Equal(level.Value.GetDouble(), exact.Stock[level.Name], tolerance: 1.0);
        }

        // Four standard errors, of a mean and of a standard deviation.
        Assert.Equal(mean, simulated.Mean, 4 * sd / Math.Sqrt(Runs));
        Near(sd, simulated.Sd, 4 / Math.Sqrt(2 * Runs));
    }

    private static void AssertEnginesAgree(ModelEnsemble model, FleetState fleet, double days)
    {
        const int Runs = 6000;

        var exact = ConvolutionEngine.Demand(model, fleet, days);
        var simulated = Simulator.Demand(Simulator.ByAge(model, fleet, [days]).Run(Runs, seed: 1))[0];

        var standardError = Math.Sqrt(simulated.Variance / Runs);
        var stockLevel = exact.Quantile(0.95);
        Assert.Equal(simulated.Mean, exact.Mean, 4 * standardError);
        Near(Math.Sqrt(simulated.Variance), Math.Sqrt(exact.Variance), 0.045);
        Assert.Equal(exact.Cdf(stockLevel), simulated.Cdf(stockLevel), 0.012);
    }
}
