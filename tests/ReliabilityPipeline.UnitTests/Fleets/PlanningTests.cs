using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Fleets;

public class PlanningTests
{
    private const string Weibull3 = "'model':{'family':'weibull','parameters':{'shape':3,'scale':1000}}",
        Rate = "'model':{'family':'exponential','parameters':{'rate':0.001}}";
    private static readonly ModelEnsemble OneIn1000Days = ModelEnsemble.Known(new Exponential(0.001));

    private static ForecastReport Run(string json, string? lifetimes = null) =>
        ScenarioRunner.Run(
            JsonFile.Read<Scenario>(FileOf($"{{{json}}}".Replace('\'', '"'))),
            lifetimes is null ? null : LifetimeFile.Read(FileOf(lifetimes))
        );

    /// <summary>200 vehicles and 60 days at one failure in 1,000 days: the demand is Poisson with mean 12.</summary>
    private static ComponentHistory PoissonFleet(params string[] more) =>
        History(
            Records([
                "{'type':'component','component':'pump','faultCodes':['P1']}",
                "{'type':'usage','vehicle':'0','at':'2025-01-01','counters':{'km':1}}",
                .. Enumerable
                    .Range(0, 200)
                    .Select(v =>
                        $"{{'type':'vehicle','vehicle':'{v}','inServiceAt':'2024-01-01','depot':'{(v < 50 ? "north" : "south")}'}}"
                    ),
                .. more,
            ])
        );

    [Theory]
    [InlineData("", "1 6 8 15")]
    [InlineData(",'prior':{'meanLife':5000,'weight':4}", "10 19 22 30")]
    public void Cold_start_demand_is_negative_binomial(string prior, string scipyQuantiles)
    {
        var forecast = Run($"'parts':[{{'count':80,'age':500,'usage':2000}}]{prior}", "time,event,count\n500,0,80");
        Assert.Equal(scipyQuantiles, string.Join(" ", forecast.Stock.Values));
        Assert.Equal("cold-start", forecast.Family);
        Assert.True(forecast.StockLevelIfWearOut > 0);
    }

    [Fact]
    public void A_fitted_exponential_carries_its_gamma_posterior()
    {
        // Ten failures in 10,000 with a flat prior on the log rate: negative binomial with mean 100 and variance 100 + 100²/10.
        var forecast = Run("'families':['exponential'],'parts':[{'count':100,'usage':1000}]", "time,count\n1000,10");
        Near(100, forecast.Mean, 0.01);
        Near(Math.Sqrt(1100), forecast.Sd, 0.02);
        Near(10, forecast.PlugIn!.Sd, 1e-6);
        Assert.Equal(0, forecast.UnobservedShare, 1e-9);
        Assert.Equal(
            1,
            Run(
                "'families':['exponential'],'parts':[{'count':100,'age':1000,'usage':10}]",
                "time,count\n1000,10"
            ).UnobservedShare,
            1e-9
        );
    }

    [Theory]
    [InlineData($"{Weibull3},'parts':[{{'usage':-1}}]", "parts[0].usage is -1")]
    [InlineData($"{Weibull3},'parts':[{{'usage':1}}],'serviceLevel':1", "serviceLevel is 1")]
    [InlineData($"{Weibull3},'parts':[{{'usage':1e12}}]", "renewals")]
    [InlineData($"{Weibull3},'parts':[{{'count':1000000000,'usage':5000}}]", "above the limit")]
    [InlineData(
        $"{Weibull3},'parts':[{{'count':10000000,'usage':500}}],'engine':'simulation','runs':100000",
        "fewer runs"
    )]
    [InlineData($"{Weibull3},'parts':[{{'usage':1}}],'horizonYears':31", "horizonYears is 31")]
    [InlineData($"{Weibull3},'parts':[{{'usage':1,'agee':5}}]", "'parts[0].agee': there is no such field")]
    [InlineData($"{Weibull3},'parts':[{{'age':5}}]", "usage")]
    [InlineData("'parts':[{'usage':1}]", "needs a model")]
    public void An_impossible_scenario_is_refused_with_the_cause(string json, string cause) =>
        Refused(cause, () => Run(json));

