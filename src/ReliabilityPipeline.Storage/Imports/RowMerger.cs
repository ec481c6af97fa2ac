using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>Merges the rows of one part into the stored records, under the ledger's lock.</summary>
internal sealed class RowMerger(Store store, StoredImport import, PreparedPart part, ImportReceipt receipt)
{
    /// <summary>Enough to see what kind of change a file makes.</summary>
    private const int ChangesDescribed = 20;

    private readonly string _mark = $"{import.Id}.{import.Parts}";

    /// <summary>The rows that could not be merged, as rejects.</summary>
    public List<ParsedRecord> Refused { get; } = [];

    /// <summary>The updates by which rows win over earlier updates.</summary>
    public List<ParsedRecord> Overrides { get; } = [];

    public async Task MergeAsync(PipelineDbContext db, Ledger ledger, CancellationToken cancellation)
    {
        var histories = await RecordHistories.ReadAsync(db, await IdsOfInterestAsync(db, cancellation), cancellation);
        var beside = await ImportsBesideAsync(db, cancellation);
        var standing = histories.All.Where(history => history.InForce is not null).ToList();
        var updates = standing
            .Select(history => history.InForce!)
            .Where(record => record is IUpdateRecord)
            .ToLookup(update => (NaturalKey.Of(update), NaturalKey.NameOf(update)));

        var matcher = new RowMatcher(standing.Select(history => Known(history, beside)), _mark);
        var changed = new Dictionary<RecordHistory, RowMatch?>();
        foreach (var match in matcher.Match(part.Rows))
        {
            Note(match, histories, changed);

            var record = match.After ?? match.Row.Record;
            Count(match, [.. updates[(NaturalKey.OfUpdatesTo(record), NaturalKey.NameOf(record))]], histories);
        }

        RepeatDisplacements(standing, histories);

        var batch = new ImportBatch(ledger);
        foreach (var (history, match) in changed)
        {
            if (history is { Versions: [], Statements: [_] } && match?.After is { } first)
            {
                batch.AddNew(first, first is Retraction ? null : match.Row.Key);
            }
            else
            {
                batch.Reconcile(history);
            }
        }

        await histories.SaveStatementsAsync(db, cancellation);
        await batch.SaveAsync(db, store, cancellation);
    }

    /// <summary>The records that have a row's id, its key, or its id as an alias, and the updates to those.</summary>
    private async Task<string[]> IdsOfInterestAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var updateKeys = part.Rows.Select(row => NaturalKey.OfUpdatesTo(row.Record));
        long[] keys = [.. part.Rows.Select(row => row.Key).Concat(updateKeys).OfType<long>().Distinct()];
        var byKey = await db
            .Records.Where(record => EF.Parameter(keys).Contains(record.NaturalKey!.Value))
            .Where(record => record.SupersededIn == null)
            .Select(record => record.Id)
            .ToListAsync(cancellation);

        string[] ownIds = [.. part.Rows.Where(row => row.Role == RowRole.NumberedRow).Select(row => row.Record.Id)];
        var byAlias = await db
            .Statements.Where(statement => EF.Parameter(ownIds).Contains(statement.Alias!))
            .Select(statement => statement.RecordId)
            .ToListAsync(cancellation);

