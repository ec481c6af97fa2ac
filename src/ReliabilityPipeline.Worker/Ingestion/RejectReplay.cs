using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>How many stored rejects could be read on another try, and how many could not.</summary>
public sealed record ReplayReport(int Replayed, int StillRejected);

/// <summary>
/// Takes stored rejects off the list: by reading them again, which a newer release may manage, or by a correction.
/// </summary>
public sealed class RejectReplay(Store store, Ingestor ingestor, StoredMappings mappings)
{
    private const string Source = "replay";

    /// <summary>Bounds the memory, since each reject comes with its body.</summary>
    private const int RejectsPerPage = 100;

    public async Task<ReplayReport> ReplayAllAsync(CancellationToken cancellation)
    {
        var replayed = 0;
        var stillRejected = 0;

        var page = await PageAsync(afterId: 0, cancellation);
        while (page.Count > 0)
        {
            foreach (var reject in page)
            {
                var body = reject.SmallBody ?? await BodyAsync(reject.Id, cancellation);
                var error = await TryStoreAsync(reject.Id, body, reject.Source, by: null, cancellation);
                if (error is null)
                {
                    replayed++;
                }
                else
                {
                    stillRejected++;
                }
            }

            page = await PageAsync(afterId: page[^1].Id, cancellation);
        }

        return new ReplayReport(replayed, stillRejected);
    }

    /// <summary>
    /// Stores the body's records and then removes the reject. If any of them is bad, nothing changes and the cause is
    /// returned.
    /// </summary>
    public Task<string?> TryReplaceAsync(
        long id,
        ReadOnlyMemory<byte> body,
        Actor by,
        CancellationToken cancellation
    ) => TryStoreAsync(id, body, Source, by, cancellation);

    /// <param name="source">That of a mapping has the body mapped again, by the mapping as it is now.</param>
    private async Task<string?> TryStoreAsync(
        long id,
        ReadOnlyMemory<byte> body,
        string source,
        Actor? by,
        CancellationToken cancellation
    )
    {
        var map = await mappings.ForSourceAsync(source, cancellation);

        // A reject does not say who sent it, so a replay must not give it a planner's rights.
        var pieces = MessagePiece.AllOf(body, by is null ? PlannersRecords.Refusing(map) : map).ToList();
        if (pieces.Count == 0)
        {
            return "there is no record";
        }

        var firstBad = pieces.SelectMany(piece => piece.Parse()).FirstOrDefault(record => record.Record is null);
        if (firstBad?.Error is { } error)
        {
            return error;
        }

        await ingestor.SubmitMessageAsync(body, map is null ? Source : source, cancellation, by);
        await store.WriteAsync(db => RemoveAsync(db, id, cancellation), cancellation);
        return null;
    }

    private static async Task RemoveAsync(PipelineDbContext db, long id, CancellationToken cancellation)
    {
        await db.LockLedgerAsync(cancellation);
        var removed = await db.Rejects.Where(reject => reject.Id == id).ExecuteDeleteAsync(cancellation);
        await db.Ledger.ExecuteUpdateAsync(
            set => set.SetProperty(ledger => ledger.Rejects, ledger => ledger.Rejects - removed),
            cancellation
        );
    }

    /// <summary>The losers of conflicts are left out: they are stored records already.</summary>
    private Task<List<RejectToReplay>> PageAsync(long afterId, CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Rejects.AsNoTracking()
                    .Where(reject => reject.Id > afterId && !reject.IsConflict)
                    .OrderBy(reject => reject.Id)
                    .Take(RejectsPerPage)
                    .Select(reject => new RejectToReplay(
                        reject.Id,
                        reject.Source,
                        reject.Body.Length <= Limits.RecordBytes ? reject.Body : null
                    ))
                    .ToListAsync(cancellation),
            cancellation
        );

    /// <summary>Empty if the reject has been taken off the list meanwhile.</summary>
    private async Task<byte[]> BodyAsync(long id, CancellationToken cancellation) =>
        await store.ReadAsync(db => db.RejectBodyAsync(id, cancellation), cancellation) ?? [];

    /// <param name="SmallBody">Null for one that may be a whole message, and is read on its own.</param>
    private sealed record RejectToReplay(long Id, string Source, byte[]? SmallBody);
}
