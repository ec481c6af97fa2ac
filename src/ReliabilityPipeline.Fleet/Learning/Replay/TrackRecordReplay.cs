using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Causes;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Replay;

/// <summary>
/// Forecasts each of the last horizons from the history before it, which gives the track record and the weight of each
/// method. It replays in data time, so both are a function of the records. Selecting a life model at every date would
/// cost too much, so the layered hazard's own life curve stands in for it.
/// </summary>
internal sealed class TrackRecordReplay
{
    /// <summary>A 95% level should miss once in so many, and the weights have forgotten anything older.</summary>
    private const int MaxDates = 20;

    /// <summary>Enough to score a method, and to place its level to a few percent.</summary>
    private const int DrawCount = 80;

    /// <summary>With a handful of failures the level is a small whole number, which fewer draws place as well.</summary>
    private const int FewFailureDraws = 24;

    /// <summary>Claims are taken as complete once this share of them would have arrived.</summary>
    private const double ClaimsArrived = 0.95;

    /// <summary>No outcome counts as less likely than this, so that one freak period does not decide for years.</summary>
    private const double LeastChance = 1e-4;

    private readonly DemandHistory _history;
    private readonly PartPrior _prior;

    /// <summary>Null if even the last date has too few failures for layers.</summary>
    private readonly ExposureTable? _table;
    private readonly FleetOnDate _pastFleet;
    private readonly SeededRandom _random;
    private readonly CancellationToken _cancellation;

    public TrackRecordReplay(
        DemandHistory history,
        PartPrior prior,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        _history = history;
        _prior = prior;

        var hasLayers = MethodChoice.ShowsStructure(
            history.Lives.Count(watched => watched.Ending == VisitCause.Failure)
        );
        _table = hasLayers ? ExposureTable.Of(history) : null;
        _pastFleet = new FleetOnDate(history, _table);
        _random = random;
        _cancellation = cancellation;

        var dates = Dates();
        var forecasts = Workers.Map(dates.Count, date => ForecastAfter(dates[date]), cancellation);

        var periods = new List<TrackedPeriod>();
        foreach (var (day, blends, odds) in forecasts.OfType<PastForecast>())
        {
            var published = blends.BlendedDemand(odds.Weight(LeadOfPace)).Distribution();
            var level = published.Quantile(history.Source.Component.ServiceLevel);
            var taken = history
                .Visits.Where(visit => visit.Day > day && visit.Day <= day + history.HorizonDays)
                .Sum(visit => visit.Spares);

            periods.Add(new TrackedPeriod(Days.ToTime(day), level, published.Mean, taken));
            var logRatio = LogChance(blends.BlendedDemand(1), taken) - LogChance(blends.BlendedDemand(0), taken);
            LeadOfPace = Referee.Lead(LeadOfPace, logRatio, history.HorizonDays / Days.PerMonth);
        }

        Record = periods.Count == 0 ? null : new TrackRecord(periods);
    }

    /// <summary>Null until a whole horizon has passed since the first spare was taken.</summary>
    public TrackRecord? Record { get; }

    /// <summary>The referee's score of the recent pace, less that of the hazard.</summary>
    public double LeadOfPace { get; }

    private static double LogChance(DemandByDraw demand, int taken)
    {
        var forecast = demand.Distribution();
        return Math.Log(LeastChance + Math.Max(0, forecast.Cdf(taken) - forecast.Cdf(taken - 1)));
    }

    /// <summary>Each as the number of periods before it, oldest first.</summary>
    private List<int> Dates()
    {
        var periods = _history.Periods;
        var firstVisitDay = _history.Visits.Select(visit => visit.Day).DefaultIfEmpty(double.PositiveInfinity).Min();
        var completeUntil = _history.Source.RecordedUntil - (_history.Source.Delay?.Quantile(ClaimsArrived) ?? 0);

        var dates = new List<int>();
        for (
            var date = periods.Count - periods.PerHorizon;
            date > periods.FirstShort && dates.Count < MaxDates;
            date -= periods.PerHorizon
        )
        {
            var day = periods.EndOfFirst(date);
            var horizon = new DaySpan(day, day + _history.HorizonDays);
            var hasOutcome =
                horizon.To <= completeUntil + 1e-6
                && _history.Source.Coverage.Failures.Gaps.All(gap => gap.Overlap(horizon) == 0);
            if (hasOutcome && day >= firstVisitDay)
            {
                dates.Add(date);
            }
        }

        dates.Reverse();
        return dates;
    }

    private PastForecast? ForecastAfter(int periods)
    {
        var asOf = new DemandAsOf(_history, periods, _prior);
        var fleet = _pastFleet.On(asOf.Day);
        if (asOf.Lives.Count == 0)
        {
            return null;
        }

        var random = _random.Fork(_history.Periods.Count - periods);
        var layers = LayersAfter(periods, asOf);
        var blends = asOf.AgainstRecentDemand(Hazard(asOf, layers, random), fleet, _cancellation);
        return blends is null ? null : new PastForecast(asOf.Day, blends, PaceOdds.Of(asOf, layers));
    }

    private LayeredHazard? LayersAfter(int periods, DemandAsOf asOf)
    {
        if (_table is null || !MethodChoice.ShowsStructure(asOf.Failures))
        {
            return null;
        }

        var comingMonths = (int)Math.Ceiling(_history.HorizonDays / Days.PerMonth);
        var layout = new HazardLayout(_table, periods, asOf.Prior);
        return new LayeredHazard(layout, comingMonths, _cancellation);
    }

    private static DemandModel Hazard(DemandAsOf asOf, LayeredHazard? layers, SeededRandom random)
    {
        if (layers is null)
        {
            return asOf.Complete(FailureDraws.OfFewFailures(asOf), hasTrueAges: true, random).Thinned(FewFailureDraws);
        }

        var draws = layers.Draws(DrawCount, ageAloneShare: 1, random.Fork("layers"));
        return asOf.Complete(draws, hasTrueAges: true, random) with { UsualRisks = layers.Usual.Risks };
    }

    private sealed record PastForecast(double Day, RecentDemand Blends, PaceOdds Odds);
}
