using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>Stores the parts of imports, each in one transaction.</summary>
/// <remarks>
/// An <see cref="ImportPart"/> enters, and a <see cref="PartReceipt"/> leaves. The parts of a file must come in order.
/// What they change is written as ordinary batches, so the fleet is read alike whoever brought a record.
/// </remarks>
public sealed class ImportWriter(Store store, RecordWriter records)
{
    private const string BeforeTrial = "before_trial";

    /// <summary>
    /// The first part of a file starts its import. The last part may be sent again, and gets the same answer.
    /// </summary>
    public async Task<PartReceipt> WriteAsync(ImportPart part, CancellationToken cancellation)
    {
        var prepared = new PreparedPart(part);
        await NaturalKeyWriter.CatchUpAsync(store, cancellation);
        return await store.WriteAsync(db => WritePartAsync(db, prepared, isTrial: false, cancellation), cancellation);
    }

    /// <summary>What storing these parts would do. They are stored and rolled back, so the answer is exact.</summary>
    public async Task<List<PartReceipt>> TryAsync(IReadOnlyList<ImportPart> parts, CancellationToken cancellation)
    {
        var prepared = parts.Select(part => new PreparedPart(part)).ToList();
        await NaturalKeyWriter.CatchUpAsync(store, cancellation);
        return await store.WriteAsync(
            async db =>
            {
                var transaction = db.Database.CurrentTransaction!;
                await transaction.CreateSavepointAsync(BeforeTrial, cancellation);

                var receipts = new List<PartReceipt>();
                foreach (var part in prepared)
                {
                    receipts.Add(await WritePartAsync(db, part, isTrial: true, cancellation));
                    await db.SaveChangesAsync(cancellation);
                }

                await transaction.RollbackToSavepointAsync(BeforeTrial, cancellation);
                return receipts;
            },
            cancellation
        );
    }

    private async Task<PartReceipt> WritePartAsync(
        PipelineDbContext db,
        PreparedPart prepared,
        bool isTrial,
        CancellationToken cancellation
    )
    {
        var part = prepared.Part;
        await db.LockLedgerAsync(cancellation);
        await store.Dialect.PreferIndexesAsync(db, cancellation);
        var ledger = await db.Ledger.SingleAsync(cancellation);
        var import = await ImportOfAsync(db, part.Source, cancellation);
        if (!isTrial && AnswerToRepeat(import, part) is { } answer)
        {
            return answer;
        }

        // An import's own records come with their keys.
        var wasKeyed = ledger.KeyedBatch == ledger.Batch;
        var receipt = await StoreItemsAsync(db, ledger, import, prepared, cancellation);
        if (wasKeyed)
        {
            ledger.KeyedBatch = ledger.Batch;
        }

        import.New += receipt.New;
        import.Changed += receipt.Changed;
        import.Unchanged += receipt.Unchanged;
        import.Rejected += receipt.Rejected.Count;
        import.Parts++;
        import.LastReceipt = PipelineJson.Write(receipt);
        import.State = part.IsLast ? ImportState.Done : ImportState.Unfinished;
        return receipt;
    }

    /// <summary>Null if the part is the next one.</summary>
    private static PartReceipt? AnswerToRepeat(StoredImport import, ImportPart part)
    {
        var isUndone = import.State is ImportState.Undoing or ImportState.Undone;
        InvalidInputException.ThrowUnless(!isUndone, $"import {import.Id} has been undone");
        if (part.Number == import.Parts - 1 && import.LastReceipt is { } receipt)
        {
            return PipelineJson.Read<PartReceipt>(receipt);
        }

        InvalidInputException.ThrowUnless(
            import.State != ImportState.Done,
            $"import {import.Id} has had its last part"
        );
        InvalidInputException.ThrowUnless(
            part.Number == import.Parts,
            $"part {part.Number} was sent where part {import.Parts} is due"
        );
        return null;
    }

    private async Task<StoredImport> ImportOfAsync(
        PipelineDbContext db,
        ImportSource source,
        CancellationToken cancellation
    )
    {
        var import = await db.Imports.SingleOrDefaultAsync(
            other => other.Run == source.Run && other.Position == source.Position,
            cancellation
        );
        if (import is not null)
        {
            return import;
        }

        // Numbered under the ledger's lock, so a trial uses up no number.
        var last = await db.Imports.MaxAsync(other => (long?)other.Id, cancellation) ?? 0;
        import = new StoredImport
        {
            Id = last + 1,
            Run = source.Run,
            Position = source.Position,
            File = source.File,
            ImportedAt = store.Now,
            IsOfOneKind = source.IsOfOneKind,
            Mappings = source.Mappings is { Count: > 0 } mappings ? PipelineJson.Write(mappings) : null,
        };
        db.Imports.Add(import);
        return import;
    }

    private async Task<PartReceipt> StoreItemsAsync(
        PipelineDbContext db,
        Ledger ledger,
        StoredImport import,
        PreparedPart part,
        CancellationToken cancellation
    )
    {
        var receipt = new PartReceipt { Import = import.Id };

        // Messages go first, so that the rows beside them can find them.
        var recordsBefore = ledger.Records;
        var ofMessages = await StoreMessagesAsync(db, import, part.Messages, cancellation);
        receipt.New = (int)(ledger.Records - recordsBefore);
        receipt.Changed = ofMessages.Accepted - receipt.New;
        receipt.Unchanged = ofMessages.Duplicates;
        receipt.Rejected.AddRange(ofMessages.Rejected);
        receipt.Conflicts.AddRange(ofMessages.Conflicts);
        if (part.Rows.Count == 0)
        {
            return receipt;
        }

        var merger = new RowMerger(store, import, part, receipt);
        await merger.MergeAsync(db, ledger, cancellation);

        var rest = new Submission([.. merger.Refused, .. merger.Overrides], import.File) { IsImported = true };
        var ofRest = await StoreMessagesAsync(db, import, rest, cancellation);
        receipt.Rejected.AddRange(ofRest.Rejected);
        return receipt with { Rejected = [.. receipt.Rejected.OrderBy(problem => problem.Line)] };
    }

    private async Task<Receipt> StoreMessagesAsync(
        PipelineDbContext db,
        StoredImport import,
        Submission messages,
        CancellationToken cancellation
    )
    {
        if (messages.Items.Count == 0)
        {
            return new Receipt(Accepted: 0, Duplicates: 0, Rejected: [], Conflicts: []);
        }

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
