using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// The usual warranty control chart: a Weibull is frozen at the change, and each month Σ (O − E)² / E over the years
/// of entry into service is tested. To give it a chance at naming, it blames the cohort with the largest excess so far.
/// </summary>
internal sealed class ChiSquareChart(ComponentHistory history, LifeDistribution model)
{
    /// <summary>The level of each month's test, and so its nominal chance of a false alarm.</summary>
    private const double Significance = 0.01;

    /// <summary>A cell that expects fewer failures is left out, as so small an E inflates its term.</summary>
    private const double MinExpected = 0.5;

    /// <summary>Null if no month from the change up to the day <paramref name="end"/> raises an alarm.</summary>
    public static Alarm? FirstAlarm(FleetLife life, double end)
    {
        var history = life.History(end);
        var beforeChange = new LifeWindow(history, double.NegativeInfinity, life.ChangeDay).Lifetimes();
        var frozenModel = Families.Weibull.Fit(beforeChange).Distribution!;
        var chart = new ChiSquareChart(history, frozenModel);

        for (var day = life.ChangeDay + Days.PerMonth; day <= end; day += Days.PerMonth)
        {
            if (!chart.IsInControl(day - Days.PerMonth, day))
            {
                return new Alarm(day, chart.WorstCohort(life.ChangeDay, day));
            }
        }

        return null;
    }

    private static List<Cohort> YearOfEntry(FleetVehicle vehicle) =>
        [new Cohort("year", $"{Days.ToTime(vehicle.InServiceDay).Year}")];

    private bool IsInControl(double from, double to)
    {
        var cells = Cells(from, to, YearOfEntry);
        if (cells.Count == 0)
        {
            return true;
        }

        var statistic = cells.Sum(cell => Math.Pow(cell.Excess, 2) / cell.Expected);
        var pValue = Tails.ChiSquare(statistic, cells.Count);
        return pValue >= Significance;
    }

    private static List<Cohort> CohortsOf(FleetVehicle vehicle) =>
        [.. Cohort.Of(vehicle.Record), Cohort.At(Cohort.Entered, Days.ToTime(vehicle.InServiceDay))];

    private Cohort WorstCohort(double from, double to)
    {
        var cells = Cells(from, to, CohortsOf);
        var worst = cells.MaxBy(cell => cell.Excess / Math.Sqrt(cell.Expected));
        return worst.Cohort;
    }

    /// <summary>The failures between two days, for each cohort that expects enough of them.</summary>
    private List<Cell> Cells(double from, double to, Func<FleetVehicle, List<Cohort>> cohortsOf)
    {
        var cells = new List<Cell>();
        foreach (var cohort in CellsOfParts(from, to, cohortsOf).GroupBy(part => part.Cohort))
        {
            var observed = cohort.Sum(part => part.Observed);
            var expected = cohort.Sum(part => part.Expected);
            if (expected >= MinExpected)
            {
                cells.Add(new Cell(cohort.Key, observed, expected));
            }
        }

        return cells;
    }

    /// <summary>What each part in service between two days adds to each of its vehicle's cohorts.</summary>
    private IEnumerable<Cell> CellsOfParts(double from, double to, Func<FleetVehicle, List<Cohort>> cohortsOf)
    {
        var inService = history.Lives.Where(part => part.To.Day > from && part.From.Day < to);
        foreach (var part in inService)
        {
            var failedInPeriod = part.Failed && part.To.Day <= to;
            var observed = failedInPeriod ? 1.0 : 0;

            // E is the cumulative hazard that the part gathers in the period.
            var firstAge = Math.Max(0, from - part.From.Day);
            var lastAge = Math.Min(to, part.To.Day) - part.From.Day;
            var expected = model.LogSurvival(firstAge) - model.LogSurvival(lastAge);

            foreach (var cohort in cohortsOf(history.Fleet.Vehicles[part.Vehicle]))
            {
                yield return new Cell(cohort, observed, expected);
            }
        }
    }

    /// <summary>The day of an alarm, and the cohort that it blames.</summary>
    public sealed record Alarm(double Day, Cohort Worst);

    /// <summary>The observed and the expected failures in a cohort.</summary>
    private readonly record struct Cell(Cohort Cohort, double Observed, double Expected)
    {
        public double Excess => Observed - Expected;
    }
}
