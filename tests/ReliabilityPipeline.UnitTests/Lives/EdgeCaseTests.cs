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
}
