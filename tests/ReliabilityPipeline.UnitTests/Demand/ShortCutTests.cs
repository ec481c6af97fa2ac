using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Pace;
using NegativeBinomial = MathNet.Numerics.Distributions.NegativeBinomial;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>The quick ways to many values agree with the plain ways to one.</summary>
public class ShortCutTests
{
    [Theory]
    [InlineData(0.02, 1.5)]
    [InlineData(3, 1.01)]
    [InlineData(12, 40)]
    [InlineData(5000, 3)]
    public void A_counts_chance_is_the_negative_binomials_for_small_and_large_counts(double mean, double dispersion)
    {
        var reference = new NegativeBinomial(mean / (dispersion - 1), 1 / dispersion);

        for (var count = 0; count <= 20; count++)
        {
            Assert.Equal(reference.ProbabilityLn(count), CountMoments.LogChance(count, mean, dispersion * mean), 1e-8);
        }
    }

    [Fact]
    public void A_forecasts_hazards_are_the_same_at_many_ages_in_any_order()
    {
        var random = new SeededRandom(1);
        double[] knots = [10, 40, 90, 300];
        double[] ages = [0, .. knots, .. Generate(50, _ => 500 * random.NextDouble())];
        LifeDistribution[] lives =
        [
            new HazardCurve(Array.ConvertAll(knots, Math.Log), [-6, -7, -5, -4.5]),
            new LevelledHazard(new Weibull(3, 200), fromAge: 90),
        ];

        foreach (var life in lives)
        {
            var logSurvivals = new double[ages.Length];
            life.LogSurvival(new Ages(ages), logSurvivals);

            Assert.All(ages.Zip(logSurvivals), at => Assert.Equal(life.LogSurvival(at.First), at.Second, 1e-10));
        }
    }
}
