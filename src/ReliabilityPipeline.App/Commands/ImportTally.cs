using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Commands;

/// <summary>What became of the records of an import.</summary>
internal sealed class ImportTally
{
    /// <summary>Only the first problems are kept here; the store has them all.</summary>
    private const int ProblemsKept = 1000;

    public long Accepted { get; private set; }

    public long Duplicates { get; private set; }

    public long RejectedCount { get; private set; }

    public List<string> Rejected { get; } = [];

    public List<string> Conflicts { get; } = [];

    public void Add(Receipt receipt, string file)
    {
        Accepted += receipt.Accepted;
        Duplicates += receipt.Duplicates;
        RejectedCount += receipt.Rejected.Count;

        Keep(Rejected, receipt.Rejected, file);
        Keep(Conflicts, receipt.Conflicts, file);
    }

    public override string ToString() =>
        $"{Accepted} records accepted, {Duplicates} duplicates, {RejectedCount} rejected.";

    private static void Keep(List<string> kept, IEnumerable<RecordProblem> problems, string file)
    {
        var room = ProblemsKept - kept.Count;
        kept.AddRange(problems.Take(room).Select(problem => $"{file}, line {problem.Line}: {problem.Reason}"));
    }
}
