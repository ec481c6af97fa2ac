using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Statistics.Bayes;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>The small distributions that the demand model is built from.</summary>
public class DemandPartsTests
{
    /// <summary>From SciPy's poisson, nbinom and binom.</summary>
    [Theory]
    [InlineData(12, 12, 18, 0.96258351)]
    [InlineData(12, 36, 23, 0.95486897)]
    [InlineData(12, 8.4, 17, 0.96804874)]
    [InlineData(0.5, 5, 3, 0.95770403)]
    [InlineData(20000, 40000, 20330, 0.95034633)]
    public void A_count_is_the_textbook_one_for_its_moments(double mean, double variance, int level, double chance)
    {
        var count = CountDistribution.Of(mean, variance);

        Assert.Equal(level, count.Quantile(0.95));
        Assert.Equal(chance, count.Cdf(level), 1e-6);
    }

    [Fact]
    public void A_count_keeps_any_mean_and_nearly_any_variance() =>
        ForAll(Gen.Select(Gen.Double[-4, 8], Gen.Double[0, 4]), cases: 300, drawn =>
        {
            var (logMean, dispersion) = drawn;
            var mean = Math.Exp(logMean);

            var count = CountDistribution.Of(mean, dispersion * mean);

            Assert.True(count.First >= 0);
            Assert.Equal(1, count.Probabilities.ToArray().Sum(), 1e-8);
            Near(mean, count.Mean, 1e-5);

            // A binomial has a whole number of trials, and one trial has a variance of at most a quarter.
            Assert.Equal(dispersion * mean, count.Variance, 0.3);
        });

    [Fact]
    public void A_nearly_certain_count_keeps_its_chance_of_one_more()
    {
        // Ten swaps, give or take one with a chance of 10% each way.
        var count = CountDistribution.Of(mean: 10, variance: 0.2);

        Assert.Equal(0.9, count.Cdf(10), 1e-9);
        Assert.Equal(11, count.Quantile(0.95));
    }

    [Theory]
    [InlineData(0.8)]
    [InlineData(1)]
    [InlineData(3.5)]
    public void A_hazard_curve_through_a_weibulls_hazards_is_that_weibull(double shape)
    {
        double[] ages = [50, 200, 900];
        var logHazards = Array.ConvertAll(ages, age => Math.Log(shape / 400 * Math.Pow(age / 400, shape - 1)));

        var curve = new HazardCurve(Array.ConvertAll(ages, Math.Log), logHazards);

        double[] probes = [1, 50, 120, 900, 3000];
        Assert.All(probes, age => Near(-Math.Pow(age / 400, shape), curve.LogSurvival(age), 1e-10));
    }

    [Fact]
    public void Any_hazard_curve_inverts_and_its_density_is_the_slope_of_its_survival() =>
        ForAll(Gen.Select(Gen.Double[-9, -5].Array[4], Gen.Double[1, 2000]), cases: 200, drawn =>
        {
            var (logHazards, age) = drawn;
            var curve = new HazardCurve([3, 4.5, 6, 7], logHazards);

            var logSurvival = curve.LogSurvival(age);
            var slope = (curve.LogSurvival(age - 1e-4) - curve.LogSurvival(age + 1e-4)) / 2e-4;

            Near(age, curve.AgeAtLogSurvival(logSurvival), 1e-6);
            Near(slope, Math.Exp(curve.LogDensity(age) - logSurvival), 1e-3);
        });

    [Fact]
    public void Two_swaps_give_a_constant_rate_of_swaps_over_exposure() =>
        Near(2 / 400.0 * 50, SwapsAt([100, 300]).CumulativeHazard(50), 1e-9);

    [Fact]
    public void Swaps_at_one_age_are_learnt_as_a_sharp_policy()
    {
        var swaps = SwapsAt(Generate(30, _ => 300.0));

        Assert.Equal(0, swaps.CumulativeHazard(295));
        Assert.InRange(swaps.AgeAt(5), 295, 305);
    }

    [Fact]
    public void A_loose_habit_is_learnt_with_its_own_survival()
    {
        var swaps = SwapsAt(Generate(200, i => 200.0 + i));

        // The ages are uniform from 200 to 400.
        double[] ages = [220, 300, 360];
        Assert.All(ages, age => Assert.Equal((400 - age) / 200, Math.Exp(-swaps.CumulativeHazard(age)), 0.02));
        Assert.All(ages, age => Near(age, swaps.AgeAt(swaps.CumulativeHazard(age)), 1e-9));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    public void With_few_failures_the_expected_count_has_jeffreys_posterior(int failures)
    {
        var failed = Generate(failures, i => Lifetime.Failure(100 + 50 * i));
        var data = new LifeData([.. failed, Lifetime.Survivor(500, count: 80)]);
        double ExpectedInData(LifeDistribution life) => data.Rows.Sum(row => -row.Count * life.LogSurvival(row.Lower));

        var draws = FewFailures.Draws(data, prior: null);

        // Gamma(failures + ½), whatever the shape, has that mean and that variance.
        var mean = draws.Sum(draw => draw.Weight * ExpectedInData(draw.Model));
        var variance = draws.Sum(draw => draw.Weight * Math.Pow(ExpectedInData(draw.Model) - mean, 2));
        Assert.Equal(1, draws.Sum(draw => draw.Weight), 1e-12);
        Near(failures + 0.5, mean, 0.005);
        Near(failures + 0.5, variance, 0.02);
    }

    [Fact]
    public void A_few_late_failures_point_to_wear_out_and_a_few_early_ones_do_not()
    {
        static double MeanShape(params double[] ages)
        {
            var data = new LifeData([.. ages.Select(age => Lifetime.Failure(age)), Lifetime.Survivor(1000, count: 50)]);
            return FewFailures.Draws(data, prior: null).Sum(draw => draw.Weight * ((Weibull)draw.Model).Shape);
        }

        Assert.InRange(MeanShape(850, 900, 930, 960, 990), 3, 25);
        Assert.InRange(MeanShape(2, 10, 30, 90, 300), 0.25, 1);
    }

    [Fact]
    public void A_heavy_prior_on_the_mean_life_outweighs_a_short_watch()
    {
        var data = new LifeData([Lifetime.Survivor(10, count: 5)]);

        var draws = FewFailures.Draws(data, new LifePrior(1000, 50));

        // The gamma posterior of a constant rate has the mean 50 ÷ (50 × 1000 + 50).
        Near(100 * 50 / 50_050.0, draws.Sum(draw => -draw.Weight * draw.Model.LogSurvival(100)), 0.01);
    }

    /// <summary>What is learnt from one vehicle for each age, which is swapped at that age and then retires.</summary>
    internal static PlannedSwaps SwapsAt(double[] ages)
    {
        List<FieldRecord> records = [Make.Component("pump")];
        foreach (var (index, age) in ages.Index())
        {
            var swappedAt = Dates.Utc(2020, 1, 1).AddDays(age);
            var swap = Make.Claim($"{index}", "pump", $"{swappedAt:O}") with { Outcome = ClaimOutcome.Preventive };
            records.Add(Make.Vehicle($"{index}", "2020-01-01") with { RetiredAt = swappedAt });
            records.Add(swap);
        }

        return PlannedSwaps.Learn(DemandHistory.Of(History(Make.Numbered(records))).Lives, double.PositiveInfinity)!;
    }
}
