using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>What undoing an import did.</summary>
/// <param name="RecordsChanged">Those that were withdrawn, or put back as they were before.</param>
public sealed record UndoReport(long Import, string File, long RecordsChanged);

/// <summary>
/// Takes an import back. Each of its records becomes what the producers and the other imports make of it, as if that
/// file had never come. No version is deleted. One transaction undoes all the imports that are named, or none.
/// </summary>
public sealed class ImportUndo(Store store)
{
    /// <summary>Bounds the memory.</summary>
    private const int RecordsPerStep = 5000;

    /// <summary>The newest goes first. A run's options go with its last file. Undoing again changes nothing.</summary>
    /// <exception cref="InvalidInputException">One of them does not exist.</exception>
    /// <exception cref="NotAllowedException">One of them is not the actor's to undo.</exception>
    public Task<List<UndoReport>> RunAsync(long[] numbers, Actor by, CancellationToken cancellation) =>
        store.WriteAsync(db => UndoAllAsync(db, numbers, by, cancellation), cancellation);

    private async Task<List<UndoReport>> UndoAllAsync(
        PipelineDbContext db,
        long[] numbers,
        Actor by,
        CancellationToken cancellation
    )
    {
        await db.LockLedgerAsync(cancellation);
        await store.Dialect.PreferIndexesAsync(db, cancellation);
        var runs = db.Imports.Where(import => EF.Parameter(numbers).Contains(import.Id)).Select(import => import.Run);
        var ofRuns = await db
            .Imports.Where(import => runs.Contains(import.Run))
            .OrderByDescending(import => import.Id)
            .ToListAsync(cancellation);
        var unknown = numbers.Except(ofRuns.Select(import => import.Id)).ToList();
        InvalidInputException.ThrowUnless(unknown.Count == 0, $"there is no import {string.Join(" or ", unknown)}");

        if (!by.MayPlan && ofRuns.Find(import => import.ImporterId != by.Id) is { } ofAnother)
        {
            throw new NotAllowedException($"Import {ofAnother.Id} was made by someone else, so you may not undo it.");
        }

        var standing = ofRuns
            .Where(import => import.State != ImportState.Undone && !numbers.Contains(import.Id))
            .ToLookup(import => import.Run);
        var reports = new List<UndoReport>();
        foreach (
            var import in ofRuns.Where(import =>
                numbers.Contains(import.Id)
                || (import.File == ImportSource.Options && standing[import.Run].SequenceEqual([import]))
            )
        )
        {
            if (import.State != ImportState.Undone)
            {
                db.Note(by, store.Now, "undo", $"Undid import {import.Id}, {import.File}");
            }

            reports.Add(new UndoReport(import.Id, import.File, await UndoAsync(db, import, cancellation)));
        }

        var ledger = await db.Ledger.SingleAsync(cancellation);
        ledger.Rejects = await db.Rejects.CountAsync(cancellation);
        await db.RequestAsync(Stages.Monitor, Stages.Everything, store.Now, cancellation, isUrgent: false);
        return reports;
    }

    private async Task<long> UndoAsync(PipelineDbContext db, StoredImport import, CancellationToken cancellation)
    {
        var changed = 0L;
        var ids = await NextIdsAsync(db, import.Id, after: "", cancellation);
        while (ids.Length > 0)
        {
            changed += await StepAsync(db, import.Id, ids, cancellation);
            ids = await NextIdsAsync(db, import.Id, after: ids[^1], cancellation);
        }

        await RefusedRows.UndoAsync(db, import.Id, cancellation);
        import.UndoneAt = import.State == ImportState.Undone ? import.UndoneAt : store.Now;
        import.State = ImportState.Undone;
        return changed;
    }

    private static Task<string[]> NextIdsAsync(
        PipelineDbContext db,
        long import,
        string after,
        CancellationToken cancellation
    )
    {
        var pattern = $"%{ImportNumbers.Mark(import)}%";
        var ids = db.Database.SqlQuery<string>(
            $"""
            SELECT record_id FROM statements WHERE record_id > {after} AND imports LIKE {pattern}
            ORDER BY record_id LIMIT {RecordsPerStep}
            """
        );
        return ids.ToArrayAsync(cancellation);
    }

    private async Task<int> StepAsync(PipelineDbContext db, long import, string[] ids, CancellationToken cancellation)
    {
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
