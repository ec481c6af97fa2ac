using ReliabilityPipeline.Files.Records;

namespace ReliabilityPipeline.Worker.Ingestion;

public sealed record ReplayReport(int Replayed, int StillRejected);

/// <summary>
/// Takes stored rejects off the list: by reading them again, which a newer release may manage, or by a correction.
/// </summary>
public sealed class RejectReplay(Store store, Ingestor ingestor)
{
    public async Task<ReplayReport> ReplayAllAsync(CancellationToken cancellation)
    {
        var (replayed, kept, after) = (0, 0, 0L);
        while (
            await store.ReadAsync(
                db =>
                    db.Rejects.AsNoTracking()
                        .Where(reject => reject.Id > after && !reject.IsConflict)
                        .OrderBy(reject => reject.Id)
                        .Take(100)
                        .ToListAsync(cancellation),
                cancellation
            )
                is [.., var last] page
        )
        {
            foreach (var reject in page)
            {
                if (await TryReplaceAsync(reject.Id, reject.Body, cancellation) is null)
                {
                    replayed++;
                }
                else
                {
                    kept++;
                }
            }

            after = last.Id;
        }

        return new ReplayReport(replayed, kept);
    }

    /// <summary>
    /// Stores the body's records and then removes the reject. If any of them is bad, nothing changes and the cause is
    /// returned.
    /// </summary>
    public async Task<string?> TryReplaceAsync(long id, ReadOnlyMemory<byte> body, CancellationToken cancellation)
    {
        var records = MessageParser.Parse(body);
        if (
            (records.Count == 0 ? "there is no record" : records.Find(record => record.Record is null)?.Error) is
            { } error
        )
        {
            return error;
        }

        await ingestor.SubmitAsync(records, "replay", cancellation);
        await store.WriteAsync(
            async db =>
            {
                await db.LockLedgerAsync(cancellation);
                var removed = await db.Rejects.Where(reject => reject.Id == id).ExecuteDeleteAsync(cancellation);
                await db.Ledger.ExecuteUpdateAsync(
                    set => set.SetProperty(ledger => ledger.Rejects, ledger => ledger.Rejects - removed),
                    cancellation
                );
            },
            cancellation
        );
        return null;
    }
}
