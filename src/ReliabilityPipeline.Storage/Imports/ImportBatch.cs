using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>
/// One batch that brings records in line with their histories. A version that ceases to hold is superseded, and one that
/// holds again gets a new row, so every earlier batch still names the records that it did.
/// </summary>
internal sealed class ImportBatch(Ledger ledger)
{
    private readonly long _number = ledger.Batch + 1;
    private readonly List<StoredRecord> _added = [];
    private readonly HashSet<StoredRecord> _marked = [];

    /// <summary>What takes effect, with a retraction for each record of which nothing is left.</summary>
    private readonly List<FieldRecord> _effects = [];

    private int _newIds;

    /// <summary>The records that change.</summary>
    public int Count => _effects.Count;

    /// <summary>Stores the first version of a record, as one row gave it.</summary>
    public void AddNew(FieldRecord record, long? key)
    {
        _newIds++;
        Add(record, RecordVersion.Of(record), key, twin: null, isMerged: true);
    }

    public void Reconcile(RecordHistory history)
    {
        var asSent = history.AsSent();
        var merged = history.WithImportsApplied(asSent);
        var current = history.CurrentVersion;
        var wasKnown = history.Versions.Count > 0;

        StoredRecord? stays = null;
        if (merged is null)
        {
            Remove(history.Name, current);
        }
        else
        {
            var version = RecordVersion.Of(merged);
            var isMerged = asSent is null || RecordVersion.Of(asSent) != version;
            var twin = history.Versions.Find(other => history.VersionOf(other) == version);
            if (current is not null && history.VersionOf(current) == version)
            {
                stays = current;
                current.IsMerged = isMerged;
                _marked.Add(current);
            }
            else
            {
                Supersede(current);
                Withdraw(twin);

                // A retraction keeps the key of what it withdraws, so that later files find it.
                var key = merged is Retraction ? current?.NaturalKey : NaturalKey.Of(merged);
                Add(merged, version, key, twin, isMerged);
            }
        }

        foreach (var version in history.Versions.Where(version => version != stays && !history.IsVouchedFor(version)))
        {
            Withdraw(version);
        }

        var isKnown = merged is not null || history.Versions.Exists(version => !version.IsWithdrawn);
        _newIds += (isKnown ? 1 : 0) - (wasKnown ? 1 : 0);
    }

    public async Task SaveAsync(PipelineDbContext db, Store store, CancellationToken cancellation)
    {
        const string Sql = """
            UPDATE records SET superseded_in = $1, is_merged = $2, is_withdrawn = $3
            WHERE id = $4 AND type = $5 AND revision = $6 AND content_hash = $7 AND batch = $8
            """;

        var marks = _marked.Select(row =>
            new object?[]
            {
                row.SupersededIn,
                row.IsMerged,
                row.IsWithdrawn,
                row.Id,
                row.Type,
                row.Revision,
                row.ContentHash,
                row.Batch,
            }
        );
        await db.ExecuteForEachAsync(Sql, marks, cancellation);
        if (_effects.Count > 0)
        {
            await store.Dialect.InsertAsync(db, _added, cancellation);
            await RecordWriter.CloseBatchAsync(db, ledger, _effects, _newIds, store, cancellation);
        }
    }

    private void Remove(RecordName name, StoredRecord? current)
    {
        if (current is not null)
        {
            Supersede(current);
            _effects.Add(new Retraction(name.Type) { Id = name.Id });
        }
    }

    /// <param name="twin">An earlier row of the same version, whose place the new one takes.</param>
    private void Add(FieldRecord record, RecordVersion version, long? key, StoredRecord? twin, bool isMerged)
    {
        var row = StoredRecord.Of(record, version, _number, twin?.Body ?? PipelineJson.ToMessage(record));
        row.NaturalKey = key;
        row.IsImported = twin?.IsImported ?? true;
        row.IsMerged = isMerged;

        _added.Add(row);
        _effects.Add(record);
    }

    private void Supersede(StoredRecord? row)
    {
        if (row is not null)
        {
            row.SupersededIn = _number;
            row.IsMerged = false;
            _marked.Add(row);
        }
    }

    private void Withdraw(StoredRecord? row)
    {
        if (row is not null)
        {
            row.IsWithdrawn = true;
            _marked.Add(row);
        }
    }
}
