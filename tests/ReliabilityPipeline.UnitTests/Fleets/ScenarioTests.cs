using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Scenario files, as a user writes them, and the forecasts that they give.</summary>
public class ScenarioTests
{
    private const string WearsOut = """{ "family": "weibull", "parameters": { "shape": 3, "scale": 1000 } }""";
    private const string ConstantRate = """{ "family": "exponential", "parameters": { "rate": 0.001 } }""";
    private const string TenFailuresAt1000 = "time,count\n1000,10";

    [Theory]
    [InlineData(
        """{ "families": ["exponential"], "parts": [{ "count": 80, "age": 500, "usage": 2000 }] }""",
        "1 6 8 15"
    )]
    [InlineData(
        """
            { "families": ["exponential"], "parts": [{ "count": 80, "age": 500, "usage": 2000 }],
              "prior": { "meanLife": 5000, "weight": 4 } }
            """,
        "10 19 22 30"
    )]
    public void At_a_constant_rate_cold_start_demand_is_negative_binomial(string scenario, string scipyQuantiles)
    {
        const string EightySurvivors = "time,event,count\n500,0,80";

        var forecast = Run(scenario, EightySurvivors);

        Assert.Equal(scipyQuantiles, string.Join(" ", forecast.Stock.Values));
        Assert.Equal("cold-start", forecast.Family);
    }

    [Fact]
    public void A_fitted_exponential_carries_its_gamma_posterior()
    {
        const string NewParts = """{ "families": ["exponential"], "parts": [{ "count": 100, "usage": 1000 }] }""";

        var forecast = Run(NewParts, TenFailuresAt1000);

        // Ten failures in 10,000 with a flat prior on the log rate: negative binomial with mean 100 and variance
        // 100 + 100²/10.
        Near(100, forecast.Mean, 0.01);
        Near(Math.Sqrt(1100), forecast.Sd, 0.02);
        Near(10, forecast.PlugIn!.Sd, 1e-6);
        Assert.Equal(0, forecast.UnobservedShare, 1e-9);
    }

    [Fact]
    public void Demand_beyond_the_oldest_age_seen_counts_as_unobserved()
    {
        const string OldParts = """
            { "families": ["exponential"], "parts": [{ "count": 100, "age": 1000, "usage": 10 }] }
            """;

        var forecast = Run(OldParts, TenFailuresAt1000);

        Assert.Equal(1, forecast.UnobservedShare, 1e-9);
    }

    [Theory]
    [InlineData(""" "parts": [{ "usage": -1 }] """, "parts[0].usage is -1")]
    [InlineData(""" "parts": [{ "usage": 1 }], "serviceLevel": 1 """, "serviceLevel is 1")]
    [InlineData(""" "parts": [{ "usage": 1e12 }] """, "renewals")]
    [InlineData(""" "parts": [{ "count": 1000000000, "usage": 5000 }] """, "above the limit")]
    [InlineData(
        """ "parts": [{ "count": 10000000, "usage": 500 }], "engine": "simulation", "runs": 100000 """,
        "fewer runs"
    )]
    [InlineData(""" "parts": [{ "usage": 1 }], "horizonYears": 31 """, "horizonYears is 31")]
    [InlineData(""" "parts": [{ "usage": 1, "agee": 5 }] """, "'parts[0].agee': there is no such field")]
    [InlineData(""" "parts": [{ "age": 5 }] """, "usage")]
    public void An_impossible_scenario_is_refused_with_the_cause(string fields, string cause)
    {
        var scenario = $$"""{ "model": {{WearsOut}}, {{fields}} }""";

        Refused(cause, () => Run(scenario));
    }

    [Fact]
    public void A_scenario_without_a_model_is_refused() =>
        Refused("needs a model", () => Run("""{ "parts": [{ "usage": 1 }] }"""));

