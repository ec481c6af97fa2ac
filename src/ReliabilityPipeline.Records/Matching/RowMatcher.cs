using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>
/// A file's rows and the records that they may be about enter, and for each row leaves its record and what it does to
/// it. A record is found by its id, and else by its natural key.
/// </summary>
/// <remarks>
/// A record that one row has taken is found by no other row's key, so two equal claims in one file stay two. Nothing is
/// stored here: the store and <see cref="RecordSet"/> both apply the answers, which is why a command on files agrees
/// with an import of them. Matching updates the <see cref="KnownRecord"/>s that it is given.
/// </remarks>
public sealed class RowMatcher
{
    private readonly Dictionary<RecordName, KnownRecord> _byId = [];
    private readonly Dictionary<long, List<KnownRecord>> _byKey = [];
    private readonly Dictionary<StatedRow, RowMatch> _matches = [];
    private readonly string _mark;
    private int _freshIds;

    /// <param name="known">At least those with the rows' ids and keys.</param>
    /// <param name="mark">Unique to this matching. It ends the id of a new record whose usual id is in use.</param>
    public RowMatcher(IEnumerable<KnownRecord> known, string mark)
    {
        _mark = mark;
        foreach (var record in known)
        {
            Add(record, NaturalKey.Of(record.Record));
        }
    }

    /// <summary>One match for each row, in their order.</summary>
    /// <exception cref="InvalidInputException">The rows would overwrite what seems to be another site's ledger.</exception>
    public List<RowMatch> Match(IReadOnlyList<StatedRow> rows)
    {
        KeepOtherLedgersApart(rows);

        // A row that gives an id has the first claim to its record.
        foreach (var row in rows.Where(row => row.Role == RowRole.NumberedRow))
        {
            if (WithIdOf(row) is { } known)
            {
                MatchWith(known, row);
            }
        }

        foreach (var sameKey in rows.GroupBy(row => row.Key))
        {
            var known = sameKey.Key is { } key ? _byKey.GetValueOrDefault(key) : null;
            MatchGroup([.. sameKey.OrderBy(row => row.IsVoid)], known is null ? [] : HolderFirst(known));
        }

        return [.. rows.Select(row => _matches[row])];
    }

    /// <summary>The order in which the fleet chooses among declarations of one thing.</summary>
    private static List<KnownRecord> HolderFirst(List<KnownRecord> rivals) =>
        [
            .. rivals
                .OrderBy(rival => RecordVersion.IsImplied(rival.Record))
                .ThenByDescending(rival => rival.Record.Revision)
                .ThenByDescending(rival => rival.Record.Id, StringComparer.Ordinal),
        ];

    /// <summary>
    /// The ledgers of one command add up. One that comes later can only be told from next month's copy by a depot.
    /// </summary>
    private void KeepOtherLedgersApart(IReadOnlyList<StatedRow> rows)
    {
        var issues = rows.Where(row => row.Record is IssueRecord { Quantity: not 0 }).ToList();
        IEnumerable<KnownRecord> RivalsOf(StatedRow row) =>
            row.Role == RowRole.NumberedRow && WithIdOf(row) is { } holder
                ? [holder]
                : _byKey
                    .GetValueOrDefault(row.Key!.Value, [])
                    .Where(known =>
                        RowIdentity.IsMadeUp(known.Record.Id) && NaturalKey.MayBeOne(row.Record, known.Record)
                    );
        bool Differs(Func<StatedRow, KnownRecord, bool> isRival) =>
            OtherLedger.Differs(issues, row =>
                RivalsOf(row)
                    .Where(known => !known.IsTaken && isRival(row, known))
                    .Select(known => known.Record)
                    .OfType<IssueRecord>()
            );

        bool IsCompanion(StatedRow row, KnownRecord known) => known.KeepsKind && row.Role == RowRole.Row;
        if (Differs(IsCompanion))
        {
            foreach (var known in issues.SelectMany(RivalsOf).Where(known => known.KeepsKind))
            {
                known.IsTaken = true;
            }
        }

        InvalidInputException.ThrowUnless(
            !Differs((row, known) => !IsCompanion(row, known) && !HasOwnDepot(row, known)),
            OtherLedger.Refusal
        );
    }

    /// <summary>A row and a record of one named depot are of one site, however much was corrected.</summary>
    private static bool HasOwnDepot(StatedRow row, KnownRecord known) =>
        row.Record is IssueRecord { Depot: { } depot }
        && known.Record is IssueRecord stored
        && NaturalKey.Fold(stored.Depot) == NaturalKey.Fold(depot);

    private void MatchGroup(List<StatedRow> rows, List<KnownRecord> known)
    {
        var open = rows.FindAll(row => !_matches.ContainsKey(row));
        open.RemoveAll(MatchWithItsCorrection);

        var isOnlyWord = rows is [{ Subject: { } subject }] && NaturalKey.HasOneHolder(subject);
        if (isOnlyWord && !known.Exists(record => record.IsTaken))
        {
            Pair(open, known, RowPairing.HaveOneSpelling);
        }
        else if (known.Count > 0)
        {
            // The closest pairs go first, so that rows in another order are not taken for changes.
            open.RemoveAll(MatchWithItsCopy);
            Pair(open, known, (row, record) => row.Values.AreAllIn(record.Values));
            Pair(open, known, (row, record) => !row.Values.Contradict(record.Values));
        }

        Pair(open, known, (row, _) => !row.IsVoid || WithIdOf(row)?.Record is not Retraction);
        open.ForEach(TakeAsNew);
        DisplaceLeftovers(rows, known);
    }

