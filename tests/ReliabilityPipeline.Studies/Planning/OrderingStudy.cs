using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Studies.Planning;

/// <summary>Four years of monthly ordering: whether the predicted fill rate and availability come true.</summary>
internal static class OrderingStudy
{
    private const int KnownParts = 60;
    private const int LearntParts = 16;

    /// <summary>Fleets with known rates need no forecasts, so there can be this many times more of them.</summary>
    private const int KnownForEachLearnt = 5;

    private static readonly Dictionary<string, Func<Planner, PlanAim>> Aims = new()
    {
        ["95% of everything"] = _ => new PlanAim(),
        ["The same availability"] = planner => new PlanAim(
            Availability: planner.Plan(new PlanAim()).Planned.Availability
        ),
        ["Availability 97%"] = _ => new PlanAim(Availability: 0.97),
        ["Availability 90%"] = _ => new PlanAim(Availability: 0.9),
        ["Fill rate 98%"] = _ => new PlanAim(FillRate: 0.98),
        ["Fill rate 90%"] = _ => new PlanAim(FillRate: 0.9),
    };

    public static void Run(int fleets)
    {
        var known = Measure.Repeat(KnownForEachLearnt * fleets, "known", random =>
            OrderingWorld.Known(KnownParts, random)
        );
        Report("Known rates", known, restsWhileWaiting: false);
        Report("Known rates, and a waiting vehicle has no failures", known, restsWhileWaiting: true);

        var learnt = Measure.Repeat(fleets, "learnt", random => OrderingWorld.Learnt(LearntParts, random));
        Report("Forecast from claims", learnt, restsWhileWaiting: false);

        var added = learnt.Sum(world => world.PositionSeconds) / learnt.Sum(world => world.ForecastSeconds);
        Console.WriteLine(
            $"\nWorking out what the planner needs adds {added:0.0%} to the time of a forecast without its outlook."
        );
    }

    private static void Report(string setting, OrderingWorld[] worlds, bool restsWhileWaiting)
    {
        Markdown.Header(setting, "Fill rate predicted", "Seen", "Availability predicted", "Seen", "Value on the shelf");
        foreach (var (name, aimOf) in Aims)
        {
            var results = Array.ConvertAll(worlds, world => new OrderingRun(world, aimOf, restsWhileWaiting).Run());
            Markdown.Row(
                name,
                $"{results.Average(result => result.PredictedFillRate):0.0%}",
                $"{results.Average(result => result.FillRate):0.0%}",
                $"{results.Average(result => result.PredictedAvailability):0.00%}",
                $"{results.Average(result => result.Availability):0.00%}",
                $"{results.Average(result => result.ShelfValue):N0}"
            );
        }
    }
}
