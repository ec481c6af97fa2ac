using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>Rows with unusual counts, and arguments that leave nothing to compute.</summary>
public class EdgeCaseTests
{
    [Fact]
    public void A_row_without_units_says_nothing_about_the_sample()
    {
        var noUnits = new Lifetime(Lower: 70, Upper: 90, Entry: 20, Count: 0, Mode: null);

        var data = new LifeData([Lifetime.Failure(5), noUnits, Lifetime.Survivor(100, count: 0)]);

        Assert.Equal(5, data.OldestAge);
        Assert.False(data.IsTruncated);
        Assert.False(data.HasIntervals);
        Assert.True(data.IsComplete);
    }

    [Fact]
    public void The_commonest_causes_are_those_of_most_units_and_not_of_most_rows()
    {
        Lifetime[] rows =
        [
            Lifetime.Failure(1, mode: "a"),
            Lifetime.Failure(2, mode: "a"),
            Lifetime.Failure(3, count: 30, mode: "b"),
            Lifetime.Failure(4, count: 40, mode: "c"),
        ];

        var names = CompetingRisksFamily.CauseNames(LikelihoodTerms.Of(rows))!;

        Assert.Equal(["b"], names[0]);
        Assert.Equal(["c", "a"], names[1]);
    }

    [Fact]
    public void Thinning_refuses_at_once_a_limit_that_cannot_hold_both_ends()
    {
        Assert.Throws<ArgumentOutOfRangeException>("most", () => Thinning.Indices(count: 5, most: 1));
        Assert.Equal([0], Thinning.Indices(count: 1, most: 1));
        Assert.Equal([0, 4], Thinning.Indices(count: 5, most: 2));
    }

    [Fact]
    public void A_wear_analysis_without_shapes_is_refused()
    {
        var data = InspectionFile.Read(FileOf("unit,time,gap\na,1,1\na,2,2\na,3,4\nb,1,2\nb,2,3\nb,3,5"));

        Refused("at least one shape", () => DegradationAnalysis.Run(data, new DegradationOptions { Shapes = [] }));
    }

    [Fact]
    public void A_wear_life_without_a_threshold_has_no_crossing()
    {
        var model = new WearModel(
            new WearShapes(WearShape.Power, WearShape.Power),
            Alpha: [1, 1],
            Beta: [1, 1],
            Gamma: 3
        );

        var life = new WearLife(model, [double.PositiveInfinity]);

        Refused("finite threshold", () => _ = life.MeanCrossing);
    }

    [Fact]
    public void Every_way_of_drawing_follows_the_seed()
    {
        static int[] Draws(long seed)
        {
            var random = new SeededRandom(seed);
            var bytes = new byte[4];
            random.NextBytes(bytes);
            return [random.Next(), random.Next(-5, 1_000_000), BitConverter.ToInt32(bytes)];
        }

        Assert.Equal(Draws(1), Draws(1));
        Assert.Empty(Draws(1).Intersect(Draws(2)));
    }
}