    /// <summary>Where a producer has revised or voided the very row, the row does not come back beside that.</summary>
    private bool MatchWithItsCorrection(StatedRow row)
    {
        if (WithIdOf(row) is not { IsTaken: false } known)
        {
            return false;
        }

        var isVoided = known is { IsAsSent: true, Record: Retraction };
        var isCorrected = isVoided || known.Record.Revision > row.Record.Revision;
        if (isCorrected)
        {
            MatchWith(known, row);
        }

        return isCorrected;
    }

    private bool MatchWithItsCopy(StatedRow row)
    {
        if (WithIdOf(row) is not { IsTaken: false } known || !row.Values.AreAllIn(known.Values))
        {
            return false;
        }

        MatchWith(known, row);
        return true;
    }

    private void Pair(List<StatedRow> open, List<KnownRecord> known, Func<StatedRow, KnownRecord, bool> fits)
    {
        var free = known.FindAll(record => !record.IsTaken);
        open.RemoveAll(row =>
        {
            var index = free.FindIndex(record => RowPairing.MayPair(row, record) && fits(row, record));
            if (index >= 0)
            {
                MatchWith(free[index], row);
                free.RemoveAt(index);
            }

            return index >= 0;
        });
    }

    private void TakeAsNew(StatedRow row)
    {
        var holder = WithIdOf(row);
        var isUnkeyed = row.Role == RowRole.NumberedRow || row.Key is null;
        if (row.Role == RowRole.Amendment)
        {
            var refusal = row.Source.Error
                ?? $"{RecordWording.Title(row.Record)} is not declared; give its scale as well";
            _matches[row] = new RowMatch(row) { Refusal = refusal };
        }
        else if (RepeatsAnother(row))
        {
            _matches[row] = new RowMatch(row);
        }
        else if (holder is not null && (isUnkeyed || holder is { IsTaken: false, Record: Retraction }))
        {
            MatchWith(holder, row);
        }
        else
        {
            var record = holder is null
                ? row.Record
                : row.Record with
                {
                    Id = $"{row.Record.Id}-{_mark}.{++_freshIds}",
                };
            var imported = new ImportedFields(row.Role, record.Revision, row.Fields);
            _matches[row] = new RowMatch(row) { Imported = imported, After = record };
            Add(new KnownRecord(record) { IsTaken = true }, row.Key);
        }
    }

    private bool RepeatsAnother(StatedRow row) =>
        row.Role == RowRole.Row
        && NaturalKey.RepeatsAreOne(row.Record)
        && _byKey.TryGetValue(row.Key!.Value, out var known)
        && known.Exists(record => record.IsTaken && row.Values.AreAllIn(record.Values));

    private void MatchWith(KnownRecord known, StatedRow row)
    {
        var before = known.Record;
        var imported = RowPairing.ImportedBy(row, before);
        var after = RowPairing.After(row, imported, known, out var refusal);

        var changesSameRevision = !ReferenceEquals(after, before) && after.Revision == before.Revision;
        if (known.IsTaken && changesSameRevision && !row.IsVoid)
        {
            // A row that cancels another wins, wherever it stands in the file.
            var conflict = $"conflict: another row of this file has the id '{row.Record.Id}' and different content";
            refusal = before is Retraction ? null : conflict;
            after = before;
        }

        if (refusal is not null)
        {
            _matches[row] = new RowMatch(row) { Refusal = refusal };
            return;
        }

        var alias = row.Role == RowRole.NumberedRow && row.Record.Id != before.Id ? row.Record.Id : null;
        _matches[row] = new RowMatch(row)
        {
            Imported = imported,
            Before = before,
            After = after,
            Alias = alias,
        };
        known.IsTaken = true;
        known.Become(after);
        if (alias is not null)
        {
            known.Alias = alias;
            _byId[new RecordName(before.Type, alias)] = known;
        }
    }

    private void DisplaceLeftovers(List<StatedRow> rows, List<KnownRecord> known)
    {
        var standing = rows.FindAll(row => !row.IsVoid && _matches[row].Imported is not null);
        foreach (var leftover in known.Where(record => !record.IsTaken && record.Record is not Retraction))
        {
            if (standing.Find(row => RowPairing.Displaces(row, leftover)) is { } row)
            {
                var record = leftover.Record;
                _matches[row].Displaced[record.Id] = ImportedFields.Displacing(record);
                leftover.Become(new Retraction(record.Type) { Id = record.Id, Revision = record.Revision });
            }
        }
    }

    private KnownRecord? WithIdOf(StatedRow row) =>
        _byId.GetValueOrDefault(new RecordName(row.Record.Type, row.Record.Id));

    private void Add(KnownRecord known, long? key)
    {
        var record = known.Record;
        _byId[new RecordName(record.Type, record.Id)] = known;
        if (known.Alias is { } alias)
        {
            _byId.TryAdd(new RecordName(record.Type, alias), known);
        }

        if (key is not null)
        {
            _byKey.TryAdd(key.Value, []);
            _byKey[key.Value].Add(known);
        }
    }
}
