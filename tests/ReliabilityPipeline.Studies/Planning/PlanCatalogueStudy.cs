using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Planning;

/// <summary>A long-tailed catalogue at three depots: the money that a plan saves, and the time that it takes.</summary>
internal static class PlanCatalogueStudy
{
    private const int Vehicles = 5000;
    private const double MeanOfTheCommonest = 1500;

    /// <summary>The doubt about each rate, as a coefficient of variation.</summary>
    private const double Doubt = 0.3;

    private static readonly double[] DepotShares = [0.5, 0.3, 0.2];

    public static async Task RunAsync(int parts)
    {
        var random = new SeededRandom(1);
        var stocked = Enumerable.Range(1, parts).Select(rank => Draw(rank, random)).ToList();
        var empty = stocked.ConvertAll(part =>
            part with
            {
                Sites = [.. part.Sites.Select(site => site with { OnHand = 0 })],
            }
        );

        Markdown.Header("Start", "95% of everything", "Availability", "The plan for that availability", "Saved");
        ReportSaving("Empty shelves", empty);
        ReportSaving("Some stock", stocked);

        await ReportTimesAsync(stocked);
    }

    /// <summary>Demand follows Zipf's law, and a depot holds from nothing to twice its expected demand.</summary>
    private static PartPosition Draw(int rank, SeededRandom random)
    {
        var terms = PoissonPart.Draw($"part-{rank}", random).Terms with { Criticality = null };
        var sites = new List<Site>();
        foreach (var (depot, share) in DepotShares.Index())
        {
            var mean = share * MeanOfTheCommonest / rank;
            var site = Site.Of(terms, CountDistribution.Of(mean, mean + Math.Pow(Doubt * mean, 2)));
            sites.Add(site with { Depot = $"depot-{depot}", OnHand = random.Next(2 + (int)(2 * mean)) });
        }

        return new PartPosition
        {
            Terms = terms,
            VehiclesInService = Vehicles,
            Sites = sites,
        };
    }

    private static void ReportSaving(string start, List<PartPosition> parts)
    {
        var planner = new Planner(parts);
        var usual = planner.Plan(new PlanAim()).Planned;
        var planned = planner.Plan(new PlanAim(Availability: usual.Availability)).Planned;
        Markdown.Row(
            start,
            $"{usual.Cost:N0}",
            $"{usual.Availability:0.00%}",
            $"{planned.Cost:N0}",
            $"{1 - planned.Cost / usual.Cost:0.0%}"
        );
    }

    /// <summary>As the route answers: from reading the store to the plan's JSON.</summary>
    private static async Task ReportTimesAsync(List<PartPosition> parts)
    {
        using var scratch = new Scratch();
        using var store = new Store(SqlDialect.Sqlite(scratch["data"]), TimeProvider.System);
        await store.MigrateAsync(CancellationToken.None);
        await using (var db = store.Open())
        {
            db.Results.AddRange(parts.Select(Stored));
            await db.SaveChangesAsync();
        }

        var reader = new PlanReader(store);
        var usual = (await reader.PlanAsync(PlanRequest.Of(new PlanAim(), edits: null), CancellationToken.None)).Plan;
        var aims = new Dictionary<string, PlanAim>
        {
            ["Service levels"] = new(),
            ["A budget of half their cost"] = new(usual.Planned.Cost / 2),
            ["A budget of 1,000"] = new(1000),
            ["Availability 98%"] = new(Availability: 0.98),
            ["Fill rate 95%"] = new(FillRate: 0.95),
        };

        Markdown.Header($"Aim, for {parts.Count:N0} parts", "Seconds");
        foreach (var (name, aim) in aims)
        {
            var seconds = Measure.Seconds(() =>
                PipelineJson.Write(
                    reader
                        .PlanAsync(PlanRequest.Of(aim, edits: null), CancellationToken.None)
                        .GetAwaiter()
                        .GetResult()
                        .Plan
                )
            );
            Markdown.Row(name, $"{seconds:0.00}");
        }
    }

    private static StoredResult Stored(PartPosition part) =>
        new()
        {
            Kind = ResultKinds.Position,
            Subject = part.Terms.Component,
            Version = 1,
            Fingerprint = "",
            Summary = "null",
            Document = "null",
            Workings = PipelineJson.Write(part),
        };
}