        return [.. part.Rows.Select(row => row.Record.Id).Concat(byKey).Concat(byAlias).Distinct()];
    }

    /// <summary>The imports that this one is a companion of, and no correction.</summary>
    private Task<HashSet<long>> ImportsBesideAsync(PipelineDbContext db, CancellationToken cancellation) =>
        db
            .Imports.Where(other => other.Run == import.Run || other.IsOfOneKind)
            .Select(other => other.Id)
            .ToHashSetAsync(cancellation);

    private KnownRecord Known(RecordHistory history, HashSet<long> beside)
    {
        var statements = history.Statements.FindAll(statement => statement.Imports != ImportNumbers.None);
        var isOfRow = (StoredStatement statement) => statement.Role is not (RowRole.Displacement or RowRole.Message);
        return new KnownRecord(history.InForce!)
        {
            IsAsSent = !history.CurrentVersion!.IsMerged,
            IsTaken = statements.Exists(statement => isOfRow(statement) && statement.IsOf(import.Id)),
            KeepsKind = import.IsOfOneKind || statements.Exists(statement => statement.Numbers().Any(beside.Contains)),
            Alias = statements.Where(statement => statement.Alias is not null).MaxBy(Newest)?.Alias,
        };

        static long Newest(StoredStatement statement) => statement.Numbers().Max();
    }

    /// <summary>
    /// A row that changes nothing is noted too: it keeps its record when an earlier import is undone.
    /// </summary>
    private void Note(RowMatch match, RecordHistories histories, Dictionary<RecordHistory, RowMatch?> changed)
    {
        if (match is not { Imported: { } statement, After: { } record })
        {
            return;
        }

        var history = histories[RecordName.Of(record)];
        histories.Keep(history.Note(statement, match.Alias, import.Id));
        if (match.ChangesRecord)
        {
            changed[history] = match;
        }

        foreach (var (id, displacement) in match.Displaced)
        {
            var displaced = histories[new RecordName(record.Type, id)];
            histories.Keep(displaced.Note(displacement, alias: null, import.Id));
            changed[displaced] = null;
        }
    }

    /// <summary>What an earlier file displaced stays so while this one stands, even if that file is undone.</summary>
    private void RepeatDisplacements(List<RecordHistory> standing, RecordHistories histories)
    {
        var keys = part.Rows.Select(row => row.Key).OfType<long>().ToHashSet();
        foreach (var history in standing)
        {
            var isDisplaced =
                history.CurrentVersion is { IsRetraction: true, IsMerged: true, NaturalKey: { } key }
                && keys.Contains(key)
                && history.Statements.Exists(statement => statement.Role == RowRole.Displacement);
            if (isDisplaced)
            {
                histories.Keep(history.Note(ImportedFields.Displacing(history.InForce!), alias: null, import.Id));
            }
        }
    }

    private void Count(RowMatch match, List<FieldRecord> updates, RecordHistories histories)
    {
        var source = match.Row.Source;
        if (match.Refusal is { } refusal)
        {
            Refused.Add(refusal == source.Error ? source : RecordParser.Refuse(source, refusal));
            return;
        }

        var (before, after) = InEffect(match, updates);
        var isChanged = before is not null && !ReferenceEquals(before, after);
        if (isChanged)
        {
            Describe(source.Line, () => RecordWording.Describe(before!, after!));
        }

        foreach (var id in match.Displaced.Keys)
        {
            var displaced = histories[new RecordName(after!.Type, id)].InForce!;
            Describe(source.Line, () => $"{RecordWording.Title(displaced)}: replaces another record of the same thing");
        }

        if (before is null && after is not null)
        {
            receipt.New++;
        }
        else if (isChanged || match.Displaced.Count > 0)
        {
            receipt.Changed++;
        }
        else
        {
            receipt.Unchanged++;
        }
    }

    /// <summary>The record before and after the row as the fleet sees it, which is with its updates.</summary>
    private (FieldRecord? Before, FieldRecord? After) InEffect(RowMatch match, List<FieldRecord> updates)
    {
        if (updates.Count == 0 || match.After is null or Retraction)
        {
            return (match.Before, match.After);
        }

        var now = store.Now;
        var before = match.Before is null ? null : UpdateOverride.InEffect(match.Before, updates, now);
        var id = $"import-{_mark}.{Overrides.Count + 1}";
        if (UpdateOverride.For(match.Row, match.After, updates, id, now) is { } update)
        {
            Overrides.Add(RecordParser.Parse(PipelineJson.ToMessage(update), match.Row.Source.Line));
            updates.Add(update);
        }

        var after = UpdateOverride.InEffect(match.After, updates, now);
        var isSame = before is not null && RecordVersion.Of(before) == RecordVersion.Of(after);
        return (before, isSame ? before : after);
    }

    private void Describe(long line, Func<string> change)
    {
        if (receipt.Changes.Count < ChangesDescribed)
        {
            receipt.Changes.Add(new RowChange(line, change()));
        }
    }
}
