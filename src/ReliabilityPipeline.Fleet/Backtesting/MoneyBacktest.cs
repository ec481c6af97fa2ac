using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Fleet.Supplies;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Backtesting;

/// <summary>How one policy fared on the past demand.</summary>
/// <param name="Policy"><c>relpipe</c>, <c>service-levels</c> where there is an aim, or <c>current</c>.</param>
/// <param name="StockValue">On the shelf, on an average day.</param>
/// <param name="FillRate">The share of the spares asked for that were there; null without demand.</param>
/// <param name="MetInFull">The share of a part's days with demand on which all of it was met.</param>
public sealed record PolicyResult(string Policy, double StockValue, double? FillRate, double? MetInFull, int Orders);

/// <summary>A store's history under each policy.</summary>
/// <param name="Parts">Those that were replayed, of <paramref name="EligibleParts"/>.</param>
public sealed record MoneyReport(
    DateTime From,
    DateTime Until,
    int Parts,
    int EligibleParts,
    PlanAim Aim,
    string? Currency,
    IReadOnlyList<PolicyResult> Policies
);

/// <summary>
/// Runs the recorded demand through one store, under our plans and under the user's present minimum and maximum.
/// </summary>
/// <remarks>
/// Each plan is made from what was known on its day. Every policy opens with the stock that it asks for, and a part is
/// scored from its first lead time on, when that gift is used up. Repairs, depots and last order dates are left out.
/// </remarks>
public sealed class MoneyBacktest(
    IReadOnlyCollection<FieldRecord> records,
    DateTime now,
    HistoryOptions historyOptions,
    RunSettings settings
)
{
    public const string Ours = "relpipe";
    public const string AtServiceLevels = "service-levels";
    public const string Current = "current";

    /// <summary>Each review is a forecast of every part, so this bounds the work.</summary>
    private const int MostReviews = 24;

    /// <summary>Far enough for a forecast to tell its lumps from its doubt.</summary>
    private const double OutlookDays = 3 * Days.PerMonth;

    private readonly List<FieldRecord> _inForce = RecordVersion.InForce(records, []);

    public FleetSnapshot Fleet => field ??= FleetSnapshot.Of(_inForce, now, historyOptions);

    /// <summary>The one component to replay; all that have a price when null.</summary>
    public string? Only { get; init; }

    /// <summary>Whether any part has a price, and a minimum or a maximum to compare with.</summary>
    public bool HasCurrentPolicy => Priced.Any(HasLimits);

    private IEnumerable<ComponentRecord> Priced =>
        Fleet.Components.Values.Where(part => PriceOf(part) > 0 && Fleet.SuccessorOf(part.Component) is null);

    /// <param name="from">By default the later half of the history.</param>
    /// <param name="mostParts">Of more, an even sample is taken.</param>
    /// <exception cref="InvalidInputException">No part has a price, or the history is too short.</exception>
    public MoneyReport Run(
        DateTime? from = null,
        int mostParts = int.MaxValue,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var eligible = Priced.Where(part => (Only ?? part.Component) == part.Component).ToList();
        var compares = eligible.Exists(HasLimits);
        eligible.RemoveAll(part => compares && !HasLimits(part));
        InvalidInputException.ThrowUnless(eligible.Count > 0, "a back-test in money needs parts that have a unitCost");

        var every = (int)Math.Ceiling((double)eligible.Count / mostParts);
        var step = (int)
            Math.Max(1, eligible.GroupBy(part => Math.Round(part.ReviewDays)).MaxBy(parts => parts.Count())!.Key);
        var parts = eligible
            .Where((_, index) => index % every == 0)
            .Select(part => part with { ReviewDays = step, Repairable = null, LastOrderAt = null })
            .ToList();
        var demands = parts.ConvertAll(DailyDemand);

        var end = (int)Math.Min(Fleet.AsOfDay, parts.Min(part => PartCoverage.Of(Fleet, part).Demand.End.Day)) + 1;
        var firstDemand = demands.SelectMany(demand => demand.Keys).DefaultIfEmpty(end).Min();
        var earliest = from is { } given ? Math.Max(Days.Of(given), firstDemand + 1) : (firstDemand + end) / 2.0;
        var reviews = Math.Min(MostReviews, (int)((end - earliest) / step));
        var start = end - reviews * step;
        InvalidInputException.ThrowUnless(
            parts.Exists(part => start + part.LeadTimeDays < end),
            "the history is too short to replay in money: its later half must be longer than a lead time"
        );

        // A budget is for the whole catalogue, so a sample of it gets its share.
        var aim = new PlanAim(
            Fleet.Supply.Aim?.Budget * parts.Count / Priced.Count(),
            Fleet.Supply.Aim?.FillRate,
            Fleet.Supply.Aim?.Availability
        );
        string?[] names = [Ours, aim.IsSet ? AtServiceLevels : null, compares ? Current : null];
        var policies = names
            .OfType<string>()
            .ToDictionary(
                name => name,
                _ =>
                    parts.ConvertAll(part => new SimulatedShelf(
                        part,
                        PriceOf(part),
                        start + (int)Math.Ceiling(part.LeadTimeDays)
                    ))
            );

        for (var day = start; day < end; day++)
        {
            var isReview = (day - start) % step == 0;
            var positions = isReview ? PositionsOn(day, parts, cancellation) : null;
            progress?.Report(new FitProgress("replaying", (day - start) / step + 1, reviews));
            foreach (var (name, shelves) in policies)
            {
                var orders =
                    name == Current
                        ? shelves.ConvertAll(UpToMaximum)
                        : PlanFor(shelves, positions, name == Ours ? aim : new PlanAim(), opens: day == start);
                foreach (var (shelf, quantity, demand) in shelves.Zip(orders, demands))
                {
                    shelf.OnHand += day == start ? quantity : 0;
                    shelf.Order(day, day == start ? 0 : quantity);
                    shelf.Live(day, demand.GetValueOrDefault(day));
                }
            }
        }

        return new MoneyReport(
            Days.ToTime(start),
            Days.ToTime(end - 1),
            parts.Count,
            eligible.Count,
            aim,
            Fleet.Supply.Currency,
            [.. policies.Select(policy => ResultOf(policy.Key, policy.Value))]
        );
    }

    private static bool HasLimits(ComponentRecord part) => (part.CurrentMin ?? part.CurrentMax) is not null;

    /// <summary>The present policy looks at its stock every day, as a stock system does.</summary>
    private static double UpToMaximum(SimulatedShelf shelf)
    {
        var least = shelf.Terms.CurrentMin ?? shelf.Terms.CurrentMax!.Value;
        var most = Math.Max(least, shelf.Terms.CurrentMax ?? least);
        var held = shelf.OnHand + shelf.OnOrder;
        var isDue = held < least || (held <= 0 && most > 0);
        return isDue
            ? new PartPosition { Terms = shelf.Terms, Sites = [] }.Orderable((long)Math.Ceiling(most - held))
            : 0;
    }

    /// <param name="positions">Null between reviews.</param>
    /// <param name="opens">The opening stock is not paid from a budget.</param>
    private static List<double> PlanFor(
        List<SimulatedShelf> shelves,
        PartPosition?[]? positions,
        PlanAim aim,
        bool opens
    )
    {
        static PartPosition? WithStock(PartPosition? part, SimulatedShelf shelf) =>
            part is not { Sites: [var site] }
                ? null
                : part with
                {
                    Sites = [site with { OnHand = (int)Math.Floor(shelf.OnHand), OnOrder = (int)shelf.OnOrder }],
                };

        var parts = (positions ?? []).Zip(shelves, WithStock).OfType<PartPosition>().ToList();
        var decisions =
            parts.Count == 0 ? [] : new Planner(parts).Decide(opens ? aim with { Budget = null } : aim, warnings: []);
        var orders = decisions.ToDictionary(
            decision => decision.Part.Component,
            decision => (double)decision.Order.Quantity
        );
        return shelves.ConvertAll(shelf => orders.GetValueOrDefault(shelf.Terms.Component));
    }

    private static PolicyResult ResultOf(string policy, List<SimulatedShelf> shelves)
    {
        var demands = shelves.Sum(shelf => shelf.Demands);
        return new PolicyResult(
            policy,
            shelves.Sum(shelf => shelf.MeanValue),
            demands == 0 ? null : shelves.Sum(shelf => shelf.Met) / shelves.Sum(shelf => shelf.Asked),
            demands == 0 ? null : (double)shelves.Sum(shelf => shelf.MetInFull) / demands,
            shelves.Sum(shelf => shelf.Orders)
        );
    }

    private double PriceOf(ComponentRecord part) => part.UnitCost * Fleet.Supply.WorthOf(part.Currency) ?? 0;

    private Dictionary<int, double> DailyDemand(ComponentRecord part) =>
        Withdrawal
            .Of(ComponentHistory.Pooled(Fleet, part))
            .GroupBy(taken => (int)taken.Day)
            .ToDictionary(day => day.Key, day => day.Sum(taken => taken.Quantity));

    /// <summary>From the records up to the end of the day before. Null for a part that had no forecast then.</summary>
    private PartPosition?[] PositionsOn(int day, List<ComponentRecord> parts, CancellationToken cancellation)
    {
        var date = Days.ToTime(day).AddSeconds(-1);
        var known = Backtest
            .KnownAt(_inForce, date)
            .Append(new CompleteRecord { Id = nameof(MoneyBacktest), Until = date });
        var fleet = FleetSnapshot.Of(known, date, historyOptions, asOf: date);

        PartPosition? PositionOf(ComponentRecord part)
        {
            try
            {
                var run = new ComponentRun(fleet, part, settings.WithoutDiagnostics(), cancellation);
                var advice = run.Advise(
                    ForecastOptions.For(run.History) with
                    {
                        OutlookDays = OutlookDays,
                    },
                    Assumptions.None
                );
                return advice.Answer.Position is { } position
                    ? position with
                    {
                        ExchangeRate = Fleet.Supply.WorthOf(part.Currency),
                    }
                    : null;
            }
            catch (InvalidInputException)
            {
                return null;
            }
        }

        return Workers.Map(parts.Count, index => PositionOf(parts[index]), cancellation);
    }
}
