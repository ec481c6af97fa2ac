using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>One vehicle's records, cleaned once for all components. It depends on no other vehicle, so it can be kept until its own records change.</summary>
public sealed class VehicleHistory
{
    private readonly List<Finding> _findings = [];
    private DateTime _validFrom;

    /// <param name="records">The records in force for this vehicle.</param>
    /// <param name="now">Records dated later wait for their time.</param>
    public VehicleHistory(string id, IEnumerable<VehicleBoundRecord> records, DateTime now, HistoryOptions options)
    {
        Id = id;
        var byKind = records.ToLookup(record => record is VehicleRecord);
        Declaration = RecordVersion.Declaration(byKind[true].Cast<VehicleRecord>(), $"vehicle '{id}'", _findings);
        var events = new List<VehicleEventRecord>();
        foreach (
            var record in byKind[false]
                .Cast<VehicleEventRecord>()
                .OrderBy(record => record.At)
                .ThenBy(record => record.Id, StringComparer.Ordinal)
                .ThenBy(record => record.Type, StringComparer.Ordinal)
        )
        {
            if (WhyNotUsed(record, now) is var (kind, message))
            {
                _findings.Add(Finding.On(record, kind, message));
            }
            else
            {
                events.Add(record);
            }
        }

        var distrusted = new HashSet<(FieldRecord, string)>();
        Tracks = events
            .SelectMany(record => record.Counters?.Keys ?? [])
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Select(counter => (Counter: string.Intern(counter), Track: Clean(counter, events, options, distrusted)))
            .Where(pair => pair.Track is not null)
            .ToDictionary(pair => pair.Counter, pair => pair.Track!);

        // Histories stay in memory, so counters that were read together share their days.
        foreach (var (counter, track) in Tracks.ToList())
        {
            Tracks[counter] = track with
            {
                Days = Tracks.Values.First(other => other.Days.SequenceEqual(track.Days)).Days,
            };
        }

        Events = new PackedEvents(
            id,
            events
                .Where(record => record is not UsageRecord)
                .Select(record =>
                    distrusted.Count == 0
                        ? record
                        : record with
                        {
                            Counters = record
                                .Counters?.Where(pair => !distrusted.Contains((record, pair.Key)))
                                .ToDictionary(),
                        }
                )
        );

        // A usage record none of whose readings is trusted does not vouch for its time either.
        NewestEvent = events
            .Where(record =>
                record is not UsageRecord
                || record.Counters?.Keys.All(counter => distrusted.Contains((record, counter))) is false
            )
            .Max(record =>
                (DateTime?)(
                    record is WarrantyRecord { ReportedAt: { } reported } && reported <= now ? reported : record.At
                )
            );
        FirstEventDay = events.Count > 0 ? Days.Of(events[0].At) : double.PositiveInfinity;
        Periods = Usage.UsagePeriods.Of(Tracks, Declaration?.InServiceAt is { } inService ? Days.Of(inService) : null);
    }

    public string Id { get; }

    /// <summary>Null while the vehicle is not declared.</summary>
    public VehicleRecord? Declaration { get; }

    public IReadOnlyList<Finding> Findings => _findings;

    public DateTime? NewestEvent { get; }

    /// <summary>When the first record dated in the future comes of age, and this history must be built again.</summary>
    public DateTime? ValidUntil { get; private set; }

    internal double FirstEventDay { get; }

    internal Dictionary<string, CounterTrack> Tracks { get; }

    internal Usage.UsagePeriods? Periods { get; }

    /// <summary>Without their distrusted readings.</summary>
    internal PackedEvents Events { get; }

    private DateTime Origin => (Declaration!.InServiceAt ?? Declaration.BuiltAt)!.Value;

    /// <summary>Whether the same records would give this history at another time.</summary>
    public bool HoldsAt(DateTime now) => _validFrom <= now && !(ValidUntil <= now);

    private (FindingKind, string)? WhyNotUsed(VehicleEventRecord record, DateTime now)
    {
        if (Declaration is null)
        {
            return (FindingKind.Waiting, $"waiting for vehicle '{Id}' to be declared");
        }

        if (record.At < Origin)
        {
            return (
                FindingKind.SetAside,
                $"dated {record.At:yyyy-MM-dd}, before vehicle '{Id}' entered service on {Origin:yyyy-MM-dd}"
            );
        }

        if (record.At.Date > Declaration.RetiredAt && record is not UsageRecord)
        {
            return (
                FindingKind.SetAside,
                $"dated {record.At:yyyy-MM-dd}, after vehicle '{Id}' was retired on {Declaration.RetiredAt:yyyy-MM-dd}"
            );
        }

        foreach (var time in (ReadOnlySpan<DateTime>)[record.At, (record as WarrantyRecord)?.ReportedAt ?? record.At])
        {
            if (time <= now && time > _validFrom)
            {
                _validFrom = time;
            }

            if (time > now && !(ValidUntil < time))
            {
                ValidUntil = time;
            }
        }

        return record.At > now
            ? (FindingKind.Waiting, $"dated {record.At:yyyy-MM-dd HH:mm}, which is in the future")
            : null;
    }

    private CounterTrack? Clean(
        string counter,
        List<VehicleEventRecord> events,
        HistoryOptions options,
        HashSet<(FieldRecord, string)> distrusted
    )
    {
        var sources = events
            .Where(record => record.Counters?.ContainsKey(counter) is true)
            .Select(record => (Record: record, Reading: new Reading(Days.Of(record.At), record.Counters![counter])))
            .OrderBy(source => source.Reading.Day)
            .ThenBy(source => source.Reading.Value)
            .ToList();

        // A bare date stands for some hour of that day, so a reading taken on one is no earlier than the day's lower readings.
        for (var i = 0; i + 1 < sources.Count; i++)
        {
            var (bare, next) = (sources[i].Reading, sources[i + 1].Reading);
            if (
                sources[i].Record.At.TimeOfDay == TimeSpan.Zero
                && Math.Floor(next.Day) == Math.Floor(bare.Day)
                && next.Value < bare.Value
                && next.Value > 0.9 * bare.Value
            )
            {
                (sources[i], sources[i + 1]) = (sources[i + 1], (sources[i].Record, bare with { Day = next.Day }));
            }
        }

        var trusted = ReadingFilter.Trusted(
            [.. sources.Select(source => source.Reading)],
            Days.Of(Origin),
            options.MaxRatePerDay.TryGetValue(counter, out var limit) ? limit : null
        );
        foreach (var (record, reading) in sources.Where((_, i) => !trusted[i]))
        {
            distrusted.Add((record, counter));
            _findings.Add(
                Finding.On(
                    record,
                    FindingKind.SetAside,
                    $"the {counter} reading {reading.Value} is not used: beside the other readings of vehicle '{Id}' it falls, or rises implausibly fast"
                )
            );
        }

        var kept = sources.Where((_, i) => trusted[i]).ToList();
        return kept.Count == 0
            ? null
            : new CounterTrack(
                [.. kept.Select(source => source.Reading.Day)],
                [.. kept.Select(source => source.Reading.Value)],
                kept.All(source => source.Record is WarrantyRecord or DiagnosticRecord { Measurements: null })
            );
    }
}
