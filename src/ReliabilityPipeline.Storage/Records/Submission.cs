using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>
/// The records of one message, request or piece of a file. Hashing happens here, before any lock is taken.
/// </summary>
public sealed class Submission(IReadOnlyList<ParsedRecord> items, string source)
{
    public IReadOnlyList<ParsedRecord> Items => items;

    /// <summary>Where it came from, for its rejects.</summary>
    public string Source => source;

    /// <summary>Who sent it. Null for the broker, which does not say, and for an import, which is noted whole.</summary>
    public Actor? By { get; init; }

    /// <summary>The import that brings it, and may take it back.</summary>
    internal long? Import { get; init; }

    internal bool IsImported => Import is not null;

    /// <summary>One for each item. That of an unreadable item means nothing.</summary>
    internal RecordVersion[] Versions { get; } =
    [.. items.Select(item => item.Record is null ? default : RecordVersion.Of(item.Record))];
}

/// <summary>Why a record was rejected, or what it conflicts with.</summary>
/// <param name="Index">Its place in the submission, from 0.</param>
public sealed record RecordProblem(int Index, long Line, string? Type, string? Id, string Reason);

/// <summary>What became of a submission. Every record is accepted, a duplicate, or rejected.</summary>
/// <param name="Conflicts">
/// Records sent before with other content under the same revision, whichever version now holds.
/// </param>
public sealed record Receipt(
    int Accepted,
    int Duplicates,
    IReadOnlyList<RecordProblem> Rejected,
    IReadOnlyList<RecordProblem> Conflicts
)
{
    /// <summary>The receipt of a message that was stored in these pieces. Places count from the first.</summary>
    public static Receipt Join(IReadOnlyList<Receipt> pieces)
    {
        var rejected = new List<RecordProblem>();
        var conflicts = new List<RecordProblem>();
        var recordsBefore = 0;
        foreach (var piece in pieces)
        {
            rejected.AddRange(piece.Rejected.Select(InWholeMessage));
            conflicts.AddRange(piece.Conflicts.Select(InWholeMessage));
            recordsBefore += piece.Accepted + piece.Duplicates + piece.Rejected.Count;
        }

        var accepted = pieces.Sum(piece => piece.Accepted);
        var duplicates = pieces.Sum(piece => piece.Duplicates);
        return new Receipt(accepted, duplicates, rejected, conflicts);

        RecordProblem InWholeMessage(RecordProblem problem) => problem with { Index = recordsBefore + problem.Index };
    }
}
