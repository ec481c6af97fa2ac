using System.Runtime.InteropServices;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Sampling;

/// <summary>The vehicles of a group, and the lowest of their keys.</summary>
internal readonly record struct GroupSize(int Vehicles, long FirstKey)
{
    public GroupSize Plus(GroupSize other) => new(Vehicles + other.Vehicles, Math.Min(FirstKey, other.FirstKey));
}

/// <summary>The vehicles of one partition that have events about one component or code.</summary>
internal sealed class Mentioners
{
    /// <summary>Their places in the roster.</summary>
    public List<int> Places { get; } = [];

    public long Events { get; set; }

    public long DigestOfEvents { get; set; }
}

/// <summary>What one roster adds to the <see cref="Census"/>. It is worked out again only when that roster changes.</summary>
internal sealed class RosterTally
{
    /// <summary>One more than the records that the clock may take for mistyped.</summary>
    public const int NewestKept = 31;

    /// <summary>2,000 vehicles with claims in all, and as many with codes, show where a feed starts, ends and has gaps.</summary>
    private const int WitnessesOfFeed = 2000 / VehicleKey.Partitions;

    private readonly Roster _roster;

    /// <summary>Of the open day that was last asked for.</summary>
    private Digests? _digests;

    /// <summary>Under the design that was last asked for.</summary>
    private Drawn? _drawn;

    public RosterTally(Roster roster)
    {
        _roster = roster;

        var byNumber = new Dictionary<long, Mentioners>();
        var newest = new PriorityQueue<RosterEntry, (long At, long Key)>();
        foreach (var (place, (entry, groups, mentions)) in roster.Lines().Index())
        {
            Count(entry, groups);
            foreach (var mention in mentions)
            {
                var about = CollectionsMarshal.GetValueRefOrAddDefault(byNumber, mention.Subject, out _) ??=
                    new Mentioners();
                about.Places.Add(place);
                about.Events += mention.Events;
                about.DigestOfEvents = unchecked(about.DigestOfEvents + mention.Digest);
            }

            if (newest.Count < NewestKept)
            {
                newest.Enqueue(entry, (entry.NewestAt, entry.Key));
            }
            else
            {
                newest.EnqueueDequeue(entry, (entry.NewestAt, entry.Key));
            }
        }

        Subjects = byNumber.ToDictionary(about => roster.SubjectOf(about.Key), about => about.Value);
        Newest = [.. newest.UnorderedItems.Select(item => item.Element)];
        Witnesses = [.. FirstWith(VehicleMarks.Claims).Union(FirstWith(VehicleMarks.Diagnostics))];
        TooFine = [.. Strata.TooFine(Groups.Keys)];
        Groups = Groups.Where(group => !TooFine.Contains(Strata.DimensionOf(group.Key))).ToDictionary();
    }

    public Dictionary<long, GroupSize> Groups { get; } = [];

    /// <summary>The dimensions that are left out of <see cref="Groups"/>.</summary>
    public HashSet<int> TooFine { get; }

    public Dictionary<Subject, Mentioners> Subjects { get; }

    public RosterEntry[] Newest { get; }

    /// <summary>The lowest keys of the vehicles with claims, and of those with codes.</summary>
    public long[] Witnesses { get; }

    public long ValidFrom { get; private set; }

    public long ValidUntil { get; private set; } = long.MaxValue;

    public long Waiting { get; private set; }

    public long SetAside { get; private set; }

    public IEnumerable<long> KeysAbout(Subject subject) =>
        Subjects.GetValueOrDefault(subject)?.Places.Select(place => _roster.Entries[place].Key) ?? [];

    /// <summary>Of the subject's events and of their vehicles, without the readings of an open day.</summary>
    public long DigestOf(Subject subject, DateTime? openDay)
    {
        var digests =
            _digests is { } known && known.OpenDay == openDay
                ? known
                : new Digests(openDay, Subjects.ToDictionary(about => about.Key, about => DigestOf(about.Value)));
        _digests = digests;
        return digests.BySubject.GetValueOrDefault(subject);

        long DigestOf(Mentioners about) =>
            Digest.Sum(
                about.Places.Select(place => _roster.Entries[place].DigestOn(openDay)).Append(about.DigestOfEvents)
            );
    }

    public List<SampledVehicle> Sample(SampleDesign design)
    {
        var drawn =
            _drawn is { } known && known.Design == design.Digest
                ? known
                : new Drawn(design.Digest, design.Draw(_roster));
        _drawn = drawn;
        return drawn.Vehicles;
    }

    private IEnumerable<long> FirstWith(VehicleMarks mark) =>
        _roster.Entries.Where(entry => entry.Marks.HasFlag(mark)).Take(WitnessesOfFeed).Select(entry => entry.Key);

    private void Count(RosterEntry entry, ArraySegment<long> groups)
    {
        ValidFrom = Math.Max(ValidFrom, entry.ValidFrom);
        ValidUntil = Math.Min(ValidUntil, entry.ValidUntil);
        Waiting += entry.Waiting;
        SetAside += entry.SetAside;
        foreach (var group in groups)
        {
            ref var size = ref CollectionsMarshal.GetValueRefOrAddDefault(Groups, group, out var isKnown);
            size = new GroupSize(size.Vehicles + 1, isKnown ? size.FirstKey : entry.Key);
        }
    }

    private sealed record Digests(DateTime? OpenDay, Dictionary<Subject, long> BySubject);

    private sealed record Drawn(long Design, List<SampledVehicle> Vehicles);
}
