using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>What an aim would save: the value of every part's level, and of the cheapest levels that serve as well.</summary>
public sealed record AimSaving(PlanAim Aim, double AtServiceLevels, double WithAim);

/// <summary>Turns the store's aim into a level for each part, which that part's action then follows.</summary>
public static class StoreAim
{
    /// <summary>The aim that is offered leaves at least this much wanting, as no page shows a finer share.</summary>
    private const double LeastShortfall = 1e-5;

    /// <summary>By component. A budget is lessened by what this round of ordering has spent.</summary>
    public static Dictionary<string, AimedLevels> LevelsFor(AimRecord record, IReadOnlyList<PartPosition> parts)
    {
        var spent = parts.Sum(part => part.OrderedThisRound * part.Price ?? 0);
        var budget = record.Budget is { } whole ? Math.Max(0, whole - spent) : (double?)null;
        try
        {
            var decisions = new Planner(parts).Decide(
                new PlanAim(budget, record.FillRate, record.Availability),
                warnings: []
            );
            return decisions.ToDictionary(decision => decision.Part.Component, LevelsOf);
        }
        catch (InvalidInputException unreachable)
        {
            return parts
                .Where(part => part.Sites.Count > 0)
                .ToDictionary(part => part.Component, _ => new AimedLevels([], unreachable.Message));
        }
    }

    /// <summary>By availability where vehicles run, and else by the fill rate. Null if no aim would save anything.</summary>
    public static AimSaving? Saving(IEnumerable<PartPosition> parts)
    {
        // Empty shelves make the orders equal to the levels.
        static Site Emptied(Site site) => site with { OnHand = 0, OnOrder = 0, Borrowed = 0, Aimed = null };

        var stocked = parts.Where(part => part is { Sites.Count: > 0, CanBeOrdered: true, IsLastTimeBuy: false });
        var options = stocked
            .Select(part => new PartOptions(part with { Sites = [.. part.Sites.Select(Emptied)] }))
            .ToList();
        var optimiser = new Optimiser(options);
        var atLevels = optimiser.OutcomeOf(options.ConvertAll(part => part.AtLevels));
        if (atLevels.Cost == 0 || (atLevels.Availability ?? atLevels.FillRate) is not { } served)
        {
            return null;
        }

        // The shortfall is cut to two digits, so that the aim is easy to read and serves no worse.
        var shortfall = Math.Max(LeastShortfall, 1 - served);
        var digit = Math.Pow(10, Math.Floor(Math.Log10(shortfall)) - 1);
        var share = Math.Max(LeastShortfall, Math.Round(1 - Math.Floor(shortfall / digit) * digit, digits: 6));
        var aim = atLevels.Availability is null ? new PlanAim(FillRate: share) : new PlanAim(Availability: share);
        try
        {
            var withAim = optimiser.OutcomeOf(
                optimiser.Decide(aim, warnings: []).ConvertAll(decision => decision.Order)
            );
            return withAim.Cost < atLevels.Cost ? new AimSaving(aim, atLevels.Cost, withAim.Cost) : null;
        }
        catch (InvalidInputException)
        {
            // Packs and minimums can carry the levels past all that a plan finds worth ordering.
            return null;
        }
    }

    /// <summary>Where nothing is ordered, the aim asks for no more than is there, and none is to be held above its level.</summary>
    private static AimedLevels LevelsOf(Decision decision)
    {
        if (decision.Basis != OrderBasis.Aim)
        {
            return new AimedLevels([]);
        }

        var order = decision.Order;
        return new AimedLevels([
            .. decision.Part.Sites.Zip(order.Stock, (site, stock) =>
                new AimedLevel(site.Depot, order.Quantity > 0 ? stock : Math.Min(stock, site.Level))
            ),
        ]);
    }
}
