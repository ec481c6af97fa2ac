using System.Text.Json.Serialization;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Importing;

/// <summary>What became of the rows of one file.</summary>
/// <param name="Id">The number of its import.</param>
internal sealed record FileTally(long Id, string File, long New, long Changed, long Unchanged, long Rejected);

/// <summary>What became of the records of one command or upload.</summary>
internal sealed class ImportTally
{
    private const int ProblemsKept = ImportReceipt.ProblemsKept;

    /// <summary>Enough to see what kind of change the files make.</summary>
    private const int ChangesKept = 20;

    private int _lastPosition = -1;

    public long Accepted { get; private set; }

    public long Duplicates { get; private set; }

    public long RejectedCount { get; private set; }

    public List<string> Rejected { get; } = [];

    public List<string> Conflicts { get; } = [];

    public List<FileTally> Imports { get; } = [];

    /// <summary>The first few changes to stored records, in words.</summary>
    public List<string> Changes { get; } = [];

    /// <summary>The first rows that were not taken, each with its file.</summary>
    [JsonIgnore]
    public List<(string File, RefusedRow Row)> Refused { get; } = [];

    [JsonIgnore]
    public IEnumerable<long> Numbers => Imports.Select(file => file.Id);

    /// <summary>Counts records that came as a producer's do, and are no import.</summary>
    public void Add(Receipt receipt, string source)
    {
        Accepted += receipt.Accepted;
        Duplicates += receipt.Duplicates;
        RejectedCount += receipt.Rejected.Count;

        Keep(Rejected, receipt.Rejected, source);
        Keep(Conflicts, receipt.Conflicts, source);
    }

    /// <summary>A file that is tried in pieces has several receipts in a row.</summary>
    /// <param name="path">What to call the file in a problem.</param>
    public void Add(ImportReceipt receipt, string path)
    {
        if (receipt.Position != _lastPosition)
        {
            Imports.Add(new FileTally(receipt.Import, receipt.File, New: 0, Changed: 0, Unchanged: 0, Rejected: 0));
            _lastPosition = receipt.Position;
        }

        var file = Imports[^1];
        Imports[^1] = file with
        {
            New = file.New + receipt.New,
            Changed = file.Changed + receipt.Changed,
            Unchanged = file.Unchanged + receipt.Unchanged,
            Rejected = file.Rejected + receipt.RejectedCount,
        };
        Accepted += receipt.New + receipt.Changed;
        Duplicates += receipt.Unchanged;
        RejectedCount += receipt.RejectedCount;

        var refused = receipt.Rejected.Take(ProblemsKept - Rejected.Count).ToList();
        Rejected.AddRange(refused.Select(row => $"{Place(path, row.Line)}: {row.Reason}"));
        Refused.AddRange(refused.Select(row => (receipt.File, row)));
        Keep(Conflicts, receipt.Conflicts, path);

        var changes = receipt.Changes.Take(ChangesKept - Changes.Count);
        Changes.AddRange(changes.Select(change => $"{Place(receipt.File, change.Line)}: {change.Description}"));
    }

    /// <param name="isNumbered">False for a preview, whose imports have no numbers yet.</param>
    public TextTable Table(string title, bool isNumbered)
    {
        string[] headings = ["Import", "File", "New", "Changed", "Unchanged", "Rejected"];
        var rows = Imports.Select(file =>
            new[]
            {
                $"{file.Id}",
                file.File,
                Figures.Number(file.New),
                Figures.Number(file.Changed),
                Figures.Number(file.Unchanged),
                Figures.Number(file.Rejected),
            }
        );
        return isNumbered
            ? new TextTable(title, headings, rows)
            : new TextTable(title, headings[1..], rows.Select(row => row[1..]));
    }

    public override string ToString() =>
        $"{Accepted} records accepted, {Duplicates} duplicates, {RejectedCount} rejected.";

    private static void Keep(List<string> kept, IEnumerable<RecordProblem> problems, string file)
    {
        var room = ProblemsKept - kept.Count;
        kept.AddRange(problems.Take(room).Select(problem => $"{Place(file, problem.Line)}: {problem.Reason}"));
    }

    private static string Place(string file, long line) => file == ImportSource.Options ? file : $"{file}, line {line}";
}
