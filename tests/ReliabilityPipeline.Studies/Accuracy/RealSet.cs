using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>A level that would have been published on a past date, and the spares that were then taken.</summary>
/// <param name="Advice">Has no forecast if there would have been no level.</param>
/// <param name="Planner">What a planner's rule would have expected.</param>
internal sealed record PastLevel(StockAdvice Advice, DemandDistribution Planner, int Taken);

/// <summary>Replays a public fleet or catalogue with the default settings, from the records known at each date.</summary>
internal static class RealSet
{
    private const int CatalogueDates = 4;
    private const int HorizonMonths = 2;
    private const int PlannersMonths = 12;

    /// <param name="dates">The newest so many, one horizon apart.</param>
    /// <param name="horizonsBack">Moves every date back.</param>
    public static IEnumerable<PastLevel> OfFleet(string name, int dates, double horizonsBack)
    {
        var records = Read($"fleets/{name}.jsonl");
        var parts = records.OfType<ComponentRecord>().ToList();
        var horizon = TimeSpan.FromDays(parts[0].LeadTimeDays + parts[0].ReviewDays);
        var claims = records.OfType<WarrantyRecord>().Where(claim => claim.TakesSpare != false).ToList();
        var firstClaim = claims.Min(claim => claim.At);
        var end = records.OfType<VehicleEventRecord>().Max(record => record.At) - horizonsBack * horizon;

        var days = Enumerable.Range(1, dates).Select(back => end - back * horizon).TakeWhile(day => day >= firstClaim);
        foreach (var day in days)
        {
            var fleet = Known(Backtest.KnownAt(records, day), day);
            var taken = claims
                .Where(claim => claim.At > day && claim.At <= day + horizon)
                .ToLookup(claim => claim.Component);
            foreach (var run in fleet.Components.Values.Select(part => Run(fleet, part)))
            {
                if (run.History.Vehicles > 0 && run.History.Lifetimes.Exposure > 0)
                {
                    var planner = PlannersRule.Demand(run.History, horizon.TotalDays, hasCover: false);
                    yield return new PastLevel(
                        run.Advise(hasOutlook: false),
                        planner,
                        taken[run.History.Component.Component].Count()
                    );
                }
            }
        }
    }

    /// <summary>At four dates in the second half of the months. A part counts from its first sale.</summary>
    /// <param name="parts">At most so many, evenly spaced through the file.</param>
    public static IEnumerable<PastLevel> OfCatalogue(string path, int parts)
    {
        var all = Read(path).OfType<IssueRecord>().GroupBy(issue => issue.Component).ToList();
        var sales = all.Chunk((int)Math.Ceiling((double)all.Count / parts))
            .Select(chunk => chunk[0].ToArray())
            .ToList();
        var months = sales[0].Length;
        var step = Math.Max(HorizonMonths, months / (2 * CatalogueDates));

        foreach (
            var known in Enumerable.Range(0, CatalogueDates).Select(back => months - HorizonMonths - 1 - back * step)
        )
        {
            var sold = sales.FindAll(part => part.Take(known).Any(month => month.Quantity != 0));
            var comingMonth = sales[0][known].At;
            var fleet = Known(
                sold.SelectMany(part => RecordsOf(part[..known])),
                comingMonth.AddDays(1 - comingMonth.Day)
            );
            foreach (var part in sold)
            {
                var advice = Run(fleet, fleet.Components[part[0].Component]).Advise(hasOutlook: false);
                var taken = IssueLedger.Net(part.Skip(known).Take(HorizonMonths));
                yield return new PastLevel(advice, Planner(part[(known - PlannersMonths)..known]), taken);
            }
        }
    }

    private static List<FieldRecord> Read(string path)
    {
        using var file = InputFile.Open(SharedData.Require(path));
        return [.. RecordFile.ReadAll(file)];
    }

    private static FleetSnapshot Known(IEnumerable<FieldRecord> records, DateTime day) =>
        FleetSnapshot.Of([.. records, new CompleteRecord { Id = "today", Until = day }], day);

    private static ComponentRun Run(FleetSnapshot fleet, ComponentRecord part) =>
        new(fleet, part, RunSettings.Default.WithoutDiagnostics());

    private static IEnumerable<FieldRecord> RecordsOf(IssueRecord[] months)
    {
        var name = months[0].Component;
        return
        [
            Make.Component(name) with
            {
                Id = name,
                LeadTimeDays = 30,
                ReviewDays = 31,
            },
            .. months.Where(month => month.Quantity != 0),
        ];
    }

    /// <summary>Half a spare is added to the year, and the scatter is widened for resting on one year.</summary>
    private static DemandDistribution Planner(IssueRecord[] year)
    {
        var average = year.Average(month => month.Quantity);
        var variance = year.Sum(month => Math.Pow(month.Quantity - average, 2)) / (PlannersMonths - 1);
        var perMonth = average + 0.5 / PlannersMonths;
        var dispersion = Math.Max(1, variance / perMonth) * (1 + (double)HorizonMonths / PlannersMonths);

        var mean = HorizonMonths * perMonth;
        return CountDistribution.Of(mean, mean * dispersion);
    }
}
