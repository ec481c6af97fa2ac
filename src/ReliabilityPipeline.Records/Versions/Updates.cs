using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Records.Versions;

/// <summary>Applies update records to the declaration that holds.</summary>
public static class Updates
{
    /// <summary>Of two updates to one field the later holds, and of two at one time that with the last id.</summary>
    /// <param name="records">Records about the same vehicle or component. Only the updates among them count.</param>
    public static T Apply<T>(
        T declaration,
        IEnumerable<FieldRecord> records,
        DateTime now,
        ICollection<Finding> findings
    )
        where T : FieldRecord
    {
        var updates = records
            .Where(record => record is IUpdateRecord)
            .OrderBy(record => ((IUpdateRecord)record).At)
            .ThenBy(record => record.Id, StringComparer.Ordinal);

        var current = declaration;
        foreach (var record in updates)
        {
            var update = (IUpdateRecord)record;
            if (update.At > now)
            {
                var message = $"dated {update.At:yyyy-MM-dd HH:mm}, which is in the future";
                findings.Add(Finding.On(record, FindingKind.Waiting, message));
                continue;
            }

            var fields = JsonMerge.FieldsOf(current);
            JsonMerge.Apply(fields, update.Set);
            var changed = (T)fields.Deserialize(current.GetType(), PipelineJson.Options)!;
            if (Contradiction(changed) is { } contradiction)
            {
                findings.Add(Finding.On(record, FindingKind.SetAside, $"after this update {contradiction}"));
                continue;
            }

            current = changed;
        }

        return current;
    }

    /// <summary>When the first update that is dated in the future starts to count.</summary>
    public static DateTime? NextDue(IEnumerable<FieldRecord> records, DateTime now) =>
        records.OfType<IUpdateRecord>().Where(update => update.At > now).Min(update => (DateTime?)update.At);

    /// <summary>Each value was checked on arrival, but not against the fields that the update leaves alone.</summary>
    private static string? Contradiction(FieldRecord declaration) =>
        declaration switch
        {
            VehicleRecord { InServiceAt: null, BuiltAt: null } =>
                "the vehicle would have no date of entry into service",
            VehicleRecord vehicle when vehicle.RetiredAt < (vehicle.InServiceAt ?? vehicle.BuiltAt) =>
                "the vehicle would be retired before it entered service",
            VehicleRecord vehicle when vehicle.InServiceAt < vehicle.BuiltAt =>
                "the vehicle would enter service before it was built",
            ComponentRecord { LeadTimeDays: 0, ReviewDays: 0 } => "there would be no horizon to stock for",
            _ => null,
        };
}
