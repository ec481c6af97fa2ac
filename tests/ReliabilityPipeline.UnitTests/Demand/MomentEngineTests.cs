using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Convolution;
using ReliabilityPipeline.Fleet.Engines.Moments;
using ReliabilityPipeline.Fleet.Engines.Simulation;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>The moment engine against closed forms, the convolution engine and the simulator.</summary>
public class MomentEngineTests
{
    private const double Month = 365.25 / 12;

    private static readonly Weibull WearsOut = new(2.5, 500);

    public static MatrixTheoryData<string, double, RepairEffect> SteadyCases =>
        new(
            ["wear-out", "many renewals", "early failures", "usage noise", "deliveries", "replaceAtAge", "once"],
            [60, 1096],
            Enum.GetValues<RepairEffect>()
        );

    public static MatrixTheoryData<string, double, RepairEffect> LayeredCases =>
        new(
            [
                "layers",
                "sets",
                "uneven sets",
                "swaps",
                "unseen renewals",
                "unseen swaps",
                "two policies",
                "plain rates",
            ],
            [60, 1096],
            Enum.GetValues<RepairEffect>()
        );

    [Theory]
    [InlineData(1)]
    [InlineData(60)]
    [InlineData(1096)]
    [InlineData(3653)]
    public void A_constant_hazard_gives_a_poisson_count(double days)
    {
        var fleet = new FleetState(UsageProcess.Steady, [new VehicleGroup(50, [0, 300], new VehicleUse(2))]);

        var demand = Demand(ModelOf(new Exponential(0.002)), fleet, days);

        var mean = 50 * 2 * 2 * days * 0.002;
        Near(mean, demand.Mean, 0.01);
        Near(mean, demand.Variance, 0.05);
    }

    [Fact]
    public void The_calendar_scales_a_constant_hazard_by_its_mean()
    {
        var draw = new DemandDraw(new Exponential(0.001), 1) { Months = [1, 3, 0.5], Opening = 2 };
        var model = new DemandModel([draw]) { OpeningDays = Month };
        var fleet = new FleetState(UsageProcess.Steady, [new VehicleGroup(200, [100], new VehicleUse(1))]);

        var demand = Demand(model, fleet, 3 * Month);

        Near(200 * 0.001 * Month * (2 * 1 + 3 + 0.5), demand.Mean, 0.005);
    }

    [Fact]
    public void Sets_make_a_compound_poisson_count_in_whole_sets()
    {
        var model = ModelOf(new Exponential(0.001)) with { Sets = new SetSizes(4, 0, 4, [4]) };
        var fleet = new FleetState(UsageProcess.Steady, [new VehicleGroup(50, [9, 9, 9, 9], new VehicleUse(1))]);

        var demand = Demand(model, fleet, 60);

        // Four times a Poisson(12), which has its 95% point at 18.
        Near(4 * 12, demand.Mean, 0.005);
        Near(16 * 12, demand.Variance, 0.02);
        Assert.Equal(4 * 18, demand.Quantile(0.95));
    }

    [Theory]
    [InlineData(130, 1096)]
    [InlineData(45, 1096)]
    [InlineData(200, 3653)]
    [InlineData(330, 3653)]
    [InlineData(90, 3653)]
    [InlineData(25, 365)]
    public void Parts_that_never_fail_are_swapped_once_in_each_declared_age(double age, double days)
    {
        var evenAges = Generate(100, i => new VehicleGroup(1, [age * (i + 0.5) / 100], new VehicleUse(1)));
        var fleet = new FleetState(UsageProcess.Steady, evenAges) { ReplaceAtAge = age };

        var demand = Demand(ModelOf(new Exponential(1e-9)), fleet, days);

        Near(100 * days / age, demand.Mean, 0.02);
    }

