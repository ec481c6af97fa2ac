using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Moments;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Causes;

/// <summary>
/// What the history up to one date says of the spares that go with failures, and of those that do not.
/// </summary>
internal sealed class DemandAsOf
{
    /// <summary>The habit of swapping is judged on so many horizons, as older ones would hardly count.</summary>
    private const int SwapHorizons = 12;

    private readonly int _periods;
    private readonly PaceRate? _swapsAgainstHabit;
    private readonly PaceRate? _otherSpares;

    /// <param name="periods">The history counts up to the end of so many periods.</param>
    public DemandAsOf(DemandHistory history, int periods, PartPrior prior)
    {
        History = history;

        _periods = periods;
        Day = history.Periods.EndOfFirst(periods);
        Lives = periods == history.Periods.Count ? history.Lives : [.. history.LivesUntil(Day)];
        Failures = Lives.Count(watched => watched.Ending == VisitCause.Failure);
        Sets = SetSizes.Of(history.Visits.Where(visit => visit.Day <= Day));

        var firstFittedDay = Lives.Select(watched => watched.Life.Origin.FittedDay).DefaultIfEmpty(Day).Min();
        Maturity = MethodChoice.Maturity(Day - firstFittedDay);
        Prior = prior.AtMaturity(Maturity);

        Swaps = PlannedSwaps.Learn(Lives, history.Source.Component.ReplaceAtAge ?? double.PositiveInfinity);
        _swapsAgainstHabit = Swaps is null ? null : SwapsAgainstHabit(Swaps);
        _otherSpares = HasVisits(VisitCause.Other) ? PerUsage(VisitCause.Other) : null;
    }

    public DemandHistory History { get; }

    /// <summary>What the rest of the catalogue suggests of this part.</summary>
    public PartPrior Prior { get; }

    public double Day { get; }

    /// <summary>From 0 to 1: how far the parts are old enough to show ageing.</summary>
    public double Maturity { get; }

    public IReadOnlyList<WatchedLife> Lives { get; }

    /// <summary>Those that set off a repair; a set counts once.</summary>
    public int Failures { get; }

    public SetSizes Sets { get; }

    public PlannedSwaps? Swaps { get; }

    /// <summary>Whether every spare so far went to one failed part, as the papers assume.</summary>
    public bool IsOnlySingleFailures => Sets.IsSingle && Swaps is null && _otherSpares is null;

    /// <summary>Each part's life until it set off a repair.</summary>
    public LifeData Lifetimes() => new(Lives.Select(watched => watched.ToLifetime(VisitCause.Failure)));

    public bool HasVisits(VisitCause cause) => History.Visits.Any(visit => visit.Cause == cause && visit.Day <= Day);

    /// <summary>Visits per unit of a part's usage over the next horizon; null if nothing has been used yet.</summary>
    public PaceRate? PerUsage(VisitCause cause)
    {
        // One pass through the history serves every date of the track record.
        var pace = History.Source.Shared.Of((cause, Prior.SeasonChance), () =>
            PaceOf(History.VisitsByPeriod(cause), History.UsageByPeriod)
        );
        return RateOf(pace);
    }

    /// <summary>Adds to each draw of the failures a draw of everything else that takes spares.</summary>
    /// <param name="hasTrueAges">False where ages stand for wear, so that swaps cannot be timed by them.</param>
    public DemandModel Complete(IEnumerable<DemandDraw> failures, bool hasTrueAges, SeededRandom random)
    {
        var untimedSwaps = !hasTrueAges && HasVisits(VisitCause.Planned) ? PerUsage(VisitCause.Planned) : null;
        var draws = failures.Select(draw =>
            draw with
            {
                SwapFactor = _swapsAgainstHabit?.Draw(random) ?? 1,
                SwapRate = untimedSwaps?.Draw(random) ?? 0,
                OtherRate = _otherSpares?.Draw(random) ?? 0,
                SetFactor = random.NextFactor(Sets.Doubt),
            }
        );
        return new DemandModel([.. draws])
        {
            OpeningDays = History.HorizonDays,
            Swaps = hasTrueAges ? Swaps : null,
            Sets = Sets,
        };
    }

    /// <summary>Null if nothing has been used yet, or no watched part will be.</summary>
    /// <param name="covered">The fleet as far as it stays inside its cover.</param>
    public RecentDemand? AgainstRecentDemand(DemandModel hazard, FleetState covered, CancellationToken cancellation)
    {
        var comingUsage = covered.PartUsage(History.HorizonDays);
        if (comingUsage <= 0 || PerUsage(VisitCause.Failure) is not { } recent)
        {
            return null;
        }

        var demand = MomentEngine.Demand(hazard, covered, History.HorizonDays, UnitDetail.Coarse, cancellation);
        return new RecentDemand(recent, demand, comingUsage);
    }

    /// <summary>Recent swaps over those that their ages predict, which shows a campaign starting or ending.</summary>
    private PaceRate? SwapsAgainstHabit(PlannedSwaps habit)
    {
        double Hazard(double age) => habit.CumulativeHazard(Math.Min(age, habit.LearntUntilAge));

        var first = Math.Max(0, _periods - SwapHorizons * History.Periods.PerHorizon);
        var expected = History.ExposureByPeriod((fromAge, toAge) => Hazard(toAge) - Hazard(fromAge), first, _periods);

        var seen = new double[History.Periods.Count];
        foreach (
            var watched in Lives.Where(watched =>
                watched.Ending == VisitCause.Planned && watched.ExitAge < habit.LearntUntilAge
            )
        )
        {
            seen[History.Periods.Of(watched.Life.To.Day)]++;
        }

        return RateOf(PaceOf(seen, expected));
    }

    /// <summary>The periods that are a year long are too old to matter to a pace.</summary>
    private PaceHistory PaceOf(double[] counts, IReadOnlyList<double> exposures)
    {
        var periods = History.Periods;
        var counted = exposures.Select(
            (exposure, period) =>
                new CountedPeriod(periods[period], counts[period], period < periods.FirstShort ? 0 : exposure)
        );
        return new PaceHistory([.. counted], PacePrior.Of(Prior.SeasonChance));
    }

    private PaceRate? RateOf(PaceHistory pace) =>
        pace.After(_periods) is { } forecast ? PaceRate.Of(forecast, History.HorizonDays) : null;
}
