using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>Turns one vehicle's readings into tracks, and remembers which readings it did not trust.</summary>
/// <param name="standsFor">By id, the readings that stand for others too, and for how many.</param>
internal sealed class CounterCleaner(
    string vehicle,
    IReadOnlyDictionary<string, int> standsFor,
    HistoryOptions options,
    ICollection<Finding> findings
)
{
    /// <summary>A reading down to this share of another on its day may be earlier; a lower one is a glitch.</summary>
    private const double LeastShareOnSameDay = 0.9;

    /// <summary>
    /// A reading this close to what its neighbours imply, as a share of it, moves no life noticeably.
    /// </summary>
    private const double ConfirmingShare = 0.001;

    private readonly HashSet<RecordedCounter> _distrusted = [];

    /// <summary>The values that readings have once their counter is joined across its resets.</summary>
    private readonly Dictionary<RecordedCounter, double> _raised = [];

    /// <summary>A track for each counter that has a trusted reading, in order of the counters' names.</summary>
    /// <param name="origin">The day on which the vehicle entered service.</param>
    public Dictionary<string, CounterTrack> Tracks(List<VehicleEventRecord> events, double origin)
    {
        var counters = events.SelectMany(record => record.Counters?.Keys ?? []).Distinct();
        var tracks = new Dictionary<string, CounterTrack>();
        foreach (var counter in counters.Order(StringComparer.Ordinal))
        {
            if (Clean(counter, events, origin) is not { } track)
            {
                continue;
            }

            // Histories stay in memory, so counters that were read together share their days.
            var readTogether = tracks.Values.FirstOrDefault(other => other.Days.SequenceEqual(track.Days));
            tracks[string.Intern(counter)] = readTogether is null ? track : track with { Days = readTogether.Days };
        }

        return tracks;
    }

    public bool HasTrustedReading(VehicleEventRecord record) =>
        record.Counters is { } counters && counters.Keys.Any(counter => IsTrusted(record, counter));

    public VehicleEventRecord WithTrustedReadingsOnly(VehicleEventRecord record)
    {
        if (_distrusted.Count == 0 && _raised.Count == 0)
        {
            return record;
        }

        var trusted = record
            .Counters?.Where(reading => IsTrusted(record, reading.Key))
            .ToDictionary(
                reading => reading.Key,
                reading => _raised.GetValueOrDefault(new RecordedCounter(record, reading.Key), reading.Value)
            );
        return record with { Counters = trusted };
    }

    private bool IsTrusted(VehicleEventRecord record, string counter) =>
        !_distrusted.Contains(new RecordedCounter(record, counter));

    private CounterTrack? Clean(string counter, List<VehicleEventRecord> events, double origin)
    {
        var sources = SourcesOf(counter, events);
        PlaceBareDates(sources);

        var stuck = StuckFeed.Among(sources, origin);
        if (stuck.Count > 0)
        {
            sources = [.. sources.Except(stuck)];
        }

        sources = JoinedAcrossResets(counter, sources, origin);

        double? maxRate = options.MaxRatePerDay.TryGetValue(counter, out var limit) ? limit : null;
        var readings = sources.ConvertAll(source => source.Reading);
        var start = new CounterReading(origin, UsedVehicle.StartValue(readings, origin, maxRate));
        var kept = Kept(counter, sources, ReadingFilter.Trusted(readings, start, maxRate));
        ReplaceStuck(counter, stuck, kept, start);
        if (kept.Count == 0)
        {
            return null;
        }

        if (start.Value > 0)
        {
            var message =
                $"vehicle '{vehicle}' was not new: it entered service with {counter} at {start.Value:0.##}, "
                + "and its parts are watched from that age";
            findings.Add(Finding.On(kept[0].Record, FindingKind.Imputed, message));
        }

        return TrackWithClaims(kept, start.Value);
    }

    private List<CounterSource> JoinedAcrossResets(string counter, List<CounterSource> sources, double origin)
    {
        var resets = CounterResets.Join(sources, origin);
        if (resets.Count == 0)
        {
            return sources;
        }

        foreach (var (first, offset, isRollover) in resets)
        {
            var message =
                $"the {counter} counter of vehicle '{vehicle}' {(isRollover ? "rolled over" : "was reset")}; "
                + $"{offset:0.##} is added to the reading {first.Value} and those after it";
            findings.Add(Finding.On(first.Record, FindingKind.Imputed, message));
        }

        foreach (var source in sources)
        {
            _raised[new RecordedCounter(source.Record, counter)] = source.Value;
        }

        return InOrder(sources);
    }

    private List<CounterSource> Kept(string counter, List<CounterSource> sources, bool[] trusted)
    {
        var kept = new List<CounterSource>();
        foreach (var (index, source) in sources.Index())
        {
            if (trusted[index])
            {
                kept.Add(source);
                continue;
            }

            _distrusted.Add(new RecordedCounter(source.Record, counter));
            var why = $"beside the other readings of vehicle '{vehicle}' it falls, or rises implausibly fast";
            ReportUnused(source, new UnusedReading(counter, IsStuck: false, source.Reading.Count), why);
        }

        return kept;
    }

    /// <summary>
    /// A stuck feed still shows that the vehicle is there, so it runs on at its own rate to the feed's last report.
    /// Otherwise its failures alone would end its observation.
    /// </summary>
    private void ReplaceStuck(string counter, List<CounterSource> stuck, List<CounterSource> kept, CounterReading start)
    {
        foreach (var source in stuck)
        {
            // A usage record still vouches for its time.
            if (source.Record is not UsageRecord)
            {
                _distrusted.Add(new RecordedCounter(source.Record, counter));
            }

            ReportUnused(
                source,
                new UnusedReading(counter, IsStuck: true, source.Reading.Count),
                $"the feed of vehicle '{vehicle}' is stuck there"
            );
        }

        if (stuck is not [.., var last] || kept.Count == 0 || kept[^1].Day >= last.Day)
        {
            return;
        }

        var known = TrackOf(kept, start.Value);
        if (known.RecentRate(start.Day) is { } rate)
        {
            kept.Add(last.With(known.ValueAt(last.Day, start.Day, rate)));
        }
    }

    private static CounterTrack TrackWithClaims(List<CounterSource> kept, double startValue)
    {
        var reports = kept.FindAll(source => !source.CameWithFailure);
        if (reports.Count == 0 || reports.Count == kept.Count)
        {
            return TrackOf(kept, startValue);
        }

        // A claim whose reading only confirms the vehicle's reports then changes nothing for any other component.
        var reportsAlone = TrackOf(reports, startValue);
        kept.RemoveAll(source => source.CameWithFailure && Confirms(source.Reading, reportsAlone));
        return kept.Count == reports.Count
            ? reportsAlone
            : TrackOf(kept, startValue) with
            {
                ReportsAlone = reportsAlone,
            };
    }

    private static CounterTrack TrackOf(List<CounterSource> sources, double startValue)
    {
        double[] days = [.. sources.Select(source => source.Day)];
        double[] values = [.. sources.Select(source => source.Value)];
        var reportDays = sources.Where(source => !source.CameWithFailure).Select(source => source.Day);
        return new CounterTrack(days, values)
        {
            FirstReportDay = reportDays.FirstOrDefault(double.PositiveInfinity),
            StartValue = startValue,
        };
    }

    private static List<CounterSource> InOrder(List<CounterSource> sources) =>
        [.. sources.OrderBy(source => source.Day).ThenBy(source => source.Value)];

    private static bool Confirms(CounterReading reading, CounterTrack reports)
    {
        var isBetweenReports = reading.Day >= reports.Days[0] && reading.Day <= reports.Days[^1];
        var interpolated = isBetweenReports ? reports.ValueAt(reading.Day, reports.Days[0], rate: 0) : double.NaN;
        return Math.Abs(reading.Value - interpolated) <= ConfirmingShare * reading.Value;
    }

    /// <summary>The counter's readings, by day and then by value.</summary>
    private List<CounterSource> SourcesOf(string counter, List<VehicleEventRecord> events)
    {
        var sources = new List<CounterSource>();
        foreach (var record in events)
        {
            if (record.Counters is { } counters && counters.TryGetValue(counter, out var value))
            {
                var count = record is UsageRecord ? standsFor.GetValueOrDefault(record.Id, 1) : 1;
                sources.Add(new CounterSource(record, new CounterReading(Days.Of(record.At), value, count)));
            }
        }

        return InOrder(sources);
    }

    /// <summary>
    /// A bare date stands for some hour of that day, so a reading taken on one is no earlier than the day's lower
    /// readings.
    /// </summary>
    private static void PlaceBareDates(List<CounterSource> sources)
    {
        for (var i = 0; i + 1 < sources.Count; i++)
        {
            var current = sources[i];
            var next = sources[i + 1];
            var hasBareDate = current.Record.At.TimeOfDay == TimeSpan.Zero;
            var isSameDay = Math.Floor(next.Reading.Day) == Math.Floor(current.Reading.Day);
            var isNextSlightlyLower =
                next.Reading.Value < current.Reading.Value
                && next.Reading.Value > LeastShareOnSameDay * current.Reading.Value;
            if (hasBareDate && isSameDay && isNextSlightlyLower)
            {
                sources[i] = next;
                sources[i + 1] = new CounterSource(current.Record, current.Reading with { Day = next.Day });
            }
        }
    }

    private void ReportUnused(CounterSource source, UnusedReading reading, string why)
    {
        var message = $"the {reading.Counter} reading {source.Record.Counters![reading.Counter]} is not used: {why}";
        findings.Add(Finding.On(source.Record, FindingKind.SetAside, message) with { UnusedReading = reading });
    }

    private readonly record struct RecordedCounter(VehicleEventRecord Record, string Counter);
}
