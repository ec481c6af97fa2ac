using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>How many stored rejects could be read on another try, and how many could not.</summary>
public sealed record ReplayReport(int Replayed, int StillRejected);

/// <summary>
/// Takes stored rejects off the list: by reading them again, which a newer release may manage, or by a correction.
/// </summary>
public sealed class RejectReplay(Store store, Ingestor ingestor)
{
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
                var error = await TryReplaceAsync(reject.Id, reject.Body, cancellation);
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
    public async Task<string?> TryReplaceAsync(long id, ReadOnlyMemory<byte> body, CancellationToken cancellation)
    {
        var records = MessageParser.Parse(body);
        if (records.Count == 0)
        {
            return "there is no record";
        }

        var firstBad = records.Find(record => record.Record is null);
        if (firstBad?.Error is { } error)
        {
            return error;
        }

        await ingestor.SubmitAsync(records, "replay", cancellation);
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
    private Task<List<StoredReject>> PageAsync(long afterId, CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Rejects.AsNoTracking()
                    .Where(reject => reject.Id > afterId && !reject.IsConflict)
                    .OrderBy(reject => reject.Id)
                    .Take(RejectsPerPage)
                    .ToListAsync(cancellation),
            cancellation
        );
}
