using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Studies.Planning;

/// <summary>
/// Places a plan's orders at every review of a world, and follows each spare and each waiting vehicle.
/// </summary>
/// <param name="aimOf">The aim at a review, given the planner of that day.</param>
/// <param name="restsWhileWaiting">Whether a vehicle that waits for a spare is spared other failures.</param>
internal sealed class OrderingRun(OrderingWorld world, Func<Planner, PlanAim> aimOf, bool restsWhileWaiting)
{
    /// <summary>The shelves start empty, and have recovered by then.</summary>
    private const int WarmUpDays = 180;

    /// <summary>A plan decides the service of about this much later: the mean lead time.</summary>
    private const int DelayDays = 60;

    private readonly PriorityQueue<Action, double> _events = new();
    private readonly int[] _onHand = new int[world.Parts.Count];
    private readonly int[] _onOrder = new int[world.Parts.Count];
    private readonly Queue<int>[] _waiting = [.. world.Parts.Select(_ => new Queue<int>())];
    private readonly int[] _missing = new int[OrderingWorld.Vehicles];

    private readonly List<PlanOutcome> _predicted = [];
    private readonly List<bool> _wasFilled = [];
    private readonly List<double> _dailyAvailability = [];
    private readonly List<double> _dailyValue = [];
    private double _now;

    public OrderingResult Run()
    {
        foreach (var (review, positions) in world.Reviews.Index())
        {
            _events.Enqueue(() => Review(positions), review * OrderingWorld.ReviewDays);
        }

        foreach (var failure in world.Failures.Where(failure => failure.Day >= 0))
        {
            _events.Enqueue(() => Fail(failure), failure.Day);
        }

        for (var day = WarmUpDays; day < OrderingWorld.Days; day++)
        {
            _events.Enqueue(Observe, day + 0.5);
        }

        while (_events.TryDequeue(out var happen, out _now))
        {
            happen();
        }

        return new OrderingResult(
            _predicted.Average(outcome => outcome.FillRate!.Value),
            _wasFilled.Share(wasFilled => wasFilled),
            _predicted.Average(outcome => outcome.Availability!.Value),
            _dailyAvailability.Average(),
            _dailyValue.Average()
        );
    }

    private void Review(PartPosition[] positions)
    {
        var planner = new Planner(positions.Select(WithStock));
        var plan = planner.Plan(aimOf(planner));
        if (_now + DelayDays is >= WarmUpDays and < OrderingWorld.Days)
        {
            _predicted.Add(plan.Planned);
        }

        foreach (var item in plan.Items)
        {
            var part = world.Parts.FindIndex(terms => terms.Component == item.Component);
            var quantity = (int)item.OrderQuantity;
            _onOrder[part] += quantity;
            _events.Enqueue(() => Deliver(part, quantity), _now + world.Parts[part].LeadTimeDays);
        }
    }

    private PartPosition WithStock(PartPosition position, int part)
    {
        var site = position.Sites[0] with { OnHand = _onHand[part] - _waiting[part].Count, OnOrder = _onOrder[part] };
        return position with { Sites = [site] };
    }

    private void Fail(Failure failure)
    {
        if (restsWhileWaiting && _missing[failure.Vehicle] > 0)
        {
            return;
        }

        if (_now >= WarmUpDays)
        {
            _wasFilled.Add(_onHand[failure.Part] > 0);
        }

        if (failure.CanBeRepaired)
        {
            var turnaround = world.Parts[failure.Part].Repairable!.TurnaroundDays;
            _events.Enqueue(() => Shelve(failure.Part, quantity: 1), _now + turnaround);
        }

        _missing[failure.Vehicle]++;
        _waiting[failure.Part].Enqueue(failure.Vehicle);
        Serve(failure.Part);
    }

    private void Deliver(int part, int quantity)
    {
        _onOrder[part] -= quantity;
        Shelve(part, quantity);
    }

    private void Shelve(int part, int quantity)
    {
        _onHand[part] += quantity;
        Serve(part);
    }

    private void Serve(int part)
    {
        while (_onHand[part] > 0 && _waiting[part].TryDequeue(out var vehicle))
        {
            _onHand[part]--;
            _missing[vehicle]--;
        }
    }

    private void Observe()
    {
        _dailyAvailability.Add(_missing.Share(missing => missing == 0));
        _dailyValue.Add(world.Parts.Zip(_onHand, (terms, onHand) => terms.UnitCost!.Value * onHand).Sum());
    }
}

/// <summary>What the plans predicted on average, and what then happened.</summary>
/// <param name="ShelfValue">The average value of the stock on hand.</param>
internal sealed record OrderingResult(
    double PredictedFillRate,
    double FillRate,
    double PredictedAvailability,
    double Availability,
    double ShelfValue
);
