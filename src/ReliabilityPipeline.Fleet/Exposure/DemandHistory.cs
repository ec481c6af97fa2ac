using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Removals;

namespace ReliabilityPipeline.Fleet.Exposure;

/// <summary>The part of a spell that lies in one period.</summary>
internal readonly record struct SpellPiece(int Period, double FromAge, double ToAge);

/// <summary>
/// A component's history as the stores see it: the jobs that took spares, and the exposure behind them.
/// </summary>
internal sealed class DemandHistory
{
    /// <summary>
    /// Claims come from every vehicle, read lately or not. Ending a watch at the last reading would drop recent
    /// exposure but keep recent failures, and so make the newest months look bad.
    /// </summary>
    private const double GraceDays = double.PositiveInfinity;

    private readonly WatchedLife[] _spells;
    private readonly List<Job> _jobs = [];

    private DemandHistory(ComponentHistory history)
    {
        Source = history.WithGrace(GraceDays);
        _spells = [.. Source.Lives.Select(life => new WatchedLife(life, null))];

        var watched = Source.Removals.Where(removal => removal.IsWatched);
        foreach (var visit in watched.GroupBy(removal => (removal.Vehicle, Math.Floor(removal.Day))))
        {
            AddJobs([.. visit]);
        }

        FirstDay = _spells.Select(spell => spell.Life.From.Day).DefaultIfEmpty(Today).Min();
        Periods = new Periods(FirstDay, Today, HorizonDays);
    }

    public ComponentHistory Source { get; }

    public double Today => Source.AsOfDay;

    /// <summary>When the watch on the first part began.</summary>
    public double FirstDay { get; }

    public double HorizonDays => Source.Component.LeadTimeDays + Source.Component.ReviewDays;

    public Periods Periods { get; }

    /// <summary>In order of their vehicles.</summary>
    public IReadOnlyList<WatchedLife> Spells => _spells;

    public IReadOnlyList<Job> Jobs => _jobs;

    /// <summary>The usage of all watched parts, summed.</summary>
    public IReadOnlyList<double> UsageByPeriod =>
        field ??= ExposureByPeriod((fromAge, toAge) => toAge - fromAge, firstPeriod: 0, Periods.Count);

    /// <summary>Needs at least one spell.</summary>
    public WeibullProfile Profile => field ??= new WeibullProfile(_spells);

    /// <summary>The same records as the stores see them. It is built once for each history.</summary>
    public static DemandHistory Of(ComponentHistory history) => history.Shared.Of(() => new DemandHistory(history));

    /// <summary>The days for which vehicles had been watched by a day, summed.</summary>
    public double VehicleDaysUntil(double day)
    {
        var partDays = _spells.Sum(spell =>
            spell.Life.Count * Math.Max(0, Math.Min(day, spell.Life.To.Day) - spell.Life.From.Day)
        );
        return partDays / Source.Component.PerVehicle;
    }

    /// <summary>The spells as they stood on a past day.</summary>
    public IEnumerable<WatchedLife> SpellsUntil(double day)
    {
        foreach (var spell in _spells)
        {
            var life = spell.Life;
            if (life.To.Day <= day)
            {
                yield return spell;
                continue;
            }

            var usage = life.From.Day < day ? Source.UsageAt(life, day) : life.From.Usage;
            if (usage > life.From.Usage)
            {
                yield return new WatchedLife(life with { To = new Moment(day, usage), Failed = false }, null);
            }
        }
    }

    /// <summary>Cuts a spell at the edges of the periods, keeping those in a range.</summary>
    public void Cut(in PartLife life, int firstPeriod, int endPeriod, List<SpellPiece> pieces)
    {
        pieces.Clear();
        var last = Periods.Of(life.To.Day);
        var first = Math.Min(last, Periods.Of(life.From.Day));
        var usage = firstPeriod > first ? Source.UsageAt(life, Periods[firstPeriod].From) : life.From.Usage;
        for (var period = Math.Max(firstPeriod, first); period <= last && period < endPeriod; period++)
        {
            var reached = period == last ? life.To.Usage : Source.UsageAt(life, Periods[period].To);
            if (reached > usage)
            {
                pieces.Add(new SpellPiece(period, usage - life.FittedAt, reached - life.FittedAt));
                usage = reached;
            }
        }
    }

    /// <summary>Sums a measure of each stretch of age over the parts, for the periods in a range.</summary>
    public double[] ExposureByPeriod(Func<double, double, double> measure, int firstPeriod, int endPeriod)
    {
        var exposure = new double[endPeriod];
        var pieces = new List<SpellPiece>();
        foreach (var spell in _spells)
        {
            Cut(spell.Life, firstPeriod, endPeriod, pieces);
            foreach (var piece in pieces)
            {
                exposure[piece.Period] += spell.Life.Count * measure(piece.FromAge, piece.ToAge);
            }
        }

        return exposure;
    }

    /// <summary>Counts the jobs of one cause.</summary>
    public double[] JobsByPeriod(JobCause cause)
    {
        var totals = new double[Periods.Count];
        foreach (var job in _jobs.Where(job => job.Cause == cause))
        {
            totals[Periods.Of(job.Day)]++;
        }

        return totals;
    }

    /// <summary>
    /// Whatever goes with a failure on its day is one job: the parts of a set do not fail each alone.
    /// </summary>
    private void AddJobs(List<PartRemoval> visit)
    {
        var trigger = visit.FindIndex(removal => removal is { Cause: RemovalCause.Failure, Life: not null });
        if (trigger >= 0)
        {
            MarkEnding(visit[trigger], JobCause.Failure);
            _jobs.Add(new Job(visit[trigger].Day, JobCause.Failure, visit.Count(removal => removal.TakesSpare)));
            return;
        }

        foreach (var removal in visit.Where(removal => removal.TakesSpare))
        {
            var isPlanned = removal is { Cause: RemovalCause.Preventive, Life: not null };
            if (isPlanned)
            {
                MarkEnding(removal, JobCause.Planned);
            }

            _jobs.Add(new Job(removal.Day, isPlanned ? JobCause.Planned : JobCause.Other, 1));
        }
    }

    private void MarkEnding(PartRemoval removal, JobCause ending)
    {
        var index = removal.Life!.Value;
        _spells[index] = _spells[index] with { Ending = ending };
    }
}
