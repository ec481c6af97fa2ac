using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>What a claim for one part costs today, on average.</summary>
/// <param name="Parts">Null, as is <paramref name="Labour"/>, where nothing says how the cost divides.</param>
/// <param name="FromClaims">The claims that it rests on; 0 for the catalogue's prices.</param>
public sealed record ClaimPrice(double Mean, double? Parts, double? Labour, int FromClaims)
{
    /// <summary>Prices move, so only the last year's claims count, unless they are fewer than this.</summary>
    private const int FewestClaims = 30;

    /// <summary>Until claims show otherwise, one's cost strays by about this share of the mean.</summary>
    private const double UsualVariation = 0.5;

    /// <summary>Of one claim's cost about the mean.</summary>
    internal double Variance { get; private init; }

    /// <summary>About the mean itself, as a coefficient of variation.</summary>
    internal double Doubt => FromClaims == 0 || Mean == 0 ? 0 : Math.Sqrt(Variance / FromClaims) / Mean;

    /// <summary>Null if no claim gives a cost.</summary>
    /// <param name="claims">Oldest first.</param>
    internal static ClaimPrice? Of(IEnumerable<PlacedClaim> claims)
    {
        var priced = claims.Where(claim => claim.Cost is not null).ToList();
        if (priced.Count == 0)
        {
            return null;
        }

        var inLastYear = priced.Count(claim => claim.Day > priced[^1].Day - Days.PerYear);
        var recent = priced.TakeLast(Math.Max(FewestClaims, inLastYear)).ToList();
        var mean = recent.Average(claim => claim.Cost!.Value);
        var squares = recent.Sum(claim => Math.Pow(claim.Cost!.Value - mean, 2));

        var split = recent.FindAll(claim => claim.PartsCost is not null);
        var costOfSplit = split.Sum(claim => claim.Cost!.Value);
        double? ShareOfMean(Func<PlacedClaim, double?> amount) =>
            costOfSplit > 0 ? mean * split.Sum(amount) / costOfSplit : null;

        return new ClaimPrice(
            mean,
            ShareOfMean(claim => claim.PartsCost),
            ShareOfMean(claim => claim.LabourCost),
            recent.Count
        )
        {
            Variance = (squares + Math.Pow(UsualVariation * mean, 2)) / recent.Count,
        };
    }

    /// <summary>Null without a price, or without a rate for its currency.</summary>
    internal static ClaimPrice? InCatalogue(ComponentHistory history)
    {
        var part = history.Component;
        if ((part.UnitCost ?? part.LabourCost) is null || history.Fleet.Supply.WorthOf(part.Currency) is not { } worth)
        {
            return null;
        }

        var (parts, labour) = (worth * (part.UnitCost ?? 0), worth * (part.LabourCost ?? 0));
        return new ClaimPrice(parts + labour, parts, labour, FromClaims: 0);
    }
}
