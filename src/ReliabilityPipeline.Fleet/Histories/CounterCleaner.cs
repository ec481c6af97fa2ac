using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>Turns one vehicle's readings into tracks, and remembers which readings it did not trust.</summary>
internal sealed class CounterCleaner(string vehicle, HistoryOptions options, ICollection<Finding> findings)
{
    /// <summary>A reading down to this share of another on its day may be earlier; a lower one is a glitch.</summary>
    private const double LeastShareOnSameDay = 0.9;

    /// <summary>
    /// A reading this close to what its neighbours imply, as a share of it, moves no life noticeably.
    /// </summary>
    private const double ConfirmingShare = 0.001;

    private readonly HashSet<DistrustedReading> _distrusted = [];

    /// <summary>A track for each counter that has a trusted reading, in order of the counters' names.</summary>
    /// <param name="origin">The day on which the counters stood at 0.</param>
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
        if (_distrusted.Count == 0)
        {
            return record;
        }

        var trusted = record.Counters?.Where(reading => IsTrusted(record, reading.Key)).ToDictionary();
        return record with { Counters = trusted };
    }

    private bool IsTrusted(VehicleEventRecord record, string counter) =>
        !_distrusted.Contains(new DistrustedReading(record, counter));

    private CounterTrack? Clean(string counter, List<VehicleEventRecord> events, double origin)
    {
        var sources = SourcesOf(counter, events);
        PlaceBareDates(sources);

        double? maxRate = options.MaxRatePerDay.TryGetValue(counter, out var limit) ? limit : null;
        var trusted = ReadingFilter.Trusted(sources.ConvertAll(source => source.Reading), origin, maxRate);
        var kept = new List<Source>();
        foreach (var (index, source) in sources.Index())
        {
            if (trusted[index])
            {
                kept.Add(source);
            }
            else
            {
                Distrust(source, counter);
            }
        }

        if (kept.Count == 0)
        {
            return null;
        }

        var reports = kept.FindAll(source => !source.CameWithFailure);
        if (reports.Count == 0 || reports.Count == kept.Count)
        {
            return TrackOf(kept);
        }

        // A claim whose reading only confirms the vehicle's reports then changes nothing for any other component.
        var reportsAlone = TrackOf(reports);
        kept.RemoveAll(source => source.CameWithFailure && Confirms(source.Reading, reportsAlone));
        return kept.Count == reports.Count ? reportsAlone : TrackOf(kept) with { ReportsAlone = reportsAlone };
    }

    private static CounterTrack TrackOf(List<Source> sources)
    {
        double[] days = [.. sources.Select(source => source.Reading.Day)];
        double[] values = [.. sources.Select(source => source.Reading.Value)];
        var reportDays = sources.Where(source => !source.CameWithFailure).Select(source => source.Reading.Day);
        return new CounterTrack(days, values) { FirstReportDay = reportDays.FirstOrDefault(double.PositiveInfinity) };
    }

    private static bool Confirms(Reading reading, CounterTrack reports)
    {
        var isBetweenReports = reading.Day >= reports.Days[0] && reading.Day <= reports.Days[^1];
        var interpolated = isBetweenReports ? reports.ValueAt(reading.Day, reports.Days[0], rate: 0) : double.NaN;
        return Math.Abs(reading.Value - interpolated) <= ConfirmingShare * reading.Value;
    }

    /// <summary>The counter's readings, by day and then by value.</summary>
    private static List<Source> SourcesOf(string counter, List<VehicleEventRecord> events)
    {
        var sources = new List<Source>();
        foreach (var record in events)
        {
            if (record.Counters is { } counters && counters.TryGetValue(counter, out var value))
            {
                sources.Add(new Source(record, new Reading(Days.Of(record.At), value)));
            }
        }

        return [.. sources.OrderBy(source => source.Reading.Day).ThenBy(source => source.Reading.Value)];
    }

    /// <summary>
    /// A bare date stands for some hour of that day, so a reading taken on one is no earlier than the day's lower
    /// readings.
    /// </summary>
    private static void PlaceBareDates(List<Source> sources)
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
                sources[i + 1] = new Source(current.Record, new Reading(next.Reading.Day, current.Reading.Value));
            }
        }
    }

    private void Distrust(Source source, string counter)
    {
        _distrusted.Add(new DistrustedReading(source.Record, counter));

        var message =
            $"the {counter} reading {source.Reading.Value} is not used: "
            + $"beside the other readings of vehicle '{vehicle}' it falls, or rises implausibly fast";
        findings.Add(Finding.On(source.Record, FindingKind.SetAside, message));
    }

    /// <summary>A reading, and the record that carried it.</summary>
    private readonly record struct Source(VehicleEventRecord Record, Reading Reading)
    {
        public bool CameWithFailure => Record is WarrantyRecord or DiagnosticRecord { Measurements: null };
    }

    private readonly record struct DistrustedReading(VehicleEventRecord Record, string Counter);
}
