using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>One contract for every family.</summary>
public class DistributionTests
{
    /// <summary>Other tests pick from this list by position, so a new family goes at its end.</summary>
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
        new WeibullThreshold(15, new Weibull(3, 100)),
    ];

    public static TheoryData<int> Indices => [.. Enumerable.Range(0, All.Length)];

    public static LifeDistribution At(int index) => All[index];

    [Theory]
    [MemberData(nameof(Indices))]
    public void Density_survival_and_quantile_agree(int index)
    {
        var model = All[index];
        double Density(double age) => Math.Exp(model.LogDensity(age));

        ForAll(Gen.Double[0.01, 0.85], cases: 25, share =>
        {
            var age = model.Quantile(share);
            var integral = GaussLegendreRule.Integrate(Density, age / 2, age, order: 32);

            Assert.Equal(share, model.After(0).Cdf(age), 1e-8);
            Near(model.Survival(age / 2) - model.Survival(age), integral, 1e-7);
        });
    }

    [Theory]
    [MemberData(nameof(Indices))]
    public void Many_ages_at_once_give_the_same_as_one_at_a_time(int index)
    {
        var model = All[index];
        var ages = Generate(19, i => 13.0 * (i + 1));
        var logDensities = new double[ages.Length];
        var logSurvivals = new double[ages.Length];

        model.LogDensity(new Ages(ages), logDensities);
        model.LogSurvival(new Ages(ages), logSurvivals);

        for (var i = 0; i < ages.Length; i++)
        {
            Assert.Equal(model.LogDensity(ages[i]), logDensities[i], 1e-10);
            Assert.Equal(model.LogSurvival(ages[i]), logSurvivals[i], 1e-10);
        }
    }

    [Theory]
    [MemberData(nameof(Indices))]
    public void Samples_follow_the_distribution_and_its_mean(int index)
    {
        var model = All[index];
        var random = new SeededRandom(index);

        var lives = Generate(40_000, _ => model.Sample(random));

        foreach (var share in new[] { 0.1, 0.5, 0.8 })
        {
            var quantile = model.Quantile(share);
            var shareBelow = lives.Count(life => life < quantile) / (double)lives.Length;
            Assert.Equal(share, shareBelow, 0.01);
        }

        if (model is WeibullDefective)
        {
            // Some of its units never fail.
            Assert.Equal(double.PositiveInfinity, model.Mean);
            return;
        }

        Near(lives.Average(), model.Mean, 0.025);
        Near(model.Mean, model.MeanRemainingLife(0), 1e-5);
        Near(lives.Where(life => life > 60).Average() - 60, model.MeanRemainingLife(60), 0.04);
    }

    [Theory]
    [MemberData(nameof(Indices))]
    public void A_model_survives_being_stored(int index)
    {
        var model = All[index];

        var stored = PipelineJson.Write(model.Spec);
        var restored = PipelineJson.Read<ModelSpec>(stored).ToDistribution();

        Assert.Equal(model.LogSurvival(77), restored.LogSurvival(77), 1e-14);
    }

    [Fact]
    public void Phase_type_survival_is_the_matrix_exponential()
    {
        var chains = Gen.Select(Gen.Double[0.05, 3].Array[6], Gen.Double[0.01, 1].Array[6], Gen.Double[0.01, 40]);

        ForAll(chains, cases: 30, sample =>
        {
            var (rates, weights, age) = sample;
            var weightInEachPhase = CreateVector.Dense(weights) * Transitions(rates, age);

            var survival = new PhaseTypeLife(weights, rates).Survival(age);

            Near(weightInEachPhase.Sum() / weights.Sum(), survival, 1e-9);
        });
    }

    [Fact]
    public void The_log_tails_agree_with_mathnet()
    {
        var arguments = Gen.Select(Gen.Double[-8, 25], Gen.Double[0.05, 200], Gen.Double[0.2, 2]);

        ForAll(arguments, cases: 500, sample =>
        {
            var (z, shape, ratio) = sample;

            var normalLogSurvival = LogMath.NormalSurvival(z);
            var gammaLogSurvival = Tails.GammaLogSurvival(shape, ratio * shape);

            var smallerNormalTail = z > 0 ? Math.Exp(normalLogSurvival) : -LogMath.Expm1(normalLogSurvival);
            Near(0.5 * SpecialFunctions.Erfc(Math.Abs(z) / Math.Sqrt(2)), smallerNormalTail, 1e-10);
            Near(SpecialFunctions.GammaUpperRegularized(shape, ratio * shape), Math.Exp(gammaLogSurvival), 1e-9);
        });
    }

    [Theory]
    [InlineData(12, 0.3)]
    [InlineData(1_000_000, 0.7)]
    public void Binomial_draws_have_the_right_mean_and_variance(long trials, double chance)
    {
        var random = new SeededRandom(3);
        var variance = trials * chance * (1 - chance);

        var draws = Generate(20_000, _ => (double)random.NextBinomial(trials, chance));

        var standardError = Math.Sqrt(variance / draws.Length);
        Assert.Equal(trials * chance, draws.Average(), 4 * standardError);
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

    /// <summary>exp(T × age) for phases in a row: a Taylor series over one short step, raised to a power.</summary>
    private static Matrix<double> Transitions(double[] rates, double age)
    {
        const int Steps = 4096;
        const int TaylorTerms = 10;

        var step = CreateMatrix.Dense<double>(rates.Length, rates.Length);
        for (var phase = 0; phase < rates.Length; phase++)
        {
            var leaving = age / Steps * rates[phase];
            step[phase, phase] = -leaving;
            if (phase + 1 < rates.Length)
            {
                step[phase, phase + 1] = leaving;
            }
        }

        var overOneStep = CreateMatrix.DenseIdentity<double>(rates.Length);
        for (var k = 1; k <= TaylorTerms; k++)
        {
            overOneStep += step.Power(k) / SpecialFunctions.Factorial(k);
        }

        return overOneStep.Power(Steps);
    }
}
