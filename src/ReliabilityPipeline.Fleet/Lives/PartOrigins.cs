using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>Tells which of a family's part numbers, and which version, each fitted part was.</summary>
internal sealed class PartOrigins
{
    private readonly IReadOnlyList<string> _numbers;

    /// <summary>The day on which each number was first fitted as a spare.</summary>
    private readonly Dictionary<string, double> _firstFitted;

    /// <param name="fittings">The claims that took a spare.</param>
    public PartOrigins(PartFamily family, IEnumerable<WarrantyRecord> fittings)
    {
        _numbers = family.Numbers;
        _firstFitted = fittings
            .GroupBy(claim => claim.Component)
            .ToDictionary(claims => claims.Key, claims => Days.Of(claims.Min(claim => claim.At)));
    }

    /// <summary>A claim names the number that it fitted. Any other part has the newest that was in use by its day.</summary>
    public PartOrigin Of(double fittedDay, int generation, WarrantyRecord? claim)
    {
        if (_numbers.Count == 1)
        {
            return new PartOrigin(fittedDay, generation, claim?.PartVersion);
        }

        var number = claim?.Component ?? _numbers.LastOrDefault(IsInUse, _numbers[0]);
        var version = claim?.PartVersion is { } named ? $"{number} {named}" : number;
        return new PartOrigin(fittedDay, generation, version, number);

        bool IsInUse(string candidate) => _firstFitted.TryGetValue(candidate, out var first) && first <= fittedDay;
    }
}
