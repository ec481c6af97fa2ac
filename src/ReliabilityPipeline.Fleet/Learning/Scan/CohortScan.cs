using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Learning.Scan;

/// <summary>A cohort that fails more often than the rest.</summary>
/// <param name="FromPeriod">The first in which it did, and had parts running.</param>
/// <param name="Evidence">The log Bayes factor, which allows for all the cohorts that were tried.</param>
internal sealed record BadCohort(Cohort Cohort, int FromPeriod, double Evidence, Excess Excess)
{
    /// <summary>Its parts are gone, out of cover, or failing like the rest again.</summary>
    public bool IsOver { get; init; }

    /// <summary>Beforehand, the chance that it or one much like it is the bad one, if any cohort is.</summary>
    public double PriorShare { get; init; }

    /// <summary>The lives that ended in its failures.</summary>
    public IReadOnlyList<PartLife> Failures { get; init; } = [];
}

/// <summary>Finds the cohorts and the ranges of dates whose parts fail more often than others of their age.</summary>
/// <remarks>
/// A history enters, and its bad cohorts leave, for the forecast and the alerts alike. The clearest is taken out before
/// the next is sought, so each is a problem of its own, and no failure is in two.
/// </remarks>
internal sealed class CohortScan
{
    /// <summary>The failures of fewer vehicles are those vehicles' trouble, and no cohort's.</summary>
    public const int FewestVehicles = HistorySource.RemovalsForCohorts;

    /// <summary>Bounds the work, and the alerts, on a part that differs in every way.</summary>
    private const int MostCohorts = 6;

    /// <summary>
    /// The prior weight of all other dimensions together, beside that of the build date. A bad run of production is the
    /// commonest real problem, and the one that is worth most if it is found early.
    /// </summary>
    private const double WeightOfOthers = 0.4;

    /// <summary>Too little to act on, but enough to keep an alert open whose evidence has ebbed.</summary>
    private const double LeastEvidence = -1;

    /// <summary>The search understates a cohort that has shaped the rates, but by less than this.</summary>
    private const double HopelessScore = -2.5;

    /// <summary>Lately it has failed like the rest, and not at three times their rate, by these log odds.</summary>
    private const double RecoveryEvidence = 5;

    private const double RecoveryRatio = 3;

    /// <summary>In periods: a cohort that has not run for a quarter, or not failed for a year, is history.</summary>
    private const int IdlePeriods = 3;

    private const int QuietPeriods = 12;

    private readonly CohortTable _table;
    private readonly int _periods;

    /// <summary>The period from which a group's parts belong to a cohort that was taken out.</summary>
    private readonly Dictionary<AlikeLives, int> _takenFrom = new(ReferenceEqualityComparer.Instance);

    private StratumTotals _all = null!;
    private Contrast _alike = null!;

    /// <param name="periods">The history counts up to the end of so many periods.</param>
    public CohortScan(CohortTable table, int periods)
    {
        (_table, _periods) = (table, periods);
        FitWhatIsLeft();
    }

    /// <summary>Whether the history has failures enough to be scanned.</summary>
    public static bool CanScan(DemandHistory history) =>
        history.Visits.Count(visit => visit.Cause == VisitCause.Failure) >= FewestVehicles;

    /// <summary>The clearest first. It is worked out once for each history.</summary>
    public static IReadOnlyList<BadCohort> Of(DemandHistory history) =>
        history.Source.Shared.Of<List<BadCohort>>(() =>
            CanScan(history) ? new CohortScan(CohortTable.Of(history), history.Periods.Count).Run() : []
        );

    /// <summary>All that have the least evidence.</summary>
    public List<BadCohort> Run()
    {
        var found = new List<BadCohort>();
        while (found.Count < MostCohorts && Clearest() is { Evidence: > LeastEvidence } bad)
        {
            found.Add(bad);
            TakeOut(bad);
        }

        return found;
    }

    /// <summary>A cohort against the rest, over some periods.</summary>
    public Contrast Compare(Cohort cohort, int fromPeriod, int endPeriod)
    {
        var all = endPeriod < _periods ? Sum(_table.Groups, 0, endPeriod) : _all;
        return new Contrast(_table, all, Sum(_table.GroupsIn(cohort), fromPeriod, endPeriod), _alike.PeriodShape);
    }

    /// <summary>The usage and failures of some groups over some periods, as far as they are not taken out.</summary>
    public StratumTotals Sum(IEnumerable<AlikeLives> groups, int fromPeriod, int endPeriod)
    {
        var sum = new StratumTotals(_table);
        foreach (var group in groups)
        {
            var until = Math.Min(endPeriod, EndOf(group));
            foreach (var cell in group.Cells)
            {
                if (cell.Period >= fromPeriod && cell.Period < until)
                {
                    sum.Add(cell);
                }
            }
        }

        return sum;
    }

    private int EndOf(AlikeLives group) => _takenFrom.GetValueOrDefault(group, _periods);

    private void TakeOut(BadCohort bad)
    {
        foreach (var group in _table.GroupsIn(bad.Cohort))
        {
            _takenFrom[group] = Math.Min(EndOf(group), bad.FromPeriod);
        }

        FitWhatIsLeft();
    }

