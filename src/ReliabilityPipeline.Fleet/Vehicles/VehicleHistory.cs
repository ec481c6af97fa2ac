using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>A record's type and id, and the time up to which it reaches.</summary>
internal sealed record DatedRecord(string Type, string Id, DateTime At);

/// <summary>
/// One vehicle's records, cleaned once for all components. It depends on no other vehicle, so it can be kept until
/// its own records change.
/// </summary>
/// <remarks>
/// A vehicle's records in force enter. Its declaration, trusted readings and events leave, with a finding for each
/// record that is not used. It is immutable, and the same for any order of the records. It holds from
/// <see cref="ValidFrom"/> to <see cref="ValidUntil"/>.
/// </remarks>
public sealed partial class VehicleHistory
{
    private readonly List<Finding> _findings = [];

    /// <summary>As they were at the start of its newest day; null if that day brought no reading.</summary>
    private Dictionary<string, CounterTrack>? _earlierTracks;

    private Dictionary<string, CounterTrack>? _monthlyTracks;

    /// <summary>The part of the tracks that tells how the vehicle is used; null if that is all.</summary>
    private Dictionary<string, CounterTrack>? _observedTracks;

    /// <param name="records">The records in force for this vehicle.</param>
    /// <param name="now">Records dated later wait for their time.</param>
    public VehicleHistory(string id, KeptRecords records, DateTime now, HistoryOptions options)
    {
        Id = id;
        Key = VehicleKey.Of(id);
        ThinnedReadings = records.Thinned;
        var isEvent = records.Records.ToLookup(record => record is VehicleEventRecord);
        Declaration = UnknownDelivery.Dated(Declared(isEvent[false], now), isEvent[true], _findings);
        var events = CounterUnits.Aligned(UsableEvents(isEvent[true].Cast<VehicleEventRecord>(), now));

        var cleaner = new CounterCleaner(id, records.StandsFor, options, _findings);
        Tracks = events.Count > 0 ? cleaner.Tracks(events, Days.Of(Origin)) : [];

        var claimsAndDiagnostics = events.Where(record => record is not UsageRecord);
        Events = new PackedEvents(id, claimsAndDiagnostics.Select(cleaner.WithTrustedReadingsOnly));

        // A usage record none of whose readings is trusted does not vouch for its time either.
        var vouching = events.Where(record => record is not UsageRecord || cleaner.HasTrustedReading(record));
        var newest = vouching.MaxBy(record => NewestTimeIn(record, now));
        NewestEvent = newest is null ? null : new DatedRecord(newest.Type, newest.Id, NewestTimeIn(newest, now));
        EventCount = events.Count + ThinnedReadings;
        FirstEventDay = events.Count > 0 ? Days.Of(events[0].At) : double.PositiveInfinity;

        _earlierTracks = TracksBeforeNewestDay(
            events,
            now,
            new CounterCleaner(id, records.StandsFor, options, findings: [])
        );
        DigestOfDescription = DescriptionDigest();
        DigestOfReadings = ReadingsDigest();
    }

    public string Id { get; private set; }

    /// <inheritdoc cref="VehicleKey"/>
    public long Key { get; }

    /// <summary>Null while the vehicle is not declared.</summary>
    public VehicleRecord? Declaration { get; }

    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>When the first record dated in the future comes of age, and this must be built again.</summary>
    public DateTime? ValidUntil { get; private set; }

    /// <summary>The latest time in the records that has already come.</summary>
    internal DateTime ValidFrom { get; private set; }

    /// <summary>The record with the newest trusted time, which is never past the clock.</summary>
    internal DatedRecord? NewestEvent { get; }

    /// <summary>Infinite if there is no event.</summary>
    internal double FirstEventDay { get; }

    /// <summary>Its readings, claims and diagnostics that count.</summary>
    internal int EventCount { get; }

    /// <summary>Those of its readings that settled months have left out.</summary>
    internal int ThinnedReadings { get; }

    internal Dictionary<string, CounterTrack> Tracks
    {
        get;
        private set
        {
            field = value;
            EndsOnRepeat = value.Values.Any(track => track.Values is [.., var before, var last] && before == last);
        }
    }

