using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Inserts the rejects of a batch together, since the ledger is locked meanwhile.</summary>
internal static class RejectWriter
{
    private const string Insert =
        "INSERT INTO rejects (digest, reason, source, is_conflict, received_at, body, import_id, line)";
    private const string UnlessStored = "ON CONFLICT (digest) DO NOTHING";

    private const string WithOwnBodySql = $"{Insert} VALUES ($1, $2, $3, $4, $5, $6, $7, $8) {UnlessStored}";

    private const string WithStoredBodySql = $"""
        {Insert}
        SELECT $1, $2, $3, $4, $5, body, NULL, NULL FROM records
        WHERE id = $6 AND type = $7 AND revision = $8 AND content_hash = $9 AND NOT is_withdrawn
        {UnlessStored}
        """;

    /// <summary>Adds the rejects that are not stored already, and returns their number.</summary>
    public static async Task<int> AddAsync(
        PipelineDbContext db,
        IEnumerable<PlannedReject> rejects,
        CancellationToken cancellation
    )
    {
        var withOwnBody = new List<object?[]>();
        var withStoredBody = new List<object?[]>();
        foreach (var (reject, storedLoser) in rejects)
        {
            object?[] facts = [reject.Digest, reject.Reason, reject.Source, reject.IsConflict, reject.ReceivedAt];
            if (storedLoser is { } loser)
            {
                withStoredBody.Add([.. facts, loser.Id, loser.Type, loser.Version.Revision, loser.Version.ContentHash]);
            }
            else
            {
                withOwnBody.Add([.. facts, reject.Body, reject.ImportId, reject.Line]);
            }
        }

        var added = await db.ExecuteForEachAsync(WithOwnBodySql, withOwnBody, cancellation);
        var copied = await db.ExecuteForEachAsync(WithStoredBodySql, withStoredBody, cancellation);
        return added.Sum() + copied.Sum();
    }
}
