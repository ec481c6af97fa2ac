using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>Which parts' records of one kind come together, by the <c>feed</c> records.</summary>
internal sealed class FeedGroups
{
    private readonly Dictionary<string, HashSet<string>> _byPart = [];

    public FeedGroups(FleetSnapshot fleet, DemandSource source)
    {
        foreach (var record in fleet.Feeds.Where(record => record.Source == source && record.Components is not null))
        {
            Join([.. record.Components!.Select(fleet.Supersession.Newest)]);
        }
    }

    /// <summary>The same set for all parts of one feed, and null for those that no record names.</summary>
    public IReadOnlySet<string>? Of(string part) => _byPart.GetValueOrDefault(part);

    private void Join(HashSet<string> parts)
    {
        var groups = parts
            .Select(_byPart.GetValueOrDefault)
            .OfType<HashSet<string>>()
            .Distinct()
            .Append(parts)
            .ToList();
        var largest = groups.MaxBy(group => group.Count)!;
        foreach (var part in groups.Where(group => group != largest).SelectMany(group => group).Concat(parts.ToList()))
        {
            largest.Add(part);
            _byPart[part] = largest;
        }
    }
}