    [Fact]
    public void The_cheapest_replacement_age_meets_scipy()
    {
        var advice = Run($"{Weibull3},'parts':[{{'usage':1}}],'costs':{{'unit':5,'preventive':1}}").Preventive!;
        Near(502.61, advice.BestAge, 2e-3);
        Near(0.00303140, advice.CostRateAtBestAge, 1e-4);
        Assert.Null(Run($"{Rate},'parts':[{{'usage':1}}],'costs':{{'unit':5,'preventive':1}}").Preventive!.BestAge);
    }

    [Fact]
    public void Discounted_cost_meets_its_integral_and_the_engines_agree_on_its_quantile()
    {
        const string scenario =
            $"{Rate},'usage':{{'profiles':[{{'perMonth':100}}]}},'vehicles':[{{'count':50}}],'horizonYears':10,'costs':{{'unit':7,'labour':3,'discountRate':0.08}}";
        ForecastReport exact = Run(scenario),
            simulated = Run(scenario + ",'engine':'simulation','runs':4000");
        Near(10 * 60 * (1 - Math.Pow(1.08, -10)) / Math.Log(1.08), exact.Cost!.Mean, 1e-4);
        Near(simulated.Cost!.Quantiles["0.95"], exact.Cost.Quantiles["0.95"], 0.015);
        Assert.Equal((120, 10), (exact.Outlook!.Months.Count, exact.Outlook.Years.Count));
        Near(60, exact.Outlook.Years[3].Expected, 1e-6);
    }

    [Fact]
    public void The_chance_of_passing_the_usage_cap_matches_simulated_fleets()
    {
        var year = Run(
            $"{Rate},'usage':{{'profiles':[{{'perMonth':100,'share':0.9,'variation':0.5}},{{'perMonth':600,'share':0.1}}],'persistence':0.5}},'vehicles':[{{'count':40}}],'horizonYears':1,'usageCap':1900"
        ).Outlook!.Years[0];
        var (process, random, usage) = (
            Fleet.Usage.UsageProcess.Switching([100, 600], [0.5, 0], [0.9, 0.1], 0.5),
            new SeededRandom(1),
            new double[1]
        );
        double Vehicle()
        {
            process.Simulate(new Fleet.Usage.VehicleUse(1), [365.25], usage, random);
            return usage[0];
        }

        Near(1800, year.AverageUsage, 1e-9);
        Assert.Equal(
            Enumerable.Range(0, 10_000).Count(_ => Enumerable.Range(0, 40).Average(_ => Vehicle()) > 1900) / 10_000.0,
            year.ChanceOverCap!.Value,
            0.02
        );
    }

    [Fact]
    public void The_order_counts_only_what_is_due_in_time_and_stock_must_last_until_then()
    {
        var plan = StockPlan.For(
            PoissonFleet(
                "{'type':'stock','component':'pump','depot':'north','at':'2024-12-01','onHand':99}",
                "{'type':'stock','component':'pump','depot':'north','at':'2025-01-01','onHand':5,'orders':[{'quantity':10,'dueAt':'2025-01-21'},{'quantity':50,'dueAt':'2025-06-01'}]}"
            ),
            new Knowledge(OneIn1000Days)
        );

        // Poisson(12) has its 95% point at 18. From SciPy: 1 − Σₖ₌₀⁵ Pois(k; 4) P(Pois(8) ≤ 15 − k).
        Assert.Equal((18, 10, 3), (plan.Forecast!.StockLevel, plan.Action!.OnOrder, plan.Action.OrderQuantity));
        Assert.Equal(0.2843989, plan.Action.StockOutProbability, 1e-6);
        Assert.InRange(plan.Action.StockOutDay!.Value, 75, 76);
        Assert.Equal(
            [("north", 6, (int?)0), ("south", 14, null)],
            plan.Depots.Select(depot => (depot.Depot, depot.StockLevel, depot.OrderQuantity))
        );
    }

