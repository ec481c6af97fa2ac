using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>What undoing an import did.</summary>
/// <param name="RecordsChanged">Those that were withdrawn, or put back as they were before.</param>
public sealed record UndoReport(long Import, string File, long RecordsChanged);

/// <summary>
/// Takes an import back. Each of its records becomes what the producers and the other imports make of it, as if that
/// file had never come. No version is deleted.
/// </summary>
public sealed class ImportUndo(Store store)
{
    /// <summary>Other writers wait for each step.</summary>
    private const int RecordsPerStep = 5000;

    /// <summary>The newest goes first. Undoing an import again changes nothing.</summary>
    /// <exception cref="InvalidInputException">One of them does not exist; none is then undone.</exception>
    public async Task<List<UndoReport>> RunAsync(long[] imports, CancellationToken cancellation)
    {
        var files = await store.ReadAsync(
            db =>
                db.Imports.Where(import => EF.Parameter(imports).Contains(import.Id))
                    .ToDictionaryAsync(import => import.Id, import => import.File, cancellation),
            cancellation
        );
        var unknown = imports.Except(files.Keys).ToList();
        InvalidInputException.ThrowUnless(unknown.Count == 0, $"there is no import {string.Join(" or ", unknown)}");

        var reports = new List<UndoReport>();
        foreach (var import in files.Keys.OrderDescending())
        {
            reports.Add(new UndoReport(import, files[import], await UndoAsync(import, cancellation)));
        }

        return reports;
    }

    private async Task<long> UndoAsync(long import, CancellationToken cancellation)
    {
        await store.WriteAsync(db => MarkAsync(db, import, ImportState.Undoing, cancellation), cancellation);

        var changed = 0L;
        var ids = await NextIdsAsync(import, after: "", cancellation);
        while (ids.Length > 0)
        {
            var some = ids;
            changed += await store.WriteAsync(db => StepAsync(db, import, some, cancellation), cancellation);
            ids = await NextIdsAsync(import, after: ids[^1], cancellation);
        }

        await store.WriteAsync(db => MarkAsync(db, import, ImportState.Undone, cancellation), cancellation);
        return changed;
    }

    private async Task MarkAsync(PipelineDbContext db, long id, ImportState state, CancellationToken cancellation)
    {
        await db.LockLedgerAsync(cancellation);
        var import = await db.Imports.SingleAsync(import => import.Id == id, cancellation);
        if (import.State != ImportState.Undone)
        {
            import.State = state;
            import.UndoneAt = store.Now;
        }
    }

    /// <summary>The search goes through all statements, so it is made outside the lock.</summary>
    private Task<string[]> NextIdsAsync(long import, string after, CancellationToken cancellation)
    {
        var pattern = $"%{ImportNumbers.Mark(import)}%";
        return store.ReadAsync(
            db =>
                db.Database.SqlQuery<string>(
                        $"""
                        SELECT record_id FROM statements
                        WHERE record_id > {after} AND imports LIKE {pattern}
                        ORDER BY record_id LIMIT {RecordsPerStep}
                        """
                    )
                    .ToArrayAsync(cancellation),
            cancellation
        );
    }

    private async Task<int> StepAsync(PipelineDbContext db, long import, string[] ids, CancellationToken cancellation)
    {
        await db.LockLedgerAsync(cancellation);
        await store.Dialect.PreferIndexesAsync(db, cancellation);
        var ledger = await db.Ledger.SingleAsync(cancellation);
        var histories = await RecordHistories.ReadAsync(db, ids, cancellation);

        var batch = new ImportBatch(ledger);
        foreach (var history in histories.All)
        {
            var statements = history.Statements.FindAll(statement => statement.IsOf(import));
            foreach (var statement in statements)
            {
                statement.Remove(import);
                histories.Keep(statement);
            }

            if (statements.Count > 0)
            {
                batch.Reconcile(history);
            }
        }

        await histories.SaveStatementsAsync(db, cancellation);
        await batch.SaveAsync(db, store, cancellation);
        return batch.Count;
    }
}
