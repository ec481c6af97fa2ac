using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>Chooses the orders for all parts together.</summary>
/// <remarks>
/// Each part's position and an aim enter, and a purchase plan leaves.
/// </remarks>
public sealed class Planner
{
    /// <summary>Enough for a smooth line.</summary>
    private const int CurvePoints = 60;

    /// <summary>The curve runs this many times as far as the dearest plan that is marked on it.</summary>
    private const double CurveReach = 1.25;

    /// <summary>And at least until this share of today's loss is left, where those plans cost little.</summary>
    private const double CurveLossLeft = 0.1;

    private readonly List<PartPosition> _parts;
    private readonly List<PartOptions> _priced;
    private readonly List<PartOptions> _unpriced;
    private readonly double _demandPerDay;
    private readonly int _vehicles;

    public Planner(IEnumerable<PartPosition> parts)
    {
        _parts = [.. parts.OrderBy(part => part.Component, StringComparer.Ordinal)];

        var options = _parts.Where(part => part.Sites.Count > 0).Select(PartOptions.Of).ToList();
        _priced = options.FindAll(part => part.Part.Price is not null);
        _unpriced = options.FindAll(part => part.Part.Price is null);
        _demandPerDay = _priced.Sum(part => part.Part.Sites.Sum(site => site.DemandPerDay));
        _vehicles = _priced.Select(part => part.Part.VehiclesInService).DefaultIfEmpty().Max();
    }

    /// <exception cref="InvalidInputException">The aim makes no sense, or its target cannot be reached.</exception>
    public PurchasePlan Plan(PlanAim aim)
    {
        aim.Validate();
        var warnings = new List<string>();
        var atLevels = _priced.ConvertAll(part => part.AtLevels);
        var chosen = Choose(aim, warnings);

        var isOptimised = chosen is not null;
        var decisions = _priced
            .Zip(chosen ?? atLevels, (part, order) => new Decision(part, order, isOptimised))
            .Concat(_unpriced.Select(part => new Decision(part, part.AtLevels, IsOptimised: false)));
        var lists = new PlanLists([.. decisions]);

        var planned = OutcomeOf(chosen ?? atLevels);
        var atServiceLevels = OutcomeOf(atLevels);
        var serviceLevels = _priced.Select(part => part.Part.Terms.ServiceLevel).Distinct().ToList();
        return new PurchasePlan
        {
            AsOf = _parts.Max(part => part.AsOf),
            Aim = aim,
            Planned = planned,
            Today = OutcomeOf(_priced.ConvertAll(part => part.Today)),
            AtServiceLevels = atServiceLevels,
            ServiceLevel = serviceLevels is [var common] ? common : null,
            Items = lists.Items(),
            Suppliers = lists.Suppliers(),
            Transfers = lists.Transfers(),
            Unpriced = lists.Unpriced(),
            AtRisk = lists.AtRisk(),
            LastTimeBuys = lists.LastTimeBuys(),
            Excess = lists.Excess(),
            Curve = Curve(aim, CurveReach * Math.Max(planned.Cost, atServiceLevels.Cost)),
            Contract = ContractCost.Of(_priced.ConvertAll(part => part.Part)),
            Warnings = [.. warnings, .. PlanWarnings.Of(_parts)],
        };
    }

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

    /// <summary>Null where every part is to be brought to its level.</summary>
    private List<PartOption>? Choose(PlanAim aim, List<string> warnings)
    {
        if (aim.HasTarget)
        {
            var cheapest = Reaching(aim);
            var cost = cheapest.Sum(order => order.Cost);
            if (aim.Budget is null || cost <= aim.Budget)
            {
                return cheapest;
            }

            warnings.Add($"The target would cost {cost:#,0.##}, so this plan has the fewest shortages for the budget.");
        }

        if (aim.Budget is not { } budget)
        {
            return null;
        }

        var orders = _priced.ConvertAll(part => part.Orders);
        var choices = Choices(orders, order => order.Part.Criticality * order.Service.Shortages);
        return Picked(orders, MarginalAnalysis.WithinBudget(choices, budget));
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
            _priced.Count > 0,
            "a target needs parts that have a forecast and a unitCost"
        );
        InvalidInputException.ThrowUnless(
            aim.Availability is null || _vehicles > 0,
            "availability needs vehicles in service; give a target for the fill rate"
        );

        var frontier = FrontierOf(_priced.ConvertAll(part => OrdersForTarget(part, aim)), aim);
        var allowedLoss = aim.FillRate is { } fillRate
            ? (1 - fillRate) * _demandPerDay
            : -Math.Log(aim.Availability!.Value) * _vehicles;
        if (frontier.Analysis.Reaching(allowedLoss) is { } chosen)
        {
            return Picked(frontier.Orders, chosen);
        }

        var leastLoss = frontier.Analysis.LeastLoss;
        var most = aim.FillRate is null ? Availability(leastLoss) : FillRate(leastLoss);
        throw new InvalidInputException($"the target is out of reach: all that is worth ordering gives {most:0.###%}");
    }

    private List<PlanOutcome> Curve(PlanAim aim, double reach)
    {
        var frontier = FrontierOf(_priced.ConvertAll(part => part.Orders), aim);
        double cost = 0;
        var service = frontier.Orders.Aggregate(default(Service), (sum, orders) => sum + orders[0].Service);
        var lossAtEnd = CurveLossLeft * frontier.LossOf(service);

        List<PlanOutcome> points = [OutcomeOf(cost, service)];
        foreach (var upgrade in frontier.Analysis.Upgrades)
        {
            if (cost >= reach && frontier.LossOf(service) <= lossAtEnd)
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
        return _priced.Count == 0 ? [] : [points[0], .. thinned];
    }

    private PlanOutcome OutcomeOf(List<PartOption> orders) =>
        OutcomeOf(
            orders.Sum(order => order.Cost),
            orders.Aggregate(default(Service), (sum, order) => sum + order.Service)
        );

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
