using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Sampling;

/// <summary>The vehicles of one partition in brief, at about 130 bytes each. Immutable.</summary>
/// <remarks>
/// Cleaned vehicles enter, and the summary that is stored with their partition leaves. What it holds depends on their
/// histories alone, and not on the steps in which they came.
/// </remarks>
public sealed class Roster
{
    /// <summary>In order of their keys. The other two arrays hold each entry's groups and mentions in turn.</summary>
    private readonly RosterEntry[] _entries;
    private readonly long[] _groups;
    private readonly Mention[] _mentions;

    /// <summary>By number, at least those that are mentioned.</summary>
    private readonly Dictionary<long, Subject> _subjects;

    private Roster(
        RosterEntry[] entries,
        long[] groups,
        Mention[] mentions,
        Dictionary<long, Subject> subjects,
        string[] spellings
    )
    {
        _entries = entries;
        _groups = groups;
        _mentions = mentions;
        _subjects = subjects;
        OtherSpellings = spellings;
    }

    public static Roster Empty { get; } = new([], [], [], [], []);

    public int Count => _entries.Length;

    /// <summary>The stored names that are not in the composed form, by which the fleet knows their vehicles.</summary>
    public IReadOnlyList<string> OtherSpellings { get; }

    internal RosterTally Tally => field ??= new RosterTally(this);

    internal IReadOnlyList<RosterEntry> Entries => _entries;

    public static Roster FromBytes(byte[] bytes) =>
        BinaryFields.FromBytes(bytes, reader => new Roster(
            reader.ReadValues<RosterEntry>(),
            reader.ReadValues<long>(),
            reader.ReadValues<Mention>(),
            reader
                .ReadEach(() => new Subject(string.Intern(reader.ReadString()), reader.ReadBoolean()))
                .ToDictionary(RosterLine.NumberOf),
            reader.ReadEach(reader.ReadString)
        ));

    public byte[] ToBytes() =>
        BinaryFields.ToBytes(writer =>
        {
            writer.WriteValues<RosterEntry>(_entries);
            writer.WriteValues<long>(_groups);
            writer.WriteValues<Mention>(_mentions);
            writer.WriteEach(_subjects.Values, subject =>
            {
                writer.Write(subject.Name);
                writer.Write(subject.IsCode);
            });
            writer.WriteEach(OtherSpellings, writer.Write);
        });

    /// <summary>The vehicles whose histories were cleaned on the other side of some record's date.</summary>
    public IEnumerable<long> OutdatedAt(DateTime now) =>
        Tally.ValidFrom <= now.Ticks && now.Ticks < Tally.ValidUntil
            ? []
            : _entries
                .Where(entry => entry.ValidFrom > now.Ticks || entry.ValidUntil <= now.Ticks)
                .Select(entry => entry.Key);

    /// <summary>With these vehicles in place of what it said of them.</summary>
    public Roster With(IReadOnlyList<RosterLine> lines, IEnumerable<string> otherSpellings)
    {
        var entries = new List<RosterEntry>(_entries.Length + lines.Count);
        var groups = new List<long>(_groups.Length + lines.Sum(line => line.Groups.Length));
        var mentions = new List<Mention>(_mentions.Length + lines.Sum(line => line.Mentions.Length));
        var subjects = new Dictionary<long, Subject>(_subjects);

        var replaced = lines.Select(line => line.Key).ToHashSet();
        var coming = new Queue<RosterLine>(lines.Where(line => !line.IsEmpty).OrderBy(line => line.Key));
        foreach (var (entry, itsGroups, itsMentions) in Lines())
        {
            AddLinesUpTo(entry.Key);
            if (!replaced.Contains(entry.Key))
            {
                Add(entry, itsGroups, itsMentions);
            }
        }

        AddLinesUpTo(long.MaxValue);
        return new Roster(
            [.. entries],
            [.. groups],
            [.. mentions],
            subjects,
            [.. OtherSpellings.Union(otherSpellings)]
        );

        void AddLinesUpTo(long key)
        {
            while (coming.TryPeek(out var line) && line.Key <= key)
            {
                Add(coming.Dequeue().Entry, line.Groups, line.Mentions);
                foreach (var (mention, subject) in line.Mentions.Zip(line.Subjects))
                {
                    subjects[mention.Subject] = subject;
                }
            }
        }

        void Add(RosterEntry entry, ReadOnlySpan<long> itsGroups, ReadOnlySpan<Mention> itsMentions)
        {
            entries.Add(entry);
            groups.AddRange(itsGroups);
            mentions.AddRange(itsMentions);
        }
    }

    internal Subject SubjectOf(long number) => _subjects[number];

    /// <summary>Null for a vehicle that has no record in force.</summary>
    internal RosterEntry? Find(long key)
    {
        var place = _entries.AsSpan().BinarySearch(new WantedKey(key));
        return place < 0 ? null : _entries[place];
    }

    internal IEnumerable<(RosterEntry Entry, ArraySegment<long> Groups, ArraySegment<Mention> Mentions)> Lines()
    {
        var (firstGroup, firstMention) = (0, 0);
        foreach (var entry in _entries)
        {
            yield return (entry, new(_groups, firstGroup, entry.Groups), new(_mentions, firstMention, entry.Mentions));
            firstGroup += entry.Groups;
            firstMention += entry.Mentions;
        }
    }

    private readonly record struct WantedKey(long Key) : IComparable<RosterEntry>
    {
        public int CompareTo(RosterEntry other) => Key.CompareTo(other.Key);
    }
}