    [Theory]
    [MemberData(nameof(SteadyCases))]
    public void On_a_steady_hazard_it_agrees_with_the_exact_engine(string name, double days, RepairEffect repair)
    {
        var life = name switch
        {
            "many renewals" => new Weibull(2, 60),
            "early failures" => new Weibull(0.7, 400),
            _ => WearsOut,
        };
        var fleet = name switch
        {
            "usage noise" => MixedAges() with { Usage = UsageProcess.Switching([20, 90], [0.3, 0.3], [0.8, 0.2], 0.5) },
            "deliveries" => MixedAges() with { Vehicles = [.. MixedAges().Vehicles, .. Deliveries(days)] },
            "replaceAtAge" => MixedAges() with { ReplaceAtAge = 350 },
            "once" => MixedAges() with { Renews = false },
            _ => MixedAges(),
        };
        fleet = fleet with { Repair = repair };

        var exact = ConvolutionEngine.Demand(ModelEnsemble.Known(life), fleet, days);
        var demand = Demand(ModelOf(life), fleet, days);

        Near(exact.Mean, demand.Mean, 0.02);
        Near(exact.Quantile(0.95), demand.Quantile(0.95), 0.04);
    }

    [Theory]
    [MemberData(nameof(LayeredCases))]
    public void With_more_than_age_it_agrees_with_the_simulator(string name, double days, RepairEffect repair)
    {
        const int Runs = 300;
        var model = ModelNamed(name);
        var traits = new VehicleTraits(Class: 1, [new(0), new(1, OwnRisk: 1.5), new(0), new(1)])
        {
            UnseenUsage = name is "unseen renewals" or "unseen swaps" ? 250 : 0,
        };
        var vehicles = MixedAges().Vehicles.Select((group, i) => i % 2 == 0 ? group with { Traits = traits } : group);
        var fleet = MixedAges() with
        {
            Vehicles = [.. vehicles],
            ReplaceAtAge = name == "two policies" ? 350 : double.PositiveInfinity,
            Repair = repair,
        };

        var runs = Generate(Runs, run => SimulatedFuture.Run(model, model.Draws[0], fleet, [days], new(run)));
        var simulated = Simulator.Demand(runs)[0];
        var demand = Demand(model, fleet, days);

        // Three standard errors of the simulation, and the engine's own error.
        var spread = Math.Sqrt(simulated.Variance);
        Assert.Equal(simulated.Mean, demand.Mean, 3 * spread / Math.Sqrt(Runs) + 0.015 * simulated.Mean);
        Near(spread, Math.Sqrt(demand.Variance), 0.2);
    }

    private static DemandModel ModelNamed(string name)
    {
        var draw = new DemandDraw(WearsOut, 1);
        var layered = draw with
        {
            Risks = new RiskFactors([0.5, 2], [0.7, 1.6], AverageVehicle: 1, NextOriginal: 1, NextReplacement: 1.8),
            Months = Generate(12, month => Math.Exp(0.6 * Math.Cos(month * Math.PI / 6))),
            Opening = 1.3,
        };
        return name switch
        {
            "layers" => new DemandModel([layered]) { OpeningDays = 60, UsualRisks = layered.Risks },
            "sets" => new DemandModel([draw]) { Sets = new SetSizes(4, 0, 4, [4]) },
            "uneven sets" => new DemandModel([draw]) { Sets = new SetSizes(2, 1.5, 1, [1, 1, 2, 4]) },
            "swaps" or "unseen swaps" or "two policies" => new DemandModel([draw with { SwapFactor = 1.2 }])
            {
                Swaps = SwapHabit(),
            },
            "plain rates" => new DemandModel([draw with { OtherRate = 0.001, SwapRate = 0.002 }]),
            _ => new DemandModel([draw]),
        };
    }

    /// <summary>Forty swaps at ages from 200 to 590.</summary>
    private static PlannedSwaps SwapHabit() => DemandPartsTests.SwapsAt(Generate(40, i => 200.0 + 10 * i));

    private static FleetState MixedAges()
    {
        var vehicles = Generate(20, i => new VehicleGroup(
            2,
            Generate(4, part => 16.0 * i + 7 * part),
            new VehicleUse(0.6 + 0.2 * (i % 5))
        ));
        return new FleetState(UsageProcess.Steady, vehicles);
    }

    private static VehicleGroup[] Deliveries(double days) =>
        Generate(8, i => new VehicleGroup(5, [0, 0], new VehicleUse(3), days * i / 10, EndDay: days * (i + 4) / 10));

    private static DemandModel ModelOf(LifeDistribution life) => new([new DemandDraw(life, 1)]);

    private static DemandDistribution Demand(DemandModel model, FleetState fleet, double days) =>
        MomentEngine.Demand(model, fleet, days, UnitDetail.Fine, CancellationToken.None).Distribution();
}
