using System.Diagnostics;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Planning;

/// <summary>A part that fails, so many days after the ordering starts.</summary>
internal readonly record struct Failure(double Day, int Part, int Vehicle, bool CanBeRepaired);

/// <summary>A fleet's failures over some years, and what the planner knows of each part at every review.</summary>
/// <param name="Failures">In order of time.</param>
internal sealed record OrderingWorld(List<ComponentRecord> Parts, List<Failure> Failures, List<PartPosition[]> Reviews)
{
    public const int Vehicles = 200;
    public const int ReviewDays = 30;
    public const int Days = 48 * ReviewDays;

    private const int HistoryDays = 1100;
    private static readonly DateTime Start = Dates.Utc(2020, 1, 1);
    private static readonly SelectionOptions Selection = new()
    {
        Candidates = [Families.Weibull],
        Bootstrap = 0,
        Diagnostics = false,
    };

    public double ForecastSeconds { get; private set; }

    public double PositionSeconds { get; private set; }

    /// <summary>Constant failure rates, which the planner is told.</summary>
    public static OrderingWorld Known(int parts, SeededRandom random)
    {
        var world = new OrderingWorld([], [], []);
        var positions = new PartPosition[parts];
        for (var part = 0; part < parts; part++)
        {
            var terms = DrawTerms(part, random);
            var scale = DrawScale(random);
            var mean = Vehicles * (terms.LeadTimeDays + ReviewDays) / scale;
            world.Add(terms, shape: 1, scale, random);
            positions[part] = new PoissonPart(terms, mean, OnHand: 0).Position(Vehicles);
        }

        world.Failures.Sort((first, second) => first.Day.CompareTo(second.Day));
        world.Reviews.AddRange(Enumerable.Repeat(positions, Days / ReviewDays));
        return world;
    }

    /// <summary>
    /// Weibull lives, forecast afresh at each review from the claims so far. Every fourth part is repairable.
    /// </summary>
    public static OrderingWorld Learnt(int parts, SeededRandom random)
    {
        var world = new OrderingWorld([], [], []);
        for (var part = 0; part < parts; part++)
        {
            var loop = part % 4 == 0 ? new RepairLoop(Share: 0.8, TurnaroundDays: 10 + random.Next(50)) : null;
            var shape = double.Lerp(1, 2.5, random.NextDouble());
            world.Add(DrawTerms(part, random) with { Repairable = loop }, shape, DrawScale(random), random);
        }

        world.Failures.Sort((first, second) => first.Day.CompareTo(second.Day));
        for (var day = 0; day < Days; day += ReviewDays)
        {
            var fleet = FleetSnapshot.Of(Make.Numbered(world.RecordsUntil(day)), now: Start.AddDays(day));
            world.Reviews.Add([.. world.Parts.Select(part => world.Forecast(fleet.PooledHistory(part.Component)!))]);
        }

        return world;
    }

    private static ComponentRecord DrawTerms(int part, SeededRandom random) =>
        PoissonPart.Draw($"part-{part}", random).Terms with
        {
            LeadTimeDays = 10 + random.Next(81),
            Criticality = null,
        };

    /// <summary>In days, from about one to fifteen years.</summary>
    private static double DrawScale(SeededRandom random) => 400 * Math.Pow(14, random.NextDouble());

    /// <summary>Deliveries are spread over the first two thirds of the history.</summary>
    private static double DeliveryDay(int vehicle) =>
        -HistoryDays + Math.Floor(2.0 / 3 * HistoryDays * vehicle / Vehicles);

    private void Add(ComponentRecord terms, double shape, double scale, SeededRandom random)
    {
        double Life() => scale * Math.Pow(random.NextExponential(), 1 / shape);

        for (var vehicle = 0; vehicle < Vehicles; vehicle++)
        {
            for (var day = DeliveryDay(vehicle) + Life(); day < Days; day += Life())
            {
                Failures.Add(new Failure(day, Parts.Count, vehicle, random.NextDouble() < terms.Repairable?.Share));
            }
        }

        Parts.Add(terms);
    }

    private IEnumerable<FieldRecord> RecordsUntil(int today)
    {
        static string At(double day) => $"{Start.AddDays(day):s}";

        var vehicles = Enumerable
            .Range(0, Vehicles)
            .Select(vehicle => Make.Vehicle($"{vehicle}", At(DeliveryDay(vehicle))));
        var claims = Failures
            .TakeWhile(failure => failure.Day < today)
            .Select(failure => Make.Claim($"{failure.Vehicle}", Parts[failure.Part].Component, At(failure.Day)));
        return [.. Parts, .. vehicles, .. claims, Make.Complete(At(today))];
    }

    private PartPosition Forecast(ComponentHistory history)
    {
        // The selection comes first, so that the clock has the forecast alone.
        var run = new ComponentRun(history, RunSettings.Default with { Selection = Selection });
        _ = run.Selection;

        var clock = Stopwatch.StartNew();
        var plan = run.Advise(hasOutlook: false);
        ForecastSeconds += clock.Elapsed.TotalSeconds;

        clock.Restart();
        var position = plan.Answer.Position!;
        PositionSeconds += clock.Elapsed.TotalSeconds;
        return position;
    }
}
