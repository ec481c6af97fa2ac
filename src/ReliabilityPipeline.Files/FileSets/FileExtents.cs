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

    /// <summary>The ledgers so far that name no depot, whose issues add up and cannot be told apart again.</summary>
    private readonly List<TableExtent> _unnamedSites = [];

    /// <param name="knownParts">All that are declared or will be, once the files have been surveyed.</param>
    internal FileExtents(Func<IReadOnlySet<string>> knownParts) => _knownParts = knownParts;

    /// <summary>A file's records, and then those that say what it reaches to.</summary>
    public IEnumerable<ParsedRecord> Noting(InputFile file, IEnumerable<ParsedRecord> records)
    {
        // Messages and exports, whose rows name their own types, say for themselves what comes together.
        var isUsersTable = file.Tables.Any(table => table.Types.Count > 0);
        var claims = new TableExtent(DemandSource.Warranty);
        var issues = new TableExtent(DemandSource.Issue);
        long line = 1;
        foreach (var parsed in records)
        {
            NoteDate(parsed.Record);
            line = parsed.Line;

            if (isUsersTable && parsed.Record is WarrantyRecord claim)
            {
                claims.Add(claim.Component, claim.At, depot: null);
            }
            else if (isUsersTable && parsed.Record is IssueRecord issue)
            {
                issues.Add(issue.Component, issue.At, issue.Depot);
            }

            yield return parsed;
        }

        FieldRecord[] notes = [.. FeedsOf(claims), .. FeedsOf(issues), .. NotesOnSite(issues)];
        foreach (var note in notes)
        {
            // The content is the id, so that the same file again adds nothing.
            var id = $"{RecordVersion.ImpliedPrefix}{RecordVersion.Of(note).ContentHash:x16}";
            yield return RecordParser.Parse(PipelineJson.ToMessage(note with { Id = id }), line);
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

    /// <summary>A ledger of one site may lag behind the other sites'.</summary>
    private List<FieldRecord> NotesOnSite(TableExtent ledger)
    {
        if (ledger.Depots.Count != 1)
        {
            return [];
        }

        if (ledger.Depots.Single() is { } depot)
        {
            return
            [
                new FeedRecord
                {
                    Id = "",
                    Source = DemandSource.Issue,
                    Depot = depot,
                },
            ];
        }

        var pairs = _unnamedSites.SelectMany(other =>
            new[] { (Older: ledger, Newer: other), (Older: other, Newer: ledger) }
        );
        List<FieldRecord> ends =
        [
            .. pairs
                .Where(pair => pair.Older.LagsBehind(pair.Newer))
                .Select(pair => new CompleteRecord
                {
                    Id = "",
                    Source = DemandSource.Issue,
                    Until = pair.Older.Until,
                    PartialUntil = pair.Newer.Until,
                }),
        ];
        _unnamedSites.Add(ledger);
        return ends;
    }

    /// <summary>None for a table of all known parts. A long list is cut into several that share a part.</summary>
    private IEnumerable<FeedRecord> FeedsOf(TableExtent table)
    {
        var parts = table.Parts;
        if (parts.Count == 0 || (_knownParts() is { Count: > 0 } known && parts.IsSupersetOf(known)))
        {
            return [];
        }

        return parts
            .Chunk(Limits.Entries - 1)
            .Select(some => new FeedRecord
            {
                Id = "",
                Source = table.Source,
                Components = [.. some.Prepend(parts.Min!).Distinct()],
                From = table.From,
            });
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
