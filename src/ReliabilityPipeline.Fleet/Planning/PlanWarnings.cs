using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>What a purchase plan had to leave out or assume.</summary>
public static class PlanWarnings
{
    /// <summary>A sentence stays readable with this many names in it.</summary>
    private const int NamesShown = 5;

    /// <summary>Such as "a, b, c, d, e and 3 more".</summary>
    public static string Listing(IReadOnlyList<string> names)
    {
        var shown = string.Join(", ", names.Take(NamesShown));
        return names.Count > NamesShown ? $"{shown} and {names.Count - NamesShown:#,0} more" : shown;
    }

    internal static IEnumerable<string> Of(IReadOnlyList<PartPosition> parts)
    {
        string? About(string what, Func<PartPosition, bool> applies)
        {
            var names = parts.Where(applies).Select(part => part.Component).ToList();
            return names.Count == 0 ? null : $"{what}: {Listing(names)}.";
        }

        var foreign = parts.Where(part => part.ExchangeRate is null).Select(part => part.Terms.Currency).Distinct();
        var ownCurrency = parts.Select(part => part.StoreCurrency).FirstOrDefault() ?? "the other parts' currency";
        string?[] warnings =
        [
            About("Left out for want of a forecast", part => part.Sites.Count == 0),
            About("Ordered to their levels, and in no cost, for want of a unitCost", part =>
                part.Sites.Count > 0 && part.UnitCost is null
            ),
            .. foreign.Select(currency =>
                About(
                    $"Ordered to their levels, and in no cost, for want of an exchange-rate record from {currency} to {ownCurrency}",
                    part => part.UnitCost is not null && part.Price is null && part.Terms.Currency == currency
                )
            ),
            About(
                "Stocked at a place that uses none, which is emptied for the depots unless depot records name it as their suppliedBy",
                part =>
                    !part.HasEchelons
                    && part.Sites.Count > 1
                    && part.Sites.Any(site => site is { Depot: not null, DemandPerDay: 0, Stock: > 0 })
            ),
            About("Taken to have no stock where there is no count", part =>
                part.Sites.Any(site => site is { OnHand: null, DemandPerDay: > 0 })
            ),
            About("Past their last order date, and not ordered", part => !part.CanBeOrdered),
            About(
                "A last-time buy covers only three years without every vehicle's retiredAt or the contract's years",
                part => part.RestOfLife?.EndsBy == EndOfLife.Assumed
            ),
        ];
        return warnings.OfType<string>();
    }
}
