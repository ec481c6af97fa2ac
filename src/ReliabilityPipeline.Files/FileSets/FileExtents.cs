using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Files.FileSets;

/// <summary>
/// Notes what the tables of one command reach to, and says it in records, since results rest on records alone. A
/// part that stops in an export of its own may only lag, which nothing but the file it came in can tell.
/// </summary>
public sealed class FileExtents
{
    /// <summary>So many of the newest dates may be slips, and are no sign of how far the files reach.</summary>
    private const int StrayDates = 3;

    private readonly Func<IReadOnlySet<string>> _knownParts;

    /// <summary>The newest few dates of claims, codes and issues, with the oldest of them first.</summary>
    private readonly PriorityQueue<DateTime, DateTime> _newestDemand = new();
    private DateTime _newestEvent;

    /// <param name="knownParts">All that are declared or will be, once the files have been surveyed.</param>
    internal FileExtents(Func<IReadOnlySet<string>> knownParts) => _knownParts = knownParts;

    /// <summary>A file's records, and then a <c>feed</c> record for each source of which it holds only some.</summary>
    public IEnumerable<ParsedRecord> Noting(InputFile file, IEnumerable<ParsedRecord> records)
    {
        // Messages and exports, whose rows name their own types, say for themselves what comes together.
        var isUsersTable = file.Tables.Any(table => table.Types.Count > 0);
        var claimed = new SortedSet<string>(StringComparer.Ordinal);
        var issued = new SortedSet<string>(StringComparer.Ordinal);
        var depots = new HashSet<string?>();
        long line = 1;
        foreach (var parsed in records)
        {
            NoteDate(parsed.Record);
            line = parsed.Line;

            if (isUsersTable && parsed.Record is WarrantyRecord claim)
            {
                claimed.Add(claim.Component);
            }
            else if (isUsersTable && parsed.Record is IssueRecord issue)
            {
                issued.Add(issue.Component);
                depots.Add(issue.Depot);
            }

            yield return parsed;
        }

        FeedRecord[] ofSite = depots.ToList() is [{ } depot] ? [Feed(DemandSource.Issue, parts: null, depot)] : [];
        var ofParts = FeedsOf(DemandSource.Warranty, claimed).Concat(FeedsOf(DemandSource.Issue, issued));
        foreach (var feed in ofParts.Concat(ofSite))
        {
            yield return RecordParser.Parse(PipelineJson.ToMessage(feed), line);
        }
    }

    /// <summary>
    /// A record of the options as it stands once the files are read. If they reach past the date up to which they are
    /// said to be complete, the rest of them is only partly there.
    /// </summary>
    public ParsedRecord InTheirLight(ParsedRecord option)
    {
        if (option.Record is not CompleteRecord complete || _newestEvent.Date <= complete.Until.Date)
        {
            return option;
        }

        var reach =
            _newestDemand.Count > StrayDates && _newestDemand.Peek() > complete.Until
                ? _newestDemand.Peek().Date
                : complete.Until;
        var id = string.Create(CultureInfo.InvariantCulture, $"{complete.Id}-of-{reach:yyyy-MM-dd}");
        return RecordParser.Parse(PipelineJson.ToMessage(complete with { Id = id, PartialUntil = reach }), option.Line);
    }

    /// <summary>The content is the id, so that next month's file of the same parts adds nothing.</summary>
    private static FeedRecord Feed(DemandSource source, IReadOnlyList<string>? parts, string? depot)
    {
        var feed = new FeedRecord
        {
            Id = "",
            Source = source,
            Components = parts,
            Depot = depot,
        };
        return feed with { Id = $"{RecordVersion.ImpliedPrefix}{RecordVersion.Of(feed).ContentHash:x16}" };
    }

    /// <summary>A list has a limit, so a long one is cut into several that share their first part.</summary>
    private IEnumerable<FeedRecord> FeedsOf(DemandSource source, SortedSet<string> parts)
    {
        var holdsAll = parts.Count == 0 || (_knownParts() is { Count: > 0 } known && parts.IsSupersetOf(known));
        return holdsAll
            ? []
            : parts
                .Chunk(Limits.Entries - 1)
                .Select(some => Feed(source, [.. some.Prepend(parts.Min!).Distinct()], depot: null));
    }

    private void NoteDate(FieldRecord? record)
    {
        var at = (record as VehicleEventRecord)?.At ?? (record as IssueRecord)?.At ?? (record as StockRecord)?.At;
        _newestEvent = at > _newestEvent ? at.Value : _newestEvent;

        var known = (record as WarrantyRecord)?.ReportedAt ?? at;
        var isDemand = record is WarrantyRecord or DiagnosticRecord or IssueRecord;
        if (isDemand && known is { } time)
        {
            _newestDemand.Enqueue(time, time);
        }

        if (_newestDemand.Count > StrayDates + 1)
        {
            _newestDemand.Dequeue();
        }
    }
}
