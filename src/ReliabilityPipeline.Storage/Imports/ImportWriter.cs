using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>Stores the files of one command or upload in one transaction, so that they are whole or absent.</summary>
/// <remarks>
/// The <see cref="ImportPart"/>s of a run enter in order, and an <see cref="ImportReceipt"/> for each file leaves.
/// What they change is written as ordinary batches, so the fleet is read alike whoever brought a record. Other writers
/// wait until the run is stored.
/// </remarks>
public sealed class ImportWriter(Store store, RecordWriter records)
{
    private const string BeforeTrial = "before_trial";

    /// <summary>Longer than any real row, and short enough for a thousand to fit in a receipt.</summary>
    private const int RowShown = 2000;

    /// <summary>A client that has sent nothing for so long has given up its run.</summary>
    private static readonly TimeSpan StagedFor = TimeSpan.FromDays(1);

    /// <summary>Writing a run again changes nothing, and gets the same answer.</summary>
    /// <param name="parts">They are gone through again after a passing fault of the database.</param>
    public Task<List<ImportReceipt>> WriteAsync(
        Guid run,
        IEnumerable<ImportPart> parts,
        CancellationToken cancellation
    ) =>
        UnderLockAsync(
            async db =>
                await EarlierAsync(db, run, cancellation)
                ?? await WritePartsAsync(db, parts.ToAsyncEnumerable(), cancellation),
            cancellation
        );

    /// <summary>What storing these parts would do. They are stored and rolled back, so the answer is exact.</summary>
    /// <param name="inspect">Looks at the store as it would be.</param>
    public Task<List<ImportReceipt>> TryAsync(
        IReadOnlyList<ImportPart> parts,
        Func<PipelineDbContext, Task>? inspect,
        CancellationToken cancellation
    ) =>
        UnderLockAsync(
            async db =>
            {
                var transaction = db.Database.CurrentTransaction!;
                await transaction.CreateSavepointAsync(BeforeTrial, cancellation);
                var receipts = await WritePartsAsync(db, parts.ToAsyncEnumerable(), cancellation);
                await (inspect?.Invoke(db) ?? Task.CompletedTask);
                await transaction.RollbackToSavepointAsync(BeforeTrial, cancellation);
                return receipts;
            },
            cancellation
        );

