using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>The rules for one row and one record that have the same natural key.</summary>
internal static class RowPairing
{
    /// <summary>Joins a claim's number to the count of its second and later parts.</summary>
    private const char PartMark = '#';

    public static bool MayPair(StatedRow row, KnownRecord known)
    {
        var record = known.Record;
        if (row.Subject is not { } subject || record is Retraction || !NaturalKey.MayBeOne(subject, record))
        {
            return false;
        }

        var isOfOtherSource = !RowIdentity.IsMadeUp(record.Id);
        if (row.Role == RowRole.NumberedRow)
        {
            // Two numbers are two events, but there is only one of each vehicle, whatever it is called.
            var mayGetNumber = known.Alias is null && (!isOfOtherSource || IsLineOf(row.Record.Id, record.Id));
            if (row.Record.Revision > 1 || !(mayGetNumber || NaturalKey.IsDeclaration(record)))
            {
                return false;
            }

            isOfOtherSource = false;
        }

        var keepsKind = isOfOtherSource || known.KeepsKind;
        return !keepsKind || NaturalKey.AreOfOneKind(subject, record);
    }

    public static bool HaveOneSpelling(StatedRow row, KnownRecord known) =>
        NaturalKey.NameOf(row.Record) == NaturalKey.NameOf(known.Record);

    /// <summary>Whether a record that no row of the file is about must give way to this row.</summary>
    public static bool Displaces(StatedRow row, KnownRecord leftover)
    {
        var record = leftover.Record;
        if (!HaveOneSpelling(row, leftover) || !NaturalKey.MayBeOne(row.Record, record))
        {
            return false;
        }

        var isUnnumbered = RowIdentity.IsMadeUp(record.Id) && leftover.Alias is null && record.Revision == 1;
        if (record is StockRecord)
        {
            // Counts of one shelf at one time add up, so a recount leaves none of the old ones.
            return isUnnumbered || row.Role == RowRole.Row;
        }

        if (NaturalKey.IsDeclaration(record))
        {
            return isUnnumbered && row.Role == RowRole.Row;
        }

        // The file has fewer copies of the claim than an earlier one had.
        var isCopy =
            isUnnumbered && row.Values.AreAllIn(leftover.Values) && NaturalKey.AreOfOneKind(row.Record, record);
        var isFurtherPart = (leftover.Alias ?? record.Id).StartsWith(
            row.Record.Id + PartMark,
            StringComparison.Ordinal
        );
        return record is WarrantyRecord && (isCopy || isFurtherPart);
    }

    /// <summary>
    /// A row has revision 1 unless it says otherwise, so a producer's correction of an event stands. A declaration or
    /// a count that is found by its key follows the newer file whatever its revision.
    /// </summary>
    public static ImportedFields ImportedBy(StatedRow row, FieldRecord record)
    {
        if (RepeatsCell(row, record))
        {
            // Said under the stored revision, it is what an earlier table said, and adds nothing to the store.
            var repeated = row.Record with { Revision = record.Revision };
            return new ImportedFields(row.Role, record.Revision, StatedFields.Of(repeated, row.Source.Bytes));
        }

        if (row.Record.Id == record.Id)
        {
            return new ImportedFields(row.Role, row.Record.Revision, row.Fields);
        }

        var role = row.Role == RowRole.NumberedRow ? RowRole.Row : row.Role;
        var revision = NaturalKey.HasOneHolder(record) ? record.Revision : row.Record.Revision;
        return new ImportedFields(role, revision, row.Fields);
    }

    /// <summary>The same instance as the known record if the row changes nothing.</summary>
    public static FieldRecord After(StatedRow row, ImportedFields imported, KnownRecord known, out string? error)
    {
        error = null;
        var before = known.Record;

        // Most rows of a month's file were in the last one, and need no merging to see that.
        var mayClearFields = before is LifetimeRecord || imported.Revision > before.Revision;
        var isSaidAlready = !row.IsVoid && !mayClearFields && row.Values.AreAllIn(known.Values);
        if (isSaidAlready || (known.IsAsSent && !imported.HasSayOver(before)))
        {
            return before;
        }

        if (imported.Revision == before.Revision && IsAnotherThing(row.Record, before))
        {
            error =
                $"conflict: the id '{row.Record.Id}' is already that of {RecordWording.Title(before)}; "
                + "if the column only numbers the rows, leave it out with --map ignore=COLUMN";
            return before;
        }

        var after = imported.ApplyTo(before, before.Id, out error)!;
        return RecordVersion.Of(after) == RecordVersion.Of(before) ? before : after;
    }

    /// <summary>
    /// A correction may change the name or the date, but with both changed an id has been used twice.
    /// </summary>
    private static bool IsAnotherThing(FieldRecord row, FieldRecord stored) =>
        NaturalKey.TimeOf(row) is { } rowTime
        && NaturalKey.TimeOf(stored) is { } storedTime
        && rowTime.Date != storedTime.Date
        && NaturalKey.Fold(NaturalKey.NameOf(row)) != NaturalKey.Fold(NaturalKey.NameOf(stored));

    /// <summary>Whether one id is the other, continued after a mark: a claim, and one of its lines.</summary>
    private static bool IsLineOf(string one, string other)
    {
        var (shorter, longer) = one.Length < other.Length ? (one, other) : (other, one);
        return longer.Length > shorter.Length
            && longer.StartsWith(shorter, StringComparison.Ordinal)
            && !char.IsLetterOrDigit(longer[shorter.Length]);
    }

    /// <summary>Whether a longer table of months only repeats a cell of a shorter one.</summary>
    private static bool RepeatsCell(StatedRow row, FieldRecord stored) =>
        MonthCell.Is(row.Record)
        && row.Record.Revision > stored.Revision
        && row.Record with { Revision = stored.Revision } == stored;
}
