using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Sampling;

/// <summary>The histories of the vehicles with these keys, in any order.</summary>
public delegate IReadOnlyList<VehicleHistory> VehicleLoader(IReadOnlyList<long> keys);

/// <summary>The whole fleet in brief, and which of its vehicles a worker holds.</summary>
/// <remarks>
/// Every partition's roster enters. A small fleet is held whole. Of a large one there leave a weighted sample, the
/// vehicles that show the clock and the feeds, and for each part the keys of its own vehicles. All of it follows from
/// the histories alone.
/// </remarks>
public sealed class Census
{
    private readonly IReadOnlyList<Roster> _rosters;

    /// <param name="rosters">One for each partition, in order.</param>
    public Census(IReadOnlyList<Roster> rosters, HistoryOptions options)
    {
        _rosters = rosters;
        var vehicles = rosters.Sum(roster => roster.Count);
        IsSampled = vehicles > options.VehiclesHeld;
        if (!IsSampled)
        {
            Held = [.. Keys];
            return;
        }

        var sizes = GroupSizes();
        var design = new SampleDesign(vehicles, sizes, options.VehiclesHeld);
        var sample = Tallies.SelectMany(tally => tally.Sample(design)).ToList();
        var newest = Tallies.SelectMany(tally => tally.Newest).OrderByDescending(entry => (entry.NewestAt, entry.Key));

        Sample = [.. sample.Select(vehicle => vehicle.Key)];
        Raking = new Raking(sample, sizes);
        Newest = [.. newest.Take(RosterTally.NewestKept).Select(entry => entry.Key).Except(Sample)];
        Witnesses = [.. Tallies.SelectMany(tally => tally.Witnesses).Except(Sample)];
        Held = [.. Sample.Union(Newest).Union(Witnesses)];
    }

    /// <summary>The keys of the vehicles that a snapshot is made of.</summary>
    public IReadOnlyList<long> Held { get; }

    public bool IsSampled { get; }

    internal IReadOnlyList<long> Sample { get; } = [];

    internal Raking Raking { get; } = new(sample: [], sizes: []);

    /// <summary>Those outside the sample that have the newest records.</summary>
    internal IReadOnlyList<long> Newest { get; } = [];

    /// <summary>Those outside the sample that make up its claims and codes, where these are few.</summary>
    internal IReadOnlyList<long> Witnesses { get; } = [];

    /// <summary>When a record dated in the future starts to count.</summary>
    internal DateTime? ValidUntil =>
        Tallies.Min(tally => tally.ValidUntil) is var ticks and < long.MaxValue
            ? new DateTime(ticks, DateTimeKind.Utc)
            : null;

    /// <summary>The components and codes that any vehicle has events about.</summary>
    internal IReadOnlyList<Subject> Subjects =>
        field ??= [.. Tallies.SelectMany(tally => tally.Subjects.Keys).Distinct()];

    internal IEnumerable<long> Keys => Entries.Select(entry => entry.Key);

    internal IEnumerable<long> WithFindings =>
        Entries.Where(entry => entry.Marks.HasFlag(VehicleMarks.Findings)).Select(entry => entry.Key);

    private IEnumerable<RosterTally> Tallies => _rosters.Select(roster => roster.Tally);

    private IEnumerable<RosterEntry> Entries => _rosters.SelectMany(roster => roster.Entries);

    /// <summary>That of the vehicle's history; null if it has no record in force.</summary>
    public long? VersionOf(long key) => Find(key)?.Version;

    internal RosterEntry? Find(long key) => _rosters[VehicleKey.PartitionOf(key)].Find(key);

    internal IEnumerable<long> KeysAbout(Subject subject) => Tallies.SelectMany(tally => tally.KeysAbout(subject));

    internal int VehiclesAbout(Subject subject) =>
        Tallies.Sum(tally => tally.Subjects.GetValueOrDefault(subject)?.Places.Count ?? 0);

    internal long EventsAbout(Subject subject) =>
        Tallies.Sum(tally => tally.Subjects.GetValueOrDefault(subject)?.Events ?? 0);

    /// <inheritdoc cref="RosterTally.DigestOf"/>
    internal long DigestOf(Subject subject, DateTime? openDay) =>
        Digest.Sum(Tallies.Select(tally => tally.DigestOf(subject, openDay)));

    /// <summary>Of the vehicles' own findings that are of a kind: waiting, or set aside.</summary>
    internal long Count(FindingKind kind) =>
        Tallies.Sum(tally => kind == FindingKind.Waiting ? tally.Waiting : tally.SetAside);

    private Dictionary<long, GroupSize> GroupSizes()
    {
        var sizes = new Dictionary<long, GroupSize>();
        foreach (var (group, size) in Tallies.SelectMany(tally => tally.Groups))
        {
            sizes[group] = sizes.TryGetValue(group, out var known) ? known.Plus(size) : size;
        }

        var tooFine = Tallies.SelectMany(tally => tally.TooFine).Concat(Strata.TooFine(sizes.Keys)).ToHashSet();
        return sizes.Where(group => !tooFine.Contains(Strata.DimensionOf(group.Key))).ToDictionary();
    }
}
