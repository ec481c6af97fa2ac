using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>Chooses the orders for all parts together.</summary>
/// <remarks>
/// Every component's position enters, and a plan leaves. Asked for no aim, it lists each part's decision in force and
/// decides nothing itself.
/// </remarks>
public sealed class Planner
{
    /// <summary>The curve runs this many times as far as the dearest plan that is marked on it.</summary>
    private const double CurveReach = 1.25;

    /// <summary>The limit on one order in record.schema.json.</summary>
    private const long LargestOrder = 1_000_000_000;

    private readonly List<PartPosition> _parts;
    private readonly List<PartOptions> _options;
    private readonly Optimiser _optimiser;

    public Planner(IEnumerable<PartPosition> parts)
    {
        _parts = [.. parts.OrderBy(part => part.Component, StringComparer.Ordinal)];
        _options = [.. _parts.Where(part => part.Sites.Count > 0).Select(part => new PartOptions(part))];
        _optimiser = new Optimiser(_options);
    }

    /// <summary>Null if none has been placed.</summary>
    public PlacedPlan? LastPlaced { get; init; }

    /// <param name="aim">With nothing set, the store's aim if it has one.</param>
    /// <param name="edits">By component, the quantities that the planner sets.</param>
    /// <exception cref="InvalidInputException">The aim or an edit makes no sense, or the target cannot be reached.</exception>
    public PurchasePlan Plan(PlanAim aim, IReadOnlyDictionary<string, long>? edits = null)
    {
        var warnings = new List<string>();
        var advised = Decide(aim, warnings);
        var decisions = Edited(advised, edits ?? new Dictionary<string, long>());
        var replaced = advised.Where((decision, index) => !ReferenceEquals(decision, decisions[index]));
        var lists = new PlanLists(
            decisions,
            replaced.ToDictionary(decision => decision.Part.Component, decision => decision.Order.Quantity)
        );

        var followed = aim.IsSet
            ? aim
            : advised.Find(decision => decision.Basis == OrderBasis.Aim)?.Part.StoreAim ?? aim;
        var planned = _optimiser.OutcomeOf(decisions.ConvertAll(decision => decision.Order));
        var atServiceLevels = _optimiser.OutcomeOf(_options.ConvertAll(part => part.AtLevels));
        var priced = _parts.FindAll(part => part.Sites.Count > 0 && part.Price is not null);
        var serviceLevels = priced.Select(part => part.Terms.ServiceLevel).Distinct().ToList();
        var asOf = _parts.Max(part => part.AsOf);

        return new PurchasePlan
        {
            Id = IdOf(advised),
            AsOf = asOf,
            Currency = _parts.Select(part => part.StoreCurrency).FirstOrDefault(),
            IsInForce = !aim.IsSet,
            Aim = followed,
            Planned = planned,
            Today = _optimiser.OutcomeOf(_options.ConvertAll(part => part.Today)),
            AtServiceLevels = atServiceLevels,
            ServiceLevel = serviceLevels is [var common] ? common : null,
            Items = lists.Items(),
            Suppliers = lists.Suppliers(),
            Transfers = lists.Transfers(),
            Unpriced = lists.Unpriced(),
            Struck = lists.Struck(),
            OnOrder = PlanLists.OnOrder(_parts),
            Changes = Changes(advised),
            Grounds = advised.ToDictionary(decision => decision.Part.Component, OrderGrounds.Of),
            AtRisk = lists.AtRisk(),
            LastTimeBuys = lists.LastTimeBuys(),
            Excess = lists.Excess(),
            Curve = _optimiser.Curve(followed, CurveReach * Math.Max(planned.Cost, atServiceLevels.Cost)),
            Contract = ContractCost.Of(priced),
            Warnings = [.. warnings, .. PlanWarnings.Of(_parts)],
        };
    }

    /// <summary>For each part with a forecast, in order of their names.</summary>
    internal List<Decision> Decide(PlanAim aim, ICollection<string> warnings)
    {
        aim.Validate();
        return aim.IsSet ? _optimiser.Decide(aim, warnings) : _options.ConvertAll(Decision.InForce);
    }

    private static List<Decision> Edited(List<Decision> advised, IReadOnlyDictionary<string, long> edits)
    {
        var decisions = advised.ToList();
        foreach (var (component, quantity) in edits)
        {
            var index = decisions.FindIndex(decision => decision.Part.Component == component);
            InvalidInputException.ThrowUnless(
                index >= 0,
                $"the plan has no part {Names.Quote(component)} with a forecast"
            );
            InvalidInputException.ThrowUnless(
                quantity is >= 0 and <= LargestOrder,
                $"the order of {Names.Quote(component)} must be from 0 to {LargestOrder:#,0}"
            );

            var (options, order, _) = decisions[index];
            if (quantity != order.Quantity)
            {
                decisions[index] = new Decision(options, options.Ordering(quantity), OrderBasis.Edit);
            }
        }

        return decisions;
    }

    /// <summary>Of what would be ordered and moved. The last plan is in it, so that no two placed plans share one.</summary>
    private string IdOf(List<Decision> advised)
    {
        var digest = new Digest().Add(LastPlaced?.Id);
        foreach (
            var decision in advised.Where(decision =>
                decision.Order.Quantity > 0 || decision.Shipments.Transfers.Count > 0
            )
        )
        {
            var terms = decision.Part.Terms;
            digest
                .Add(terms.Component)
                .Add(terms.Supplier)
                .Add(terms.UnitCost ?? 0)
                .AddAll<long>(decision.Shipments.Bought);
            decision.Shipments.Transfers.ForEach(transfer =>
                digest.Add(transfer.From).Add(transfer.To).Add(transfer.Quantity)
            );
        }

        return $"{(uint)digest.Value:x8}";
    }

    private List<OrderChange> Changes(List<Decision> advised)
    {
        var changes = new List<(OrderChange Change, double? Value)>();
        foreach (var decision in advised)
        {
            var before = LastPlaced?.Grounds.GetValueOrDefault(decision.Part.Component);
            if (before is not null && decision.Order.Quantity > 0 && before.Advised != decision.Order.Quantity)
            {
                changes.Add(
                    (
                        OrderChange.Of(before, decision),
                        Math.Abs(decision.Order.Quantity - before.Advised) * decision.Part.Price
                    )
                );
            }
        }

        return [.. changes.OrderByDescending(change => change.Value).Select(change => change.Change)];
    }
}
