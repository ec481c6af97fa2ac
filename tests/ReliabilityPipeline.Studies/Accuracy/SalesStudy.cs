using System.Diagnostics;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// Stock levels for a real catalogue of which only the monthly sales are known. At four past dates each part's level is
/// held against the next two months, beside a planner's negative binomial on its last twelve.
/// </summary>
internal static class SalesStudy
{
    private const double ServiceLevel = 0.95;
    private const int HorizonMonths = 2;
    private const int PlannersMonths = 12;

    private static readonly int[] MonthsKnown = [30, 36, 42, 48];

    public static void Run(int parts)
    {
        using var file = InputFile.Open(SharedData.Require("car-parts.csv"));
        var issues = RecordFile.ReadAll(file).OfType<IssueRecord>();
        var sales = issues.GroupBy(issue => issue.Component).Take(parts).Select(part => part.ToArray()).ToList();

        // The constants of the method were chosen on the odd rows, so each half is also run as a catalogue of its own.
        Markdown.Header("Parts", "Levels", "Enough", "The planner's", "Loss ÷ the planner's", "ms a level");
        Report("All", sales);
        Report("Odd rows", [.. sales.Where((_, index) => index % 2 == 0)]);
        Report("Even rows", [.. sales.Where((_, index) => index % 2 == 1)]);
    }

    /// <param name="sales">For each part, an issue for each month.</param>
    private static void Report(string name, List<IssueRecord[]> sales)
    {
        var published = new List<ScoredPrediction>();
        var planned = new List<ScoredPrediction>();
        var clock = new Stopwatch();
        foreach (var known in MonthsKnown)
        {
            var fleet = Catalogue(sales, known);
            foreach (var part in sales)
            {
                clock.Start();
                var run = new ComponentRun(fleet, fleet.Components[part[0].Component], RunSettings.Default);
                var forecast = run.Advise().Forecast!;
                clock.Stop();

                var sold = part.Skip(known).Take(HorizonMonths).Sum(month => month.Quantity);
                published.Add(new ScoredPrediction(new Prediction(forecast.Mean, forecast.StockLevel), sold));
                planned.Add(new ScoredPrediction(Planner(part[(known - PlannersMonths)..known]), sold));
            }
        }

        var ours = BacktestScore.Of("relpipe", published, ServiceLevel);
        var theirs = BacktestScore.Of("planner", planned, ServiceLevel);
        Markdown.Row(
            name,
            $"{published.Count:N0}",
            $"{ours.Coverage:0.0%}",
            $"{theirs.Coverage:0.0%}",
            $"{ours.QuantileLoss / theirs.QuantileLoss:0.000}",
            $"{clock.Elapsed.TotalMilliseconds / published.Count:0.0}"
        );
    }

    /// <summary>As it was known after so many months.</summary>
    private static FleetSnapshot Catalogue(List<IssueRecord[]> sales, int known)
    {
        var comingMonth = sales[0][known].At;
        var today = comingMonth.AddDays(1 - comingMonth.Day);

        List<FieldRecord> records = [new CompleteRecord { Id = "today", Until = today }];
        foreach (var part in sales)
        {
            var name = part[0].Component;
            records.Add(Make.Component(name) with { Id = name, LeadTimeDays = 30, ReviewDays = 31 });
            records.AddRange(part.Take(known).Where(month => month.Quantity != 0));
        }

        return FleetSnapshot.Of(records, today);
    }

    /// <summary>Half a spare is added to the year, and the scatter is widened for resting on one year.</summary>
    private static Prediction Planner(IssueRecord[] year)
    {
        var average = year.Average(month => month.Quantity);
        var variance = year.Sum(month => Math.Pow(month.Quantity - average, 2)) / (PlannersMonths - 1);
        var perMonth = average + 0.5 / PlannersMonths;
        var dispersion = Math.Max(1, variance / perMonth) * (1 + (double)HorizonMonths / PlannersMonths);

        var mean = HorizonMonths * perMonth;
        return Prediction.Of(CountDistribution.Of(mean, mean * dispersion), ServiceLevel);
    }
}
