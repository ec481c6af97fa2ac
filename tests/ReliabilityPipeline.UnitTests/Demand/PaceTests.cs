using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Pace;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>The forecaster of a count in time, on series whose truth is known.</summary>
public class PaceTests
{
    private const double TwoMonths = 2 * Days.PerMonth;

    [Theory]
    [InlineData(0.8)]
    [InlineData(0.95)]
    [InlineData(0.99)]
    public void A_steady_flow_has_enough_about_as_often_as_asked(double serviceLevel)
    {
        var random = new Random(1);

        var levels = Generate(200, _ => Demand(Generate(36, _ => Poisson.Sample(random, 100))).Quantile(serviceLevel));

        var shortOf = 1 - levels.Average(level => Poisson.CDF(200, level));
        Assert.InRange(shortOf / (1 - serviceLevel), 0.2, 1.2);
    }

    [Theory]
    [InlineData(100, 300)]
    [InlineData(300, 50)]
    public void A_step_is_followed_within_three_months(double before, double after)
    {
        var random = new Random(2);

        var demand = Demand(Generate(27, month => Poisson.Sample(random, month < 24 ? before : after)));

        Near(2 * after, demand.Mean, relative: 0.25);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(-0.1)]
    public void A_trend_is_carried_on_and_then_fades(double trend)
    {
        double Rate(int month) => 2000 * Math.Exp(trend * (month - 24));
        var forecast = Forecast(Generate(24, month => (int)Rate(month)));

        double SparesIn(int month) => Over(forecast, month + 1).Mean - Over(forecast, month).Mean;

        Near(Rate(24) + Rate(25), Over(forecast, 2).Mean, relative: 0.03);
        Near(SparesIn(24), SparesIn(35), relative: 0.02);
    }

    [Theory]
    [InlineData(36, 150)]
    [InlineData(40, 30)]
    [InlineData(24, 150)]
    public void A_season_is_foreseen_going_into_it_and_coming_out(int months, double coming)
    {
        var random = new Random(3);

        var demand = Demand(Generate(months, month => Poisson.Sample(random, month % 12 < 4 ? 150 : 30)));

        Near(2 * coming, demand.Mean, relative: 0.3);
    }

    [Fact]
    public void One_bad_quarter_is_not_taken_for_a_season()
    {
        var random = new Random(4);

        var demand = Demand(Generate(36, month => Poisson.Sample(random, month is >= 12 and < 15 ? 150 : 30)));

        Near(60, demand.Mean, relative: 0.2);
    }

    [Fact]
    public void A_forecast_rests_on_no_later_period()
    {
        var counts = Generate(30, month => month * 7 % 11);
        var prior = PacePrior.Of(seasonChance: 0.25);

        var then = new PaceHistory(Months(counts[..20]), prior).After(20)!;
        var inHindsight = new PaceHistory(Months(counts), prior).After(20)!;

        Assert.Equal(Over(then, 2), Over(inHindsight, 2));
    }

    [Fact]
    public void Any_series_gives_a_distribution_with_its_own_mean_and_one_more_spare_moves_it_little()
    {
        var random = new Random(5);
        var prior = PacePrior.Of(seasonChance: 0.25, new UsualLumps(Use: 0.3, Size: 4, SizeVariance: 1, Parts: 100));
        for (var trial = 0; trial < 150; trial++)
        {
            var (use, size) = (random.NextDouble(), Math.Exp(7 * random.NextDouble()));
            int Month(int month) => month == 0 || random.NextDouble() < use ? 1 + (int)(size * random.NextDouble()) : 0;
            var counts = Generate(random.Next(1, 50), Month);
            var months = Math.Exp(4 * random.NextDouble() - 1.5);
            CountMoments Moments() => Over(new PaceHistory(Months(counts), prior).After(counts.Length)!, months);

            var before = Moments();
            counts[Array.FindLastIndex(counts, count => count > 0)]++;
            var level = before.Distribution().Quantile(0.95);

            Near(before.Mean, before.Distribution().Mean, relative: 0.01);
            Assert.InRange(Moments().Distribution().Quantile(0.95), 0.85 * level - 1, 1.15 * level + 3 * months + 2);
        }
    }

    [Fact]
    public void The_referee_learns_the_share_of_parts_that_each_member_suits()
    {
        double[] suitsFirst = [0, -50];
        double[] suitsSecond = [-50, 0];

        var chances = Referee.Taught([0.5, 0.5], Generate(90, part => part < 75 ? suitsFirst : suitsSecond));

        // The start is worth ten parts: (75 + 5) ÷ 100.
        Assert.Equal(0.8, chances[0], precision: 9);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.5)]
    public void A_rates_quantile_is_the_gammas(double doubt) =>
        Near(Gamma.InvCDF(1 / doubt, 1 / (3 * doubt), 0.95), new PaceRate(3, doubt).Quantile(0.95), relative: 0.01);

    private static CountedPeriod[] Months(int[] counts) =>
        Generate(counts.Length, month => new CountedPeriod(
            new DaySpan(month * Days.PerMonth, (month + 1) * Days.PerMonth),
            counts[month],
            1
        ));

    private static PaceForecast Forecast(int[] counts) =>
        new PaceHistory(Months(counts), PacePrior.Of(seasonChance: 0.25)).After(counts.Length)!;

    private static CountMoments Over(PaceForecast forecast, double months) =>
        forecast.Over(months * Days.PerMonth, months);

    private static DemandDistribution Demand(int[] counts) => Forecast(counts).Over(TwoMonths, 2).Distribution();
}
