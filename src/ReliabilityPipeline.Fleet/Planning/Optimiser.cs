using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>Weighs the parts against each other for an aim.</summary>
/// <remarks>
/// A part with no price cannot be weighed, and one with an override is not to be. Those stay at their levels, and
/// their service and cost count toward the aim.
/// </remarks>
internal sealed class Optimiser
{
    /// <summary>Enough for a smooth line.</summary>
    private const int CurvePoints = 60;

    /// <summary>The curve runs at least until this share of today's loss is left.</summary>
    private const double CurveLossLeft = 0.1;

    private readonly IReadOnlyList<PartOptions> _all;
    private readonly List<PartOptions> _weighed;
    private readonly double _demandPerDay;
    private readonly int _vehicles;

    /// <param name="parts">Each has a forecast.</param>
    public Optimiser(IReadOnlyList<PartOptions> parts)
    {
        _all = parts;
        _weighed = [.. parts.Where(IsWeighed)];
        _demandPerDay = parts.Sum(part => part.Part.Sites.Sum(site => site.DemandPerDay));
        _vehicles = parts.Select(part => part.Part.VehiclesInService).DefaultIfEmpty().Max();
    }

    private List<PartOption> Fixed => field ??= [.. _all.Where(part => !IsWeighed(part)).Select(part => part.AtLevels)];

    /// <summary>A decision for each part, in their order.</summary>
    /// <exception cref="InvalidInputException">The target cannot be reached.</exception>
    public List<Decision> Decide(PlanAim aim, ICollection<string> warnings)
    {
        var chosen = Choose(aim, warnings).ToDictionary(order => order.Part.Component);
        return
        [
            .. _all.Select(part =>
                chosen.TryGetValue(part.Part.Component, out var order)
                    ? new Decision(part, order, OrderBasis.Aim)
                    : new Decision(part, part.AtLevels, OrderBasis.Levels)
            ),
        ];
    }

    public PlanOutcome OutcomeOf(IEnumerable<PartOption> orders) => OutcomeOf(CostOf(orders), ServiceOf(orders));

    /// <summary>The best service for each cost, at least as far as <paramref name="reach"/>.</summary>
    public List<PlanOutcome> Curve(PlanAim aim, double reach)
    {
        var frontier = FrontierOf(_weighed.ConvertAll(part => part.Orders), aim);
        var cost = CostOf(Fixed);
        var service = ServiceOf(frontier.Orders.Select(orders => orders[0]).Concat(Fixed));
        var lossAtEnd = CurveLossLeft * frontier.LossOf(service);

        List<PlanOutcome> points = [OutcomeOf(cost, service)];
        foreach (var upgrade in frontier.Analysis.Upgrades)
        {
            if (cost >= reach && frontier.LossOf(service - ServiceOfFixed) <= lossAtEnd)
            {
                break;
            }

            var orders = frontier.Orders[upgrade.Part];
            cost += upgrade.Cost;
            service += orders[upgrade.To].Service - orders[upgrade.From].Service;
            points.Add(OutcomeOf(cost, service));
        }

        // The last point in each stretch of cost stands for it.
        var stretch = Math.Max(cost, double.Epsilon) / CurvePoints;
        var thinned = points.Skip(1).GroupBy(point => Math.Ceiling(point.Cost / stretch)).Select(near => near.Last());
        return _all.Any(part => part.Part.Price is not null) ? [points[0], .. thinned] : [];
    }

    private Service ServiceOfFixed => _serviceOfFixed ??= ServiceOf(Fixed);

    private Service? _serviceOfFixed;

    private static bool IsWeighed(PartOptions part) => part.Part is { Price: not null, Overrides.Count: 0 };

    private static double CostOf(IEnumerable<PartOption> orders) =>
        orders.Sum(order => order.Quantity * order.Part.Price ?? 0);

    private static Service ServiceOf(IEnumerable<PartOption> orders) =>
        orders.Aggregate(default(Service), (sum, order) => sum + order.Service);

    /// <summary>
    /// A target may not trade away a last-time buy, which does little for the coming period. Nor may a fill rate leave
    /// out spares that are owed: it does not count waiting, and would keep vehicles waiting for a dear part for ever.
    /// </summary>
    private static List<PartOption> OrdersForTarget(PartOptions part, PlanAim aim)
    {
        if (part.Part.IsLastTimeBuy)
        {
            return [part.AtLevels];
        }

        var firstSettled = part.Orders.FindIndex(order => order.SettlesWhatIsOwed);
        return aim.FillRate is null ? part.Orders : part.Orders[Math.Max(0, firstSettled)..];
    }

