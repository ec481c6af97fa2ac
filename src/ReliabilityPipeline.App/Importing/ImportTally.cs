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
    /// <summary>Only the first problems are kept here; the store has them all.</summary>
    private const int ProblemsKept = 1000;

    /// <summary>Enough to see what kind of change the files make.</summary>
    private const int ChangesKept = 20;

    public long Accepted { get; private set; }

    public long Duplicates { get; private set; }

    public long RejectedCount { get; private set; }

    public List<string> Rejected { get; } = [];

    public List<string> Conflicts { get; } = [];

    public List<FileTally> Imports { get; } = [];

    /// <summary>The first few changes to stored records, in words.</summary>
    public List<string> Changes { get; } = [];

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

    /// <param name="path">What to call the file in a problem.</param>
    public void Add(ImportPart part, PartReceipt receipt, string path)
    {
        if (part.Number == 0)
        {
            Imports.Add(new FileTally(receipt.Import, part.Source.File, New: 0, Changed: 0, Unchanged: 0, Rejected: 0));
        }

        var file = Imports[^1];
        Imports[^1] = file with
        {
            New = file.New + receipt.New,
            Changed = file.Changed + receipt.Changed,
            Unchanged = file.Unchanged + receipt.Unchanged,
            Rejected = file.Rejected + receipt.Rejected.Count,
        };

        Add(new Receipt(receipt.New + receipt.Changed, receipt.Unchanged, receipt.Rejected, receipt.Conflicts), path);
        var changes = receipt.Changes.Take(ChangesKept - Changes.Count);
        Changes.AddRange(changes.Select(change => $"{Place(part.Source.File, change.Line)}: {change.Description}"));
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

    private static string Place(string file, long line) => file == ImportRun.Options ? file : $"{file}, line {line}";
}
