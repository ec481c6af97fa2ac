using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>One contract for every family.</summary>
public class DistributionTests
{
    private static readonly LifeDistribution[] All =
    [
        new Exponential(0.01),
        new Weibull(2.5, 100),
        new Weibull(0.7, 100),
        new Lognormal(4.5, 0.6),
        new NormalLife(100, 60),
        new GammaLife(3, 30),
        new Loglogistic(4, 100),
        new InverseGaussian(100, 300),
        new WeibullMixture(0.3, new Weibull(4, 40), new Weibull(2, 150)),
        new WeibullCompetingRisks(new Weibull(0.8, 400), new Weibull(4, 120)),
        new WeibullDefective(0.9, new Weibull(2, 80)),
        new PhaseTypeLife([0.5, 0.3, 0.2], [0.02, 0.03, 0.05]),
        new Kumaraswamy(2, 3, 300),
    ];

    public static TheoryData<int> Indices => [.. Enumerable.Range(0, All.Length)];

    public static LifeDistribution At(int index) => All[index];

    [Theory]
    [MemberData(nameof(Indices))]
    public void Density_survival_and_quantile_agree(int index) => ForAll(Gen.Double[0.01, 0.85], 25, share =>
        {
            var model = All[index];
            var age = model.Quantile(share);
            Assert.Equal(share, model.After(0).Cdf(age), 1e-8);
            Near(
                model.Survival(age / 2) - model.Survival(age),
                GaussLegendreRule.Integrate(t => Math.Exp(model.LogDensity(t)), age / 2, age, 32),
                1e-7
            );
        });

    [Theory]
    [MemberData(nameof(Indices))]
    public void Many_ages_at_once_give_the_same_as_one_at_a_time(int index)
    {
        double[] ages = [.. Enumerable.Range(1, 19).Select(i => 13.0 * i)],
            densities = new double[ages.Length],
            survivals = new double[ages.Length];
        All[index].LogDensity(new Ages(ages), densities);
        All[index].LogSurvival(new Ages(ages), survivals);
        Assert.All(ages.Index(), age => Assert.Equal(All[index].LogDensity(age.Item), densities[age.Index], 1e-10));
        Assert.All(ages.Index(), age => Assert.Equal(All[index].LogSurvival(age.Item), survivals[age.Index], 1e-10));
    }

    [Theory]
    [MemberData(nameof(Indices))]
    public void Samples_follow_the_distribution_and_its_mean(int index)
    {
        var (model, random) = (All[index], new SeededRandom(index));
        double[] lives = [.. Enumerable.Range(0, 40_000).Select(_ => model.Sample(random)).Order()];
        Assert.All([0.1, 0.5, 0.8], share =>
            Assert.Equal(share, Array.BinarySearch(lives, model.Quantile(share)) / -40_000.0, 0.01)
        );
        if (model is WeibullDefective)
        {
            Assert.Equal(double.PositiveInfinity, model.Mean);
            return;
        }

        Near(lives.Average(), model.Mean, 0.025);
        Near(model.Mean, model.MeanRemainingLife(0), 1e-5);
        Near(lives.Where(life => life > 60).Average() - 60, model.MeanRemainingLife(60), 0.04);
    }

    [Theory]
    [MemberData(nameof(Indices))]
    public void A_model_survives_being_stored(int index) =>
        Assert.Equal(
            All[index].LogSurvival(77),
            PipelineJson.Read<ModelSpec>(PipelineJson.Write(All[index].Spec)).ToDistribution().LogSurvival(77),
            1e-14
        );

    [Fact]
    public void Phase_type_survival_is_the_matrix_exponential() =>
        ForAll(Gen.Double[0.05, 3].Array[6].Select(Gen.Double[0.01, 1].Array[6], Gen.Double[0.01, 40]), 30, sample =>
        {
            var (rates, weights, age) = sample;
            var step = CreateMatrix.Dense(6, 6, (i, j) => age
                / 4096
                * (
                    i == j ? -rates[i]
                    : j == i + 1 ? rates[i]
                    : 0
                ));
            var exponential = Enumerable
                .Range(1, 10)
                .Aggregate(CreateMatrix.DenseIdentity<double>(6), (sum, k) =>
                    sum + step.Power(k) / SpecialFunctions.Factorial(k)
                )
                .Power(4096);
            Near(
                (CreateVector.Dense(weights) * exponential).Sum() / weights.Sum(),
                new PhaseTypeLife(weights, rates).Survival(age),
                1e-9
            );
        });

    [Fact]
    public void The_log_tails_agree_with_mathnet() =>
        ForAll(Gen.Double[-8, 25].Select(Gen.Double[0.05, 200], Gen.Double[0.2, 2]), 500, sample =>
        {
            var (z, shape, ratio) = sample;
            var tail = 0.5 * SpecialFunctions.Erfc(Math.Abs(z) / Math.Sqrt(2));
            Near(tail, z > 0 ? Math.Exp(LogMath.NormalSurvival(z)) : -LogMath.Expm1(LogMath.NormalSurvival(z)), 1e-10);
            Near(
                SpecialFunctions.GammaUpperRegularized(shape, ratio * shape),
                Math.Exp(Tails.GammaLogSurvival(shape, ratio * shape)),
                1e-9
            );
        });

    [Theory]
    [InlineData(12, 0.3)]
    [InlineData(1_000_000, 0.7)]
    public void Binomial_draws_have_the_right_mean_and_variance(long trials, double chance)
    {
        var random = new SeededRandom(3);
        double[] draws = [.. Enumerable.Range(0, 20_000).Select(_ => (double)random.NextBinomial(trials, chance))];
        var variance = trials * chance * (1 - chance);
        Assert.Equal(trials * chance, draws.Average(), 4 * Math.Sqrt(variance / draws.Length));
        Near(variance, MathNet.Numerics.Statistics.Statistics.Variance(draws), 0.04);
    }

    [Theory]
    [InlineData("""{"family":"weibul","parameters":{}}""", "unknown family 'weibul'")]
    [InlineData("""{"family":"weibull","parameters":{"shape":2}}""", "needs the parameter 'scale'")]
    [InlineData("""{"family":"weibull","parameters":{"shape":-2,"scale":1}}""", "'shape' must be a number above 0")]
    [InlineData("""{"family":"weibull","parameters":{"shape":2,"scale":1,"location":5}}""", "no parameter 'location'")]
    [InlineData("""{"family":"phase-type","parameters":{"initial":[0.5,0.4],"rates":[1,2]}}""", "summing to 1")]
    public void A_bad_model_is_refused_with_the_cause(string json, string cause) =>
        Refused(cause, () => PipelineJson.Read<ModelSpec>(json).ToDistribution());
}