    /// <summary>Whether some counter's last two readings are the same, so that it may be standing still.</summary>
    internal bool EndsOnRepeat { get; private set; }

    /// <summary>For checkpoints, which must stay as they are when a month is settled.</summary>
    internal Dictionary<string, CounterTrack> MonthlyTracks => _monthlyTracks ??= Monthly(Tracks);

    /// <summary>
    /// Of its name and all that its declaration says, but for its entry into service and its retirement.
    /// </summary>
    internal long DigestOfDescription { get; }

    internal long DigestOfReadings { get; private set; }

    /// <summary>Worked out at each call: the periods are seldom read, and would make a history much larger.</summary>
    internal UsagePeriods? Periods() =>
        UsagePeriods.Of(
            _observedTracks ?? Tracks,
            Declaration?.InServiceAt is { } inService ? Days.Of(inService) : null
        );

    /// <summary>Without their distrusted readings.</summary>
    internal PackedEvents Events { get; private set; }

    /// <summary>The same events, with the readings that were known at the start of its newest day.</summary>
    internal VehicleHistory BeforeNewestDay =>
        _earlierTracks is null ? this : field ??= WithTracks(_earlierTracks, _earlierTracks);

    /// <summary>When the counters stood at 0, as far as the declaration says.</summary>
    private DateTime Origin => (Declaration!.InServiceAt ?? Declaration.BuiltAt)!.Value;

    /// <summary>A copy in which a counter that stood still at the end has run on at its earlier rate.</summary>
    internal VehicleHistory RunningOn(string counter, Standstill standstill)
    {
        var tracks = new Dictionary<string, CounterTrack>(Tracks) { [counter] = standstill.RunningOn() };
        var whileMoving = tracks.ToDictionary(
            pair => pair.Key,
            pair => pair.Value.Until(standstill.Moving.Days[^1]) ?? pair.Value
        );
        return WithTracks(tracks, whileMoving);
    }

    /// <summary>A vehicle just like it, to which nothing has happened and which no campaign names.</summary>
    internal VehicleHistory Lookalike()
    {
        var copy = WithTracks(Tracks, Tracks);
        copy.Id = $"like {Id}";
        copy.Events = new PackedEvents(Id, events: []);
        return copy;
    }

    /// <summary>Whether every component's results would be the same with the other in its place.</summary>
    internal bool IsLike(VehicleHistory other) =>
        this == other
        || (
            DigestOfDescription == other.DigestOfDescription
            && DigestOfReadings == other.DigestOfReadings
            && FirstEventDay == other.FirstEventDay
            && Events.Outline().SequenceEqual(other.Events.Outline())
        );

    /// <param name="observed">The part of the tracks that tells how the vehicle is used.</param>
    private VehicleHistory WithTracks(
        Dictionary<string, CounterTrack> tracks,
        Dictionary<string, CounterTrack> observed
    )
    {
        var copy = (VehicleHistory)MemberwiseClone();
        copy._earlierTracks = null;
        copy._monthlyTracks = null;
        copy.Tracks = tracks;
        copy._observedTracks = observed;
        copy.DigestOfReadings = copy.ReadingsDigest();
        return copy;
    }

    /// <summary>Cleaned anew, since a later reading can change the verdict on an earlier one.</summary>
    private Dictionary<string, CounterTrack>? TracksBeforeNewestDay(
        List<VehicleEventRecord> events,
        DateTime now,
        CounterCleaner cleaner
    )
    {
        // A reading at midnight ends the day before.
        var midnight = NewestEvent?.At.Date;
        bool IsEarlier(VehicleEventRecord record) =>
            record is UsageRecord ? record.At <= midnight : NewestTimeIn(record, now) < midnight;
        if (events.TrueForAll(record => record.Counters is null || IsEarlier(record)))
        {
            return null;
        }

        var tracks = cleaner.Tracks(events.FindAll(IsEarlier), Days.Of(Origin));
        return tracks.ToDictionary(
            pair => pair.Key,
            pair => pair.Value.SharingMemoryWith(Tracks.GetValueOrDefault(pair.Key))
        );
    }

    private static Dictionary<string, CounterTrack> Monthly(Dictionary<string, CounterTrack> tracks)
    {
        var monthly = tracks.ToDictionary(pair => pair.Key, pair => pair.Value.Monthly());
        return monthly.SequenceEqual(tracks) ? tracks : monthly;
    }

