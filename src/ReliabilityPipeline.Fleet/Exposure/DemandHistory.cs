using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Removals;

namespace ReliabilityPipeline.Fleet.Exposure;

/// <summary>The part of a watched life that lies in one period.</summary>
internal readonly record struct LifePiece(int Period, double FromAge, double ToAge);

/// <summary>
/// A component's history as the stores see it: the visits that took spares, and the exposure behind them.
/// </summary>
/// <remarks>
/// Lives and removals enter, and visits and exposure by period leave. Each watched removal that took a spare is in
/// exactly one visit, unless it belongs to a campaign. A life has at most one ending.
/// </remarks>
internal sealed class DemandHistory
{
    /// <summary>
    /// Claims come from every vehicle, read lately or not. Ending a watch at the last reading would drop recent
    /// exposure but keep recent failures, and so make the newest months look bad.
    /// </summary>
    private const double GraceDays = double.PositiveInfinity;

    private readonly WatchedLife[] _lives;
    private readonly List<Visit> _visits = [];

    private DemandHistory(ComponentHistory history)
    {
        Source = history.WithGrace(GraceDays);
        _lives = [.. Source.Lives.Select(life => new WatchedLife(life, null))];

        // A campaign ends when its vehicles are done, so its swaps say nothing of the demand that goes on.
        var ofCampaigns = Campaigns.Of(Source).SelectMany(campaign => campaign.Swaps).ToHashSet();
        var seen = Source.Removals.Where(removal => removal.IsWatched && !ofCampaigns.Contains(removal));
        foreach (var ofOneDay in seen.GroupBy(removal => (removal.Vehicle, Math.Floor(removal.Day))))
        {
            AddVisits([.. ofOneDay]);
        }

        FirstDay = _lives.Select(watched => watched.Life.From.Day).DefaultIfEmpty(Today).Min();
        Periods = new Periods(FirstDay, Today, HorizonDays);
    }

    public ComponentHistory Source { get; }

    public double Today => Source.AsOfDay;

    /// <summary>When the watch on the first part began.</summary>
    public double FirstDay { get; }

    public double HorizonDays => Source.Component.LeadTimeDays + Source.Component.ReviewDays;

    public Periods Periods { get; }

    /// <summary>In order of their vehicles.</summary>
    public IReadOnlyList<WatchedLife> Lives => _lives;

    public IReadOnlyList<Visit> Visits => _visits;

    /// <summary>The usage of all watched parts, summed.</summary>
    public IReadOnlyList<double> UsageByPeriod =>
        field ??= ExposureByPeriod((fromAge, toAge) => toAge - fromAge, firstPeriod: 0, Periods.Count);

    /// <summary>Needs at least one watched life.</summary>
    public WeibullProfile Profile => field ??= new WeibullProfile(_lives);

    /// <summary>The same records as the stores see them. It is built once for each history.</summary>
    public static DemandHistory Of(ComponentHistory history) => history.Shared.Of(() => new DemandHistory(history));

    /// <summary>The days for which vehicles had been watched by a day, summed.</summary>
    public double VehicleDaysUntil(double day)
    {
        var partDays = _lives.Sum(watched =>
            watched.Life.Count * Math.Max(0, Math.Min(day, watched.Life.To.Day) - watched.Life.From.Day)
        );
        return partDays / Source.Component.PerVehicle;
    }

    /// <summary>The watched lives as they stood on a past day.</summary>
    public IEnumerable<WatchedLife> LivesUntil(double day)
    {
        foreach (var watched in _lives)
        {
            var life = watched.Life;
            if (life.To.Day <= day)
            {
                yield return watched;
                continue;
            }

            var usage = life.From.Day < day ? Source.UsageAt(life, day) : life.From.Usage;
            if (usage > life.From.Usage)
            {
                yield return new WatchedLife(life with { To = new Moment(day, usage), Failed = false }, null);
            }
        }
    }

    /// <summary>Cuts a watched life at the edges of the periods, keeping those in a range.</summary>
    public void Cut(PartLife life, int firstPeriod, int endPeriod, List<LifePiece> pieces)
    {
        pieces.Clear();
        var last = Periods.Of(life.To.Day);
        var first = Math.Min(last, Periods.Of(life.From.Day));
        var odometer = Source.OdometerOf(life.Vehicle);
        var reading = 0;
        var usage = firstPeriod > first ? Source.UsageAt(life, Periods[firstPeriod].From) : life.From.Usage;
        for (var period = Math.Max(firstPeriod, first); period <= last && period < endPeriod; period++)
        {
            var reached =
                period == last
                    ? life.To.Usage
                    : Math.Min(odometer.NextAt(Periods[period].To, ref reading), life.To.Usage);
            if (reached > usage)
            {
                pieces.Add(new LifePiece(period, usage - life.FittedAt, reached - life.FittedAt));
                usage = reached;
            }
        }
    }

    /// <summary>Sums a measure of each stretch of age over the parts, for the periods in a range.</summary>
    public double[] ExposureByPeriod(Func<double, double, double> measure, int firstPeriod, int endPeriod)
    {
        var exposure = new double[endPeriod];
        var pieces = new List<LifePiece>();
        foreach (var watched in _lives)
        {
            Cut(watched.Life, firstPeriod, endPeriod, pieces);
            foreach (var piece in pieces)
            {
                exposure[piece.Period] += watched.Life.Count * measure(piece.FromAge, piece.ToAge);
            }
        }

        return exposure;
    }

    /// <summary>Counts the visits of one cause.</summary>
    public double[] VisitsByPeriod(VisitCause cause)
    {
        var totals = new double[Periods.Count];
        foreach (var visit in _visits.Where(visit => visit.Cause == cause))
        {
            totals[Periods.Of(visit.Day)]++;
        }

        return totals;
    }

    /// <summary>
    /// Whatever goes with a failure on its day is one visit: the parts of a set do not fail each alone.
    /// </summary>
    private void AddVisits(List<PartRemoval> ofOneDay)
    {
        var trigger = ofOneDay.FindIndex(removal => removal is { Cause: RemovalCause.Failure, Life: not null });
        if (trigger >= 0)
        {
            MarkEnding(ofOneDay[trigger], VisitCause.Failure);
            _visits.Add(
                new Visit(ofOneDay[trigger].Day, VisitCause.Failure, ofOneDay.Count(removal => removal.TakesSpare))
            );
            return;
        }

        foreach (var removal in ofOneDay.Where(removal => removal.TakesSpare))
        {
            var isPlanned = removal is { Cause: RemovalCause.Preventive, Life: not null };
            if (isPlanned)
            {
                MarkEnding(removal, VisitCause.Planned);
            }

            _visits.Add(new Visit(removal.Day, isPlanned ? VisitCause.Planned : VisitCause.Other, 1));
        }
    }

    private void MarkEnding(PartRemoval removal, VisitCause ending)
    {
        var index = removal.Life!.Value;
        _lives[index] = _lives[index] with { Ending = ending };
    }
}
