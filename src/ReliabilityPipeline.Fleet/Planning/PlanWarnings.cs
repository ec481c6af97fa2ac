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

        string?[] warnings =
        [
            About("Left out for want of a forecast", part => part.Sites.Count == 0),
            About("Left out of the cost, the fill rate and availability for want of a unitCost", part =>
                part.Sites.Count > 0 && part.Price is null
            ),
            About("Taken to have no stock where there is no count", part =>
                part.Sites.Any(site => site.OnHand is null)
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