    private void FitWhatIsLeft()
    {
        _all = Sum(_table.Groups, 0, _periods);
        _alike = Contrast.OfAll(_table, _all);
    }

    private BadCohort? Clearest()
    {
        var suspects = Search([.. Enumerable.Range(0, _table.Dimensions.Count)], _alike.Rates());
        var others = _table.Dimensions.Count(dimension => dimension.Name != Cohort.Built);

        var found = new List<BadCohort>();
        foreach (var (index, dimension) in _table.Dimensions.Index())
        {
            var logWeight = dimension.Name == Cohort.Built ? 0 : Math.Log(WeightOfOthers / others);
            if (suspects[index] is not { } rough || rough.Score + logWeight < HopelessScore)
            {
                continue;
            }

            // The cohort has raised the rates that it was held against, so it is sought again without that.
            var contrast = Compare(rough.Cohort, rough.FromPeriod, _periods);
            contrast.Measure();
            found.Add(Judged(Search([index], contrast.Rates())[0] ?? rough, logWeight));
        }

        return found.MaxBy(bad => bad.Evidence);
    }

    /// <summary>The likeliest cohort of each of some dimensions.</summary>
    private Suspect?[] Search(int[] dimensions, double[] rates)
    {
        var searches = Array.ConvertAll(dimensions, dimension => new CohortSearch(
            _table.Dimensions[dimension],
            _periods
        ));
        var byPeriod = new Experience[_table.Periods];
        foreach (var group in _table.Groups)
        {
            Array.Clear(byPeriod);
            foreach (var cell in group.Cells)
            {
                byPeriod[cell.Period] = byPeriod[cell.Period].Plus(cell.Failures, cell.Usage * rates[cell.Stratum]);
            }

            for (var index = 0; index < dimensions.Length; index++)
            {
                searches[index].Add(group.Places[dimensions[index]], byPeriod.AsSpan(0, EndOf(group)));
            }
        }

        return Array.ConvertAll(searches, search => search.Likeliest());
    }

    private BadCohort Judged(Suspect suspect, double logWeight)
    {
        var groups = _table.GroupsIn(suspect.Cohort).ToList();
        var inside = Sum(groups, suspect.FromPeriod, _periods);
        var contrast = new Contrast(_table, _all, inside, _alike.PeriodShape);
        var logBayesFactor = contrast.Evidence();
        var excess = contrast.Measure();

        var byPeriod = new Experience[_periods];
        foreach (var (stratum, rate) in contrast.Rates().Index().Where(stratum => inside.Usage[stratum.Index] > 0))
        {
            ref var counts = ref byPeriod[_table.PeriodOf(stratum)];
            counts = counts.Plus(inside.Failures[stratum], inside.Usage[stratum] * rate);
        }

        var failures = groups.SelectMany(group => FailuresOf(group, suspect.FromPeriod)).ToList();
        var evidence = logBayesFactor / Clustering(groups, failures) + suspect.LogShare + logWeight;
        var firstPeriod = Math.Max(0, Array.FindIndex(byPeriod, counts => counts.Exposure > 0));
        return new BadCohort(suspect.Cohort, firstPeriod, evidence, excess)
        {
            PriorShare = Math.Min(1, Math.Exp(suspect.LogShare + logWeight)),
            IsOver = IsOver(byPeriod),
            Failures = failures,
        };
    }

    private IEnumerable<PartLife> FailuresOf(AlikeLives group, int fromPeriod) =>
        from watched in @group.Lives
        where watched.Ending == VisitCause.Failure
        let period = _table.History.Periods.Of(watched.Life.To.Day)
        where period >= fromPeriod && period < EndOf(@group)
        select watched.Life;

    /// <summary>
    /// How many of its failures are worth one: above 1 where the same vehicles fail again and again. Under chance alone,
    /// Σ n² ÷ Σ n is 1 plus the mean of n.
    /// </summary>
    private static double Clustering(List<AlikeLives> groups, List<PartLife> failures)
    {
        var counts = failures.CountBy(life => life.Vehicle).Select(vehicle => (double)vehicle.Value).ToList();
        var lives = groups.SelectMany(group => group.Lives, (_, watched) => watched.Life);
        var vehicles = lives.DistinctBy(life => life.Vehicle).Sum(life => (double)life.Copies);
        return counts.Count < FewestVehicles
            ? double.PositiveInfinity
            : Math.Max(1, counts.Sum(count => count * count) / failures.Count - failures.Count / vehicles);
    }

    private static bool IsOver(Experience[] byPeriod)
    {
        // Page's cumulative sum, for a return to the rate of the rest.
        var recovery = byPeriod.Aggregate(0.0, (sum, counts) =>
            Math.Max(0, sum + (RecoveryRatio - 1) * counts.Exposure - counts.Count * Math.Log(RecoveryRatio))
        );
        return recovery >= RecoveryEvidence
            || byPeriod.TakeLast(IdlePeriods).All(counts => counts.Exposure == 0)
            || byPeriod.TakeLast(QuietPeriods).All(counts => counts.Count == 0);
    }
}
