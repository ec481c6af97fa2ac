using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.Files.FileSets;

/// <summary>
/// Finds the stored issues that a new export of their ledger no longer has. Such a row was deleted, dated anew or
/// given another movement, or else it came from another file, so only the user can say whether it stands.
/// </summary>
internal static class DroppedIssues
{
    /// <summary>A ledger that repeats less of what is stored for its parts and days is another one.</summary>
    private const double ShareRepeated = 0.8;

    /// <summary>The drafts as they are. After the last, the file has its warning.</summary>
    public static IEnumerable<RecordDraft> Noting(
        IEnumerable<RecordDraft> drafts,
        InputFile file,
        IEnumerable<FieldRecord> known
    )
    {
        var stored = known.OfType<IssueRecord>().Where(issue => RowIdentity.IsMadeUp(issue.Id)).ToList();
        var unseen = stored
            .CountBy(issue => (Shelf: new Shelf(issue.Component, issue.Depot), Day: issue.At.Date))
            .ToDictionary();
        var shelves = new HashSet<Shelf>();
        var (first, last) = (DateTime.MaxValue, DateTime.MinValue);
        var repeated = 0;
        foreach (var draft in drafts)
        {
            if (stored.Count > 0 && draft.Type == IssueRecord.TypeName && draft.Time("at")?.Date is { } day)
            {
                var shelf = new Shelf(draft.Text("component"), draft.Text("depot"));
                shelves.Add(shelf);
                (first, last) = (day < first ? day : first, day > last ? day : last);
                if (unseen.GetValueOrDefault((shelf, day)) > 0)
                {
                    unseen[(shelf, day)]--;
                    repeated++;
                }
            }

            yield return draft;
        }

        // An export may start or end within a day.
        var dropped = unseen
            .Where(one => one.Value > 0 && shelves.Contains(one.Key.Shelf) && one.Key.Day > first && one.Key.Day < last)
            .ToList();
        var count = dropped.Sum(one => one.Value);
        if (count > 0 && repeated >= ShareRepeated * (repeated + count))
        {
            var (shelf, day) = dropped.MaxBy(one => one.Key.Day).Key;
            var example = $"{Names.Quote(shelf.Part!)} on {day:yyyy-MM-dd}";
            file.Warn(
                $"it lacks {Names.Counted(count, "stored issue")} within its dates, such as {example}. "
                    + "Those still count, so if it corrects an earlier file, undo that import"
            );
        }
    }

    private readonly record struct Shelf(string? Part, string? Depot);
}