    [Fact]
    public void The_cheapest_replacement_age_meets_scipy()
    {
        var advice = Run(WithPlannedReplacementAtAFifthOfTheCost(WearsOut)).Preventive!;

        Near(502.61, advice.BestAge, 2e-3);
        Near(0.00303140, advice.CostRateAtBestAge, 1e-4);
    }

    [Fact]
    public void At_a_constant_rate_no_replacement_age_pays()
    {
        var advice = Run(WithPlannedReplacementAtAFifthOfTheCost(ConstantRate)).Preventive!;

        Assert.Null(advice.BestAge);
    }

    [Fact]
    public void Discounted_cost_meets_its_integral_and_the_engines_agree_on_its_quantile()
    {
        const string Contract = $$"""
            "model": {{ConstantRate}},
            "usage": { "profiles": [{ "perMonth": 100 }] },
            "vehicles": [{ "count": 50 }],
            "horizonYears": 10,
            "costs": { "unit": 7, "labour": 3, "discountRate": 0.08 }
            """;

        var exact = Run($$"""{ {{Contract}} }""");
        var simulated = Run($$"""{ {{Contract}}, "engine": "simulation", "runs": 4000 }""");

        // 60 failures a year at 10 each, discounted continuously over ten years.
        Near(10 * 60 * (1 - Math.Pow(1.08, -10)) / Math.Log(1.08), exact.Cost!.Mean, 1e-4);
        Near(simulated.Cost!.Quantiles["0.95"], exact.Cost.Quantiles["0.95"], 0.015);
        Assert.Equal(120, exact.Outlook!.Months.Count);
        Assert.Equal(10, exact.Outlook.Years.Count);
        Near(60, exact.Outlook.Years[3].Expected, 1e-6);
    }

    [Fact]
    public void The_chance_of_passing_the_usage_cap_matches_simulated_fleets()
    {
        const string Capped = $$"""
            {
              "model": {{ConstantRate}},
              "usage": {
                "profiles": [{ "perMonth": 100, "share": 0.9, "variation": 0.5 }, { "perMonth": 600, "share": 0.1 }],
                "persistence": 0.5
              },
              "vehicles": [{ "count": 40 }],
              "horizonYears": 1,
              "usageCap": 1900
            }
            """;
        var sameUsage = UsageProcess.Switching([100, 600], [0.5, 0], [0.9, 0.1], 0.5);
        var random = new SeededRandom(1);
        var simulatedFleets = Generate(10_000, _ => AverageUsageInAYear(sameUsage, vehicles: 40, random));
        var shareOverCap = simulatedFleets.Count(usage => usage > 1900) / 10_000.0;

        var year = Run(Capped).Outlook!.Years[0];

        Near(1800, year.AverageUsage, 1e-9);
        Assert.Equal(shareOverCap, year.ChanceOverCap!.Value, 0.02);
    }

    [Fact]
    public void An_amount_past_the_limit_is_refused_with_the_limit()
    {
        var scenario = $$"""{ "model": {{WearsOut}}, "parts": [{ "age": 1e101, "usage": 1 }] }""";

        Refused("parts[0].age is 1E+101, but must be at most 1E+100", () => Run(scenario));
    }

    private static ForecastReport Run(string json, string? lifetimesCsv = null)
    {
        var scenario = JsonFile.Read<Scenario>(FileOf(json));
        var lifetimes = lifetimesCsv is null ? null : LifetimeFile.Read(FileOf(lifetimesCsv));
        return ScenarioRunner.Run(scenario, lifetimes);
    }

    private static string WithPlannedReplacementAtAFifthOfTheCost(string model) =>
        $$"""{ "model": {{model}}, "parts": [{ "usage": 1 }], "costs": { "unit": 5, "preventive": 1 } }""";

    private static double AverageUsageInAYear(UsageProcess process, int vehicles, SeededRandom random)
    {
        var usage = new double[1];
        var total = 0.0;
        for (var vehicle = 0; vehicle < vehicles; vehicle++)
        {
            process.Simulate(new VehicleUse(1), [365.25], usage, random);
            total += usage[0];
        }

        return total / vehicles;
    }
}