    private static DateTime NewestTimeIn(VehicleEventRecord record, DateTime now) =>
        record is WarrantyRecord { ReportedAt: { } reported } && reported <= now ? reported : record.At;

    private long DescriptionDigest()
    {
        var digest = new Digest().Add(Id).Add(Declaration?.Model).Add(Declaration?.Depot);
        digest.Add(Declaration?.ObservedFrom?.Ticks ?? 0).Add(Declaration?.BuiltAt?.Ticks ?? 0);
        foreach (
            var (name, value) in Declaration?.Attributes?.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToList()
                ?? []
        )
        {
            digest.Add(name).Add(value);
        }

        return digest.Value;
    }

    private long ReadingsDigest()
    {
        var digest = new Digest();
        foreach (var (counter, track) in Tracks)
        {
            track.AddTo(digest.Add(counter));
            track.ReportsAlone?.AddTo(digest);
        }

        return digest.Value;
    }

    /// <summary>The declaration that holds, with its updates applied.</summary>
    private VehicleRecord? Declared(IEnumerable<VehicleBoundRecord> records, DateTime now)
    {
        var updates = records
            .OfType<VehicleUpdateRecord>()
            .OrderBy(update => update.Id, StringComparer.Ordinal)
            .ToList();
        if (RecordVersion.Declaration(records.OfType<VehicleRecord>(), $"vehicle '{Id}'", _findings) is not { } holder)
        {
            var waiting = $"waiting for vehicle '{Id}' to be declared";
            _findings.AddRange(updates.Select(update => Finding.On(update, FindingKind.Waiting, waiting)));
            return null;
        }

        updates.ForEach(update => NarrowValidity(update.At, now));
        return Updates.Apply(holder, updates, now, _findings);
    }

    /// <summary>The events that count, in order of time. Each of the others gets a finding.</summary>
    private List<VehicleEventRecord> UsableEvents(IEnumerable<VehicleEventRecord> records, DateTime now)
    {
        var ordered = records
            .OrderBy(record => record.At)
            .ThenBy(record => record.Id, StringComparer.Ordinal)
            .ThenBy(record => record.Type, StringComparer.Ordinal);

        var usable = new List<VehicleEventRecord>();
        foreach (var record in ordered)
        {
            if (WhyOutsideService(record) is { } finding)
            {
                _findings.Add(finding);
                continue;
            }

            NarrowValidity(record.At, now);
            if (record is WarrantyRecord { ReportedAt: { } reported })
            {
                NarrowValidity(reported, now);
            }

            if (record.At > now)
            {
                var message = $"dated {record.At:yyyy-MM-dd HH:mm}, which is in the future";
                _findings.Add(Finding.On(record, FindingKind.Waiting, message));
                continue;
            }

            usable.Add(record);
        }

        return usable;
    }

    /// <summary>Null if the record falls within the vehicle's declared service.</summary>
    private Finding? WhyOutsideService(VehicleEventRecord record)
    {
        if (Declaration is null)
        {
            return Finding.On(record, FindingKind.Waiting, $"waiting for vehicle '{Id}' to be declared");
        }

        if (record.At < Origin)
        {
            var message = $"dated {record.At:yyyy-MM-dd}, before vehicle '{Id}' entered service on {Origin:yyyy-MM-dd}";
            return Finding.On(record, FindingKind.SetAside, message);
        }

        var retired = Declaration.RetiredAt;
        if (record.At.Date > retired && record is not UsageRecord)
        {
            var message = $"dated {record.At:yyyy-MM-dd}, after vehicle '{Id}' was retired on {retired:yyyy-MM-dd}";
            return Finding.On(record, FindingKind.SetAside, message);
        }

        return null;
    }

    /// <summary>The history holds only while the clock stays on the same side of each time in its records.</summary>
    private void NarrowValidity(DateTime time, DateTime now)
    {
        var isPast = time <= now;
        if (isPast && time > ValidFrom)
        {
            ValidFrom = time;
        }

        if (!isPast && (ValidUntil is null || time <= ValidUntil))
        {
            ValidUntil = time;
        }
    }
}
