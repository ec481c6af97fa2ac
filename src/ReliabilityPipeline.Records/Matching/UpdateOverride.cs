using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>Updates apply on top of a declaration, so a newer row wins over them only as an update itself.</summary>
public static class UpdateOverride
{
    /// <summary>Null unless one of the updates names a field that the row states.</summary>
    /// <param name="declaration">The record that the row is about.</param>
    /// <param name="updates">Those in force for that vehicle or component.</param>
    public static FieldRecord? For(
        StatedRow row,
        FieldRecord declaration,
        IEnumerable<FieldRecord> updates,
        string id,
        DateTime now
    )
    {
        var updated = updates
            .Cast<IUpdateRecord>()
            .Where(update => update.At <= now)
            .SelectMany(update => update.Set.EnumerateObject().Select(change => change.Name))
            .ToHashSet();
        var contested = JsonElement
            .Parse(row.Fields)
            .EnumerateObject()
            .Where(field => updated.Contains(field.Name))
            .ToDictionary(field => field.Name, field => field.Value);
        if (contested.Count == 0)
        {
            return null;
        }

        var changes = JsonSerializer.SerializeToElement(contested);
        var name = NaturalKey.NameOf(declaration)!;
        return declaration is VehicleRecord
            ? new VehicleUpdateRecord
            {
                Id = id,
                Vehicle = name,
                At = now,
                Set = changes,
            }
            : new ComponentUpdateRecord
            {
                Id = id,
                Component = name,
                At = now,
                Set = changes,
            };
    }

    /// <summary>The declaration as the fleet sees it.</summary>
    public static FieldRecord InEffect(FieldRecord declaration, IEnumerable<FieldRecord> updates, DateTime now) =>
        declaration is Retraction ? declaration : Updates.Apply(declaration, updates, now, findings: []);
}
