using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.PipelineTests.Routes;

/// <summary>How a forecast's findings and track record reach an event and a page.</summary>
public sealed class ExplanationTests
{
    private const int Level = 10;

    [Fact]
    public void A_new_finding_or_track_record_is_shown_but_is_no_news()
    {
        var badLot = new HazardEffect(EffectKind.Cohort, "lot A", 4, 0.5, 1, "Lot A fails often.");
        var first = Announce(WithMisses(0), last: null);

        var second = Announce(WithMisses(1) with { Effects = [badLot] }, first.Level);

        Assert.True(first.IsNews);
        Assert.False(second.IsNews);
        Assert.Equal(first.Level.EventId, second.Level.EventId);
        Assert.Equal(["Lot A fails often."], second.Level.Explanations);
        Assert.Equal(new StockTrackRecord(Enough: 19, Periods: 20), second.Level.TrackRecord);
    }

    /// <summary>In 20 trials at 5%, three or more misses have a chance of 7.5%, and four or more 1.6%.</summary>
    [Theory]
    [InlineData(0, false)]
    [InlineData(3, false)]
    [InlineData(4, true)]
    public void Each_miss_gets_a_cross_and_too_many_get_a_caution(int misses, bool isDoubted)
    {
        var view = TrackRecordView.Of(WithMisses(misses))!;

        Assert.Contains($"enough in {20 - misses} of the last 20 periods", view.Headline);
        Assert.Equal(misses, view.Chart.Plot.Marks.OfType<SvgPath>().Count(mark => mark.Style == "cross"));
        Assert.Equal(isDoubted, view.Remarks.Contains("treat it with care", StringComparison.Ordinal));
    }

    private static StockAnnouncement Announce(ForecastReport forecast, StockUpdated? last)
    {
        var plan = new StockAdvice(forecast, Doubts: []) { Answer = new StockAnswer { Level = forecast.StockLevel } };
        var version = (last?.Version ?? 0) + 1;
        return StockAnnouncement.Next(plan, history: null, "pump", modelVersion: 1, version, last);
    }

    /// <summary>Of twenty periods, the misses take one spare too many and the others exactly the level.</summary>
    private static ForecastReport WithMisses(int misses)
    {
        const int HorizonDays = 60;
        var periods = new List<TrackedPeriod>();
        for (var period = 0; period < 20; period++)
        {
            var from = Dates.Utc(2020, 1, 1).AddDays(period * HorizonDays);
            periods.Add(new TrackedPeriod(from, Level, Expected: 6, Taken: period < misses ? Level + 1 : Level));
        }

        return new ForecastReport
        {
            Mean = 6,
            Sd = 2,
            Stock = new Dictionary<string, int>(),
            ProbabilityAtStock = new Dictionary<string, double>(),
            StockLevel = Level,
            ServiceLevel = 0.95,
            HorizonDays = HorizonDays,
            TrackRecord = new TrackRecord(periods),
        };
    }
}
