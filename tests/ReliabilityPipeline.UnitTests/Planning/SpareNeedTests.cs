using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.UnitTests.Planning;

/// <summary>
/// The service that a stock gives, with a lead time and a review period of 30 days. Figures are SciPy's.
/// </summary>
public class SpareNeedTests
{
    private static readonly ComponentRecord Pump = Make.Component("pump");

    [Theory]
    [InlineData(12, 14, 0.629916, 0.895375, 0.160796, 1e-4)]
    [InlineData(5000, 4950, 59.945, 0.976022, 1.34955, 0.05)]
    public void Poisson_demand_has_the_textbook_shortage_fill_rate_and_backorders(
        double mean,
        int stock,
        double shortage,
        double fillRate,
        double backorders,
        double tolerance
    )
    {
        var site = Site.Of(Pump, CountDistribution.Of(mean, mean));

        Near(shortage, site.Shortages.At(stock), tolerance);
        Near(1 - fillRate, site.Unfilled.At(stock), 2 * tolerance);
        Near(backorders, site.Backorders.At(stock), 2 * tolerance);
    }

    [Fact]
    public void Doubt_about_the_rate_lowers_the_fill_rate()
    {
        // A negative binomial of size 2.
        var site = Site.Of(Pump, CountDistribution.Of(mean: 12, variance: 12 + 12 * 12 / 2));

        Assert.Equal(0.586826, 1 - site.Unfilled.At(14), 1e-4);
    }

    /// <summary>
    /// Months that are independent negative binomials with a mean of 2 and a variance of 10. The fill rate is summed directly as
    /// 1 − (E(N₂ − 8)⁺ − E(N₁ − 8)⁺) ÷ 2, for the demand of two months and of one.
    /// </summary>
    [Fact]
    public void Lumps_fall_on_one_side_of_the_delivery_whole()
    {
        var need = new SpareNeed(CountDistribution.Of(4, 20), awaiting: 0, days: 60, RepairShop.None, lumpiness: 5);

        Assert.Equal(0.77083, 1 - need.ToSite(depot: null, leadTimeDays: 30, serviceLevel: 0.95).Unfilled.At(8), 1e-4);
    }

    [Fact]
    public void Demand_in_sets_is_served_as_single_demand_is_by_as_many_spares()
    {
        var site = Site.Of(Pump, CountDistribution.Of(12, 12).Times(4));

        Assert.Equal(0.895375, 1 - site.Unfilled.At(4 * 14), 1e-4);
    }

    /// <summary>
    /// By Palm's theorem the need is Poisson, with a mean of 0.2 a day over the days that parts stay away.
    /// </summary>
    [Theory]
    [InlineData(0, 10, 18)]
    [InlineData(0.8, 10, 8)]
    [InlineData(1, 10, 5)]
    [InlineData(1, 90, 18)]
    [InlineData(1, 0, 0)]
    public void Only_the_pipeline_and_the_scrapped_share_need_stock(double share, double turnaround, int level)
    {
        var site = Site.Of(Pump with { Repairable = new RepairLoop(share, turnaround) }, CountDistribution.Of(12, 12));

        Assert.Equal(level, site.Level);
    }

    [Fact]
    public void Without_stock_all_demand_is_short_and_more_stock_never_serves_worse() =>
        ForAll(Gen.Select(Gen.Double[-6, 7], Gen.Double[0.6, 30], Gen.Int[0, 60]), cases: 40, drawn =>
        {
            var (logMean, dispersion, leadTime) = drawn;
            var mean = Math.Exp(logMean);

            var site = Site.Of(Pump with { LeadTimeDays = leadTime }, CountDistribution.Of(mean, dispersion * mean));

            Near(mean, site.Shortages.At(0), 0.02);
            Assert.Equal(1, site.Unfilled.At(0), 1e-6);
            Assert.All([site.Shortages, site.Backorders, site.Unfilled], curve =>
                Assert.Equal(curve.Values.OrderDescending(), curve.Values)
            );
        });
}
