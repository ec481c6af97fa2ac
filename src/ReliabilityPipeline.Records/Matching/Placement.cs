using System.Globalization;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>Which record a row is about, and what it does to it.</summary>
public sealed class Placement(StatedRow row)
{
    public StatedRow Row => row;

    /// <summary>Null if the row is refused, or repeats another row of its file.</summary>
    public Statement? Statement { get; internal init; }

    /// <summary>Null for a new record.</summary>
    public FieldRecord? Before { get; internal init; }

    /// <summary>The same instance as <see cref="Before"/> if the row changes nothing.</summary>
    public FieldRecord? After { get; internal init; }

    /// <summary>The row's own id, where the record has another.</summary>
    public string? Alias { get; internal init; }

    public string? Refusal { get; internal init; }

    /// <summary>The statements that withdraw other records under the row's key, by their ids.</summary>
    public Dictionary<string, Statement> Displaced => field ??= [];

    public bool ChangesRecord => !ReferenceEquals(Before, After);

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
