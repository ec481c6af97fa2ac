using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// The usual warranty control chart: a Weibull is frozen at the change, and each month Σ (O − E)² / E over the years of entry
/// into service is tested at the 1% level. To give it a chance at naming, it blames the cohort with the largest excess so far.
/// </summary>
internal static class ChiSquareChart
{
    public static (double Day, Cohort? Worst)? FirstAlarm(FleetLife life, double end)
    {
        var history = life.History(end);
        var model = Families
            .Weibull.Fit(Reference.Window(history, double.NegativeInfinity, life.ChangeDay))
            .Distribution!;
        for (var day = life.ChangeDay + Days.PerMonth; day <= end; day += Days.PerMonth)
        {
            var cells = Counts(day - Days.PerMonth, day, vehicle =>
                    [new Cohort("year", $"{Days.ToTime(vehicle.InServiceDay).Year}")]
                )
                .Where(cell => cell.Expected >= 0.5)
                .ToList();
            if (
                cells.Count == 0
                || Tails.ChiSquare(
                    cells.Sum(cell => Math.Pow(cell.Observed - cell.Expected, 2) / cell.Expected),
                    cells.Count
                ) >= 0.01
            )
            {
                continue;
            }

            return (
                day,
                Counts(life.ChangeDay, day, CohortWatch.CohortsOf)
                    .Where(cell => cell.Expected >= 0.5)
                    .MaxBy(cell => (cell.Observed - cell.Expected) / Math.Sqrt(cell.Expected))
                    .Cohort
            );
        }

        return null;

        IEnumerable<(Cohort Cohort, double Observed, double Expected)> Counts(
            double from,
            double to,
            Func<FleetVehicle, List<Cohort>> cohortsOf
        ) =>
            history
                .Lives.Where(part => part.To.Day > from && part.From.Day < to)
                .SelectMany(part =>
                    cohortsOf(history.Fleet.Vehicles[part.Vehicle])
                        .Select(cohort =>
                            (
                                Cohort: cohort,
                                Observed: part.Failed && part.To.Day <= to ? 1.0 : 0,
                                Expected: model.LogSurvival(Math.Max(0, from - part.From.Day))
                                    - model.LogSurvival(Math.Min(to, part.To.Day) - part.From.Day)
                            )
                        )
                )
                .GroupBy(item => item.Cohort)
                .Select(group => (group.Key, group.Sum(item => item.Observed), group.Sum(item => item.Expected)));
    }
}
