using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>Which parts' records of one kind come together, by the <c>feed</c> records.</summary>
internal sealed class FeedGroups
{
    private readonly Dictionary<string, HashSet<string>> _byPart = [];

    /// <param name="firstDayOf">The day of a part number's oldest record of this kind; infinite if it has none.</param>
    public FeedGroups(FleetSnapshot fleet, DemandSource source, Func<string, double> firstDayOf)
    {
        var records = fleet.Feeds.Where(record => record.Source == source && record.Components is not null).ToList();
        foreach (var record in records)
        {
            Join([.. record.Components!.Select(fleet.Supersession.Newest)]);
        }

        // Where the parts' older records came with everyone else's, these are only the latest of the common feed.
        var byGroup = records.ToLookup(record => _byPart[fleet.Supersession.Newest(record.Components![0])]);
        foreach (var group in byGroup)
        {
            var from = group.Min(record => record.From is { } time ? Days.Of(time) : double.NegativeInfinity);
            if (group.Key.Any(part => firstDayOf(part) < from))
            {
                foreach (var part in group.Key)
                {
                    _byPart.Remove(part);
                }
            }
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