    /// <summary>Keeps a client's part until its run is committed. Sending it again changes nothing.</summary>
    public Task StageAsync(Guid run, int number, byte[] body, CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                var givenUp = store.Now - StagedFor;
                await db
                    .StagedParts.Where(part => part.StagedAt < givenUp || (part.Run == run && part.Number == number))
                    .ExecuteDeleteAsync(cancellation);
                db.StagedParts.Add(
                    new StagedPart
                    {
                        Run = run,
                        Number = number,
                        Body = body,
                        StagedAt = store.Now,
                    }
                );
            },
            cancellation
        );

    /// <summary>Stores the run's staged parts, which must all be there.</summary>
    public Task<List<ImportReceipt>> CommitAsync(
        Guid run,
        int parts,
        Func<byte[], ImportPart> read,
        CancellationToken cancellation
    )
    {
        return UnderLockAsync(
            async db =>
            {
                var receipts = await EarlierAsync(db, run, cancellation)
                    ?? await WritePartsAsync(db, StagedAsync(db), cancellation);
                await db.StagedParts.Where(part => part.Run == run).ExecuteDeleteAsync(cancellation);
                return receipts;
            },
            cancellation
        );

        async IAsyncEnumerable<ImportPart> StagedAsync(PipelineDbContext db)
        {
            for (var number = 0; number < parts; number++)
            {
                var bodies = db
                    .StagedParts.Where(part => part.Run == run && part.Number == number)
                    .Select(part => part.Body);
                yield return read(
                    await bodies.SingleOrDefaultAsync(cancellation)
                        ?? throw new InvalidInputException($"part {number} of the run has not been sent")
                );
            }
        }
    }

    /// <summary>Null unless the run is stored already, as after a commit whose answer was lost.</summary>
    private static async Task<List<ImportReceipt>?> EarlierAsync(
        PipelineDbContext db,
        Guid run,
        CancellationToken cancellation
    )
    {
        var stored = await db
            .Imports.Where(import => import.Run == run)
            .OrderBy(import => import.Id)
            .Select(import => import.LastReceipt!)
            .ToListAsync(cancellation);
        return stored.Count == 0 ? null : stored.ConvertAll(PipelineJson.Read<ImportReceipt>);
    }

    private async Task<List<ImportReceipt>> UnderLockAsync(
        Func<PipelineDbContext, Task<List<ImportReceipt>>> write,
        CancellationToken cancellation
    )
    {
        await NaturalKeyWriter.CatchUpAsync(store, cancellation);
        return await store.WriteAsync(
            async db =>
            {
                await db.LockLedgerAsync(cancellation);
                await store.Dialect.PreferIndexesAsync(db, cancellation);
                await store.Dialect.AllowPausesAsync(db, cancellation);
                return await write(db);
            },
            cancellation
        );
    }

    private async Task<List<ImportReceipt>> WritePartsAsync(
        PipelineDbContext db,
        IAsyncEnumerable<ImportPart> parts,
        CancellationToken cancellation
    )
    {
        var ledger = await db.Ledger.SingleAsync(cancellation);
        var wasKeyed = ledger.KeyedBatch == ledger.Batch;
        var batchBefore = ledger.Batch;
        var refusedBefore = await RefusedRows.ReadAsync(db, cancellation);
        var files = new OrderedDictionary<int, (StoredImport Import, ImportReceipt Receipt)>();
        await foreach (var part in parts.Select(sent => sent.AsAllowed()).WithCancellation(cancellation))
        {
            if (!files.TryGetValue(part.Source.Position, out var file))
            {
                var started = await StartAsync(db, part.Source, cancellation);
                files[started.Position] = file = (
                    started,
                    new ImportReceipt(started.Id, started.Position, started.File)
                );
            }

            var prepared = new PreparedPart(part);
            await StoreItemsAsync(db, ledger, file.Import, prepared, file.Receipt, cancellation);

            // Files that the store already holds change nothing, not even what is noted of them.
            if (ledger.Batch > batchBefore)
            {
                await StoreMessagesAsync(db, file.Import, prepared.Notes, cancellation);
            }

            var settled = await refusedBefore.SettleAsync(db, part, file.Import.Id, cancellation);
            ledger.Rejects -= settled;
            file.Import.Parts++;
            await db.SaveChangesAsync(cancellation);
        }

        foreach (var (import, receipt) in files.Values)
        {
            (import.New, import.Changed, import.Unchanged, import.Rejected) = (
                receipt.New,
                receipt.Changed,
                receipt.Unchanged,
                receipt.RejectedCount
            );
            import.LastReceipt = PipelineJson.Write(receipt);
        }

        // An import's own records come with their keys.
        ledger.KeyedBatch = wasKeyed ? ledger.Batch : ledger.KeyedBatch;
        await db.SaveChangesAsync(cancellation);
        return [.. files.Values.Select(file => file.Receipt)];
    }

    private async Task<StoredImport> StartAsync(
        PipelineDbContext db,
        ImportSource source,
        CancellationToken cancellation
    )
    {
        // Numbered under the ledger's lock, so a trial uses up no number.
        var last = await db.Imports.MaxAsync(other => (long?)other.Id, cancellation) ?? 0;
        var import = new StoredImport
        {
            Id = last + 1,
            Run = source.Run,
            Position = source.Position,
            File = source.File,
            ImportedAt = store.Now,
            ImportedBy = source.By.Name,
            ImporterId = source.By.Id,
            State = ImportState.Done,
            IsOfOneKind = source.IsOfOneKind,
            Mappings = source.Mappings is { Count: > 0 } mappings ? PipelineJson.Write(mappings) : null,
        };
        db.Imports.Add(import);
        db.Note(source.By, import.ImportedAt, "import", $"Imported {import.File} as import {import.Id}");
        return import;
    }

    private async Task StoreItemsAsync(
        PipelineDbContext db,
        Ledger ledger,
        StoredImport import,
        PreparedPart part,
        ImportReceipt receipt,
        CancellationToken cancellation
    )
    {
        // Messages go first, so that the rows beside them can find them.
        var recordsBefore = ledger.Records;
        var ofMessages = await StoreMessagesAsync(db, import, part.Messages, cancellation);
        var added = ledger.Records - recordsBefore;
        receipt.New += added;
        receipt.Changed += ofMessages.Accepted - added;
        receipt.Unchanged += ofMessages.Duplicates;
        receipt.Conflicts.AddRange(ofMessages.Conflicts.Take(ImportReceipt.ProblemsKept - receipt.Conflicts.Count));

        var refused = ofMessages.Rejected.Select(problem => (problem, part.Messages[problem.Index])).ToList();
        if (part.Rows.Count > 0)
        {
            var merger = new RowMerger(store, import, part, receipt);
            await merger.MergeAsync(db, ledger, cancellation);
            List<ParsedRecord> rest = [.. merger.Refused, .. merger.Overrides];
            var ofRest = await StoreMessagesAsync(db, import, rest, cancellation);
            refused.AddRange(ofRest.Rejected.Select(problem => (problem, rest[problem.Index])));
        }

        receipt.RejectedCount += refused.Count;
        foreach (
            var (problem, row) in refused
                .OrderBy(one => one.problem.Line)
                .Take(ImportReceipt.ProblemsKept - receipt.Rejected.Count)
        )
        {
            receipt.Rejected.Add(
                new RefusedRow(
                    problem.Line,
                    problem.Reason,
                    string.Concat(RefusedRows.Text(row.Bytes).EnumerateRunes().Take(RowShown))
                )
            );
        }
    }

    private async Task<Receipt> StoreMessagesAsync(
        PipelineDbContext db,
        StoredImport import,
        List<ParsedRecord> items,
        CancellationToken cancellation
    )
    {
        if (items.Count == 0)
        {
            return new Receipt(Accepted: 0, Duplicates: 0, Rejected: [], Conflicts: []);
        }

        var messages = new Submission(items, import.File) { Import = import.Id };
        var ids = RecordWriter.DistinctIds([messages]);
        var receipts = await records.WriteBatchAsync(db, [messages], ids, cancellation);
        var histories = await RecordHistories.ReadStatementsAsync(db, ids, cancellation);
        foreach (var (item, version) in messages.Items.Zip(messages.Versions))
        {
            if (item.Record is { } record)
            {
                histories.Keep(histories[RecordName.Of(record)].Note(version, import.Id));
            }
        }

        await histories.SaveStatementsAsync(db, cancellation);
        await db.SaveChangesAsync(cancellation);
        return receipts[0];
    }
}
