using System.Globalization;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>Puts a record, or a change to one, into words for a user.</summary>
public static class RecordWording
{
    /// <summary>Such as "component pump: leadTimeDays 30 → 60".</summary>
    public static string Describe(FieldRecord before, FieldRecord after)
    {
        if (after is Retraction)
        {
            return $"{Title(before)}: withdrawn";
        }

        var changes = FieldValues.Of(after).ChangesFrom(FieldValues.Of(before));
        var what = before is Retraction ? ["restored"] : changes.DefaultIfEmpty($"revision {after.Revision}");
        return $"{Title(after)}: {string.Join(", ", what)}";
    }

    /// <summary>Names a record as a person would look for it in a file.</summary>
    public static string Title(FieldRecord record)
    {
        var at = record is VehicleRecord ? null : NaturalKey.TimeOf(record);
        string?[] words =
        [
            record.Type,
            NaturalKey.NameOf(record) ?? record.Id,
            (record as WarrantyRecord)?.Component,
            at?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        ];
        return string.Join(' ', words.OfType<string>());
    }
}