    [Fact]
    public void A_part_awaiting_a_spare_is_demand_already()
    {
        var forecast = StockPlan
            .For(
                PoissonFleet("{'type':'diagnostic','vehicle':'7','code':'P1','at':'2024-12-30'}"),
                new Knowledge(OneIn1000Days)
            )
            .Forecast!;
        Assert.Equal((19, 13), (forecast.StockLevel, Math.Round(forecast.Mean, 6)));
    }

    [Fact]
    public void A_what_if_changes_only_what_it_names()
    {
        var plan = ScenarioRunner.Run(
            new Scenario { Deliveries = [new ScenarioDelivery(100)], HorizonDays = 100 },
            PoissonFleet(),
            new Knowledge(OneIn1000Days),
            new SelectionOptions()
        );
        Assert.Equal((30, 0.95), (Math.Round(plan.Forecast!.Mean, 6), plan.Forecast.ServiceLevel));
    }

    [Fact]
    public void Usage_profiles_are_recovered_and_predict_the_fleets_usage()
    {
        var pump = new ComponentRecord
        {
            Id = "c",
            Component = "pump",
            Scale = "km",
        };
        var history = History(
            new SyntheticFleet(400, Today.AddYears(-3), Today, [new SyntheticComponent(pump, new Exponential(1e-9))])
            {
                DeliveryShare = 0.3,
            }.Records()
        );
        var intensive = history.Fleet.Profiles.Profiles[1];
        Assert.Equal(0.035, intensive.Share, 0.008);
        Near(5474, intensive.MeanPerMonth["km"], 0.08);
        Assert.Equal(0.4 + 0.6 * 0.035, intensive.Persistence, 0.08);
        double Demand(double? share) =>
            ScenarioRunner
                .Run(
                    new Scenario { HorizonYears = 1, IntensiveShare = share },
                    history,
                    new Knowledge(OneIn1000Days),
                    new SelectionOptions()
                )
                .Forecast!.Mean;
        Near(0.4 * 12 * (0.965 * 559 + 0.035 * 5474), Demand(null), 0.06);
        Near(0.4 * 12 * (0.8 * 559 + 0.2 * 5474), Demand(0.2), 0.08);
    }

    [Fact]
    public void A_backtest_never_sees_the_future()
    {
        var pump = new ComponentRecord
        {
            Id = "c",
            Component = "pump",
            LeadTimeDays = 150,
        };
        var records = new SyntheticFleet(
            150,
            Today.AddYears(-4),
            Today,
            [new SyntheticComponent(pump, new Weibull(2, 1200))]
        )
            .Records()
            .ToList();
        BacktestReport Replay(IEnumerable<FieldRecord> all) =>
            new Backtest(
                [.. all],
                Today,
                new HistoryOptions(),
                new SelectionOptions { Candidates = [Families.Weibull], Bootstrap = 0 }
            ).Run(pump);
        var late = Enumerable
            .Range(0, 40)
            .Select(v => new WarrantyRecord
            {
                Id = $"late{v}",
                Vehicle = $"V{v:000000}",
                Component = "pump",
                At = Today.AddDays(-10),
            });
        BacktestReport plain = Replay(records),
            surprised = Replay(records.Concat(late));
        Assert.Equal(
            plain.Dates.Select(date => date.Predictions["relpipe"]),
            surprised.Dates.Select(date => date.Predictions["relpipe"])
        );
        Assert.Equal(
            records.OfType<WarrantyRecord>().Count(claim => claim.At > Today.AddDays(-180)) + 40,
            surprised.Dates[^1].Actual
        );
        Assert.Equal(
            0.95 * 2 / 2 + 0.05 * 3 / 2,
            BacktestScore.Of("", [(new Prediction(0, 5), 7), (new Prediction(0, 5), 2)], 0.95).QuantileLoss,
            1e-12
        );
    }
}
