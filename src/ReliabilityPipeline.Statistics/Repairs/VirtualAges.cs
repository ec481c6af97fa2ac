using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Repairs;

/// <summary>
/// Cuts repairable units into their runs from one failure to the next. Under any repair model a run is a life that
/// enters late, at its virtual age, so the likelihood of all the runs is that of the process.
/// </summary>
internal sealed class VirtualAges
{
    private readonly List<RunBetweenRepairs> _runs = [];

    /// <exception cref="InvalidInputException">A unit's ages are impossible.</exception>
    public VirtualAges(IReadOnlyList<RepairHistory> units)
    {
        foreach (var (index, unit) in units.Index())
        {
            var isWatchSound = unit.Entry >= 0 && unit.End >= unit.Entry && double.IsFinite(unit.End);
            if (!isWatchSound || unit.Count < 0 || !unit.Failures.All(age => age > 0))
            {
                throw new InvalidInputException(
                    $"repairable unit {index + 1}: it needs 0 ≤ entry ≤ end, failures above 0 and a count of 0 or more"
                );
            }

            AddRuns(unit);
        }
    }

    /// <param name="model">Only Kijima's second type differs from the rest, given the share.</param>
    /// <param name="kept">The share q.</param>
    /// <param name="ageAfterLast">The virtual age after the repair before.</param>
    /// <param name="run">How far the unit has run since.</param>
    public static double AfterRepair(RepairModel model, double kept, double ageAfterLast, double run) =>
        model == RepairModel.KijimaII ? kept * (ageAfterLast + run) : ageAfterLast + kept * run;

    /// <summary>The watched part of each run, in virtual age.</summary>
    public LifeData Lives(RepairModel model, double kept)
    {
        var lives = new List<Lifetime>(_runs.Count);
        double age = 0;
        foreach (var run in _runs)
        {
            age = run.IsFirst ? 0 : age;
            if (run.Unwatched < run.Length)
            {
                var entry = age + run.Unwatched;
                var exit = age + run.Length;
                lives.Add(
                    run.Failed ? Lifetime.Failure(exit, entry, run.Count) : Lifetime.Survivor(exit, entry, run.Count)
                );
            }

            age = AfterRepair(model, kept, age, run.Length);
        }

        return new LifeData(lives);
    }

    private void AddRuns(RepairHistory unit)
    {
        double start = 0;
        void AddRun(double end, bool failed)
        {
            var unwatched = Math.Max(0, unit.Entry - start);
            _runs.Add(new RunBetweenRepairs(IsFirst: start == 0, end - start, unwatched, failed, unit.Count));
            start = end;
        }

        foreach (var failure in unit.Failures.Where(age => age <= unit.End).Distinct().Order())
        {
            AddRun(failure, failed: true);
        }

        AddRun(unit.End, failed: false);
    }

    /// <param name="IsFirst">Whether the unit was new at its start.</param>
    /// <param name="Length">To the failure, or to the end of the watch.</param>
    /// <param name="Unwatched">How much of it came before the watch began; all of it, if not less.</param>
    /// <param name="Failed">Whether a failure ended it.</param>
    /// <param name="Count">The units that it stands for.</param>
    private readonly record struct RunBetweenRepairs(
        bool IsFirst,
        double Length,
        double Unwatched,
        bool Failed,
        int Count
    );
}
