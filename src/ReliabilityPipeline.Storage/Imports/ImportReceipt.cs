using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>What a row did to a stored record, such as "component pump: leadTimeDays 30 → 60".</summary>
public sealed record RowChange(long Line, string Description);

/// <summary>A row that was not taken.</summary>
/// <param name="Row">Its cells under the file's own headings.</param>
public sealed record RefusedRow(long Line, string Reason, string Row);

/// <summary>What became of the rows of a file. Each is new, changed, unchanged or rejected.</summary>
/// <param name="Import">Its number.</param>
/// <param name="Position">The file's place in its run.</param>
public sealed record ImportReceipt(long Import, int Position, string File)
{
    /// <summary>Only the first problems are listed here; the store has them all.</summary>
    public const int ProblemsKept = 1000;

    public long New { get; set; }
    public long Changed { get; set; }
    public long Unchanged { get; set; }
    public long RejectedCount { get; set; }
    public List<RefusedRow> Rejected { get; init; } = [];
    public List<RecordProblem> Conflicts { get; init; } = [];

    /// <summary>The first few changes to stored records.</summary>
    public List<RowChange> Changes { get; init; } = [];
}
