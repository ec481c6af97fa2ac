using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Commands;

/// <summary>What became of the records of an import. Only the first problems are kept here; the store has them all.</summary>
internal sealed class ImportTally
{
    private const int ProblemsKept = 1000;

    public long Accepted { get; private set; }

    public long Duplicates { get; private set; }

    public long RejectedCount { get; private set; }

    public List<string> Rejected { get; } = [];

    public List<string> Conflicts { get; } = [];

    public void Add(Receipt receipt, string file)
    {
        (Accepted, Duplicates, RejectedCount) = (
            Accepted + receipt.Accepted,
            Duplicates + receipt.Duplicates,
            RejectedCount + receipt.Rejected.Count
        );
        foreach (var (kept, problems) in new[] { (Rejected, receipt.Rejected), (Conflicts, receipt.Conflicts) })
        {
            kept.AddRange(
                problems
                    .Take(ProblemsKept - kept.Count)
                    .Select(problem => $"{file}, line {problem.Line}: {problem.Reason}")
            );
        }
    }

    public override string ToString() =>
        $"{Accepted} records accepted, {Duplicates} duplicates, {RejectedCount} rejected.";
}