    private static List<PartOption> Picked(List<List<PartOption>> orders, int[] chosen) =>
        [.. orders.Zip(chosen, (ofPart, choice) => ofPart[choice])];

    private static List<Choice[]> Choices(List<List<PartOption>> orders, Func<PartOption, double> lossOf) =>
        orders.ConvertAll(ofPart => ofPart.Select(order => new Choice(order.Cost, lossOf(order))).ToArray());

    /// <summary>For the parts that are weighed.</summary>
    private List<PartOption> Choose(PlanAim aim, ICollection<string> warnings)
    {
        if (aim.HasTarget)
        {
            var cheapest = Reaching(aim);
            var cost = CostOf(cheapest.Concat(Fixed));
            if (aim.Budget is null || cost <= aim.Budget)
            {
                return cheapest;
            }

            warnings.Add($"The target would cost {cost:#,0.##}, so this plan has the fewest shortages for the budget.");
        }

        var left = aim.Budget!.Value - CostOf(Fixed);
        if (left < 0)
        {
            warnings.Add($"The planners' overrides alone cost {CostOf(Fixed):#,0.##}, which is more than the budget.");
        }

        var orders = _weighed.ConvertAll(part => part.Orders);
        var choices = Choices(orders, order => order.Part.Criticality * order.Service.Shortages);
        return Picked(orders, MarginalAnalysis.WithinBudget(choices, Math.Max(0, left)));
    }

    private Frontier FrontierOf(List<List<PartOption>> orders, PlanAim aim)
    {
        Func<Service, double> lossOf =
            aim.FillRate is not null || _vehicles == 0
                ? service => service.UnfilledPerDay
                : service => service.Stoppages;
        return new Frontier(orders, lossOf, new MarginalAnalysis(Choices(orders, order => lossOf(order.Service))));
    }

    private List<PartOption> Reaching(PlanAim aim)
    {
        InvalidInputException.ThrowUnless(
            _all.Any(part => part.Part.Price is not null),
            "a target needs parts that have a forecast and a unitCost"
        );
        InvalidInputException.ThrowUnless(
            aim.Availability is null || _vehicles > 0,
            "availability needs vehicles in service; give a target for the fill rate"
        );

        var frontier = FrontierOf(_weighed.ConvertAll(part => OrdersForTarget(part, aim)), aim);
        var fixedLoss = frontier.LossOf(ServiceOfFixed);
        var allowedLoss = aim.FillRate is { } fillRate
            ? (1 - fillRate) * _demandPerDay
            : -Math.Log(aim.Availability!.Value) * _vehicles;
        if (frontier.Analysis.Reaching(allowedLoss - fixedLoss) is { } chosen)
        {
            return Picked(frontier.Orders, chosen);
        }

        var leastLoss = frontier.Analysis.LeastLoss + fixedLoss;
        var most = aim.FillRate is null ? Availability(leastLoss) : FillRate(leastLoss);
        var held = Fixed.Count > 0 ? ", as parts with no price or with an override stay at their levels" : "";
        throw new InvalidInputException(
            $"the target is out of reach: all that is worth ordering gives {most:0.###%}{held}"
        );
    }

    private PlanOutcome OutcomeOf(double cost, Service service) =>
        new(cost, Math.Max(0, service.Shortages), FillRate(service.UnfilledPerDay), Availability(service.Stoppages));

    private double? FillRate(double unfilledPerDay) =>
        _demandPerDay > 0 ? Math.Clamp(1 - unfilledPerDay / _demandPerDay, 0, 1) : null;

    /// <summary>Missing spares fall on vehicles at random, and this is the share that none falls on.</summary>
    private double? Availability(double stoppages) =>
        _vehicles > 0 ? Math.Exp(-Math.Max(0, stoppages) / _vehicles) : null;

    /// <summary>The orders to choose among, ranked by the loss that the aim limits.</summary>
    private sealed record Frontier(
        List<List<PartOption>> Orders,
        Func<Service, double> LossOf,
        MarginalAnalysis Analysis
    );
}
