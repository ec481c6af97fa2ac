using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Files.Headings;

/// <summary>Which fields each type of record has in a table.</summary>
internal static class RecordTypes
{
    private static readonly Dictionary<string, string[]> FieldsByType = new Dictionary<string, string>
    {
        [ComponentRecord.TypeName] =
            "component scale perVehicle models faultCodes coverage unitCost labourCost preventiveCost "
            + "leadTimeDays reviewDays serviceLevel prior maxLife gamma thresholds contract "
            + "replaceAtAge replaces group supplier packSize minOrder criticality repairable lastOrderAt repair",
        [VehicleRecord.TypeName] = "vehicle inServiceAt builtAt observedFrom retiredAt model depot attributes",
        [UsageRecord.TypeName] = "vehicle at counters counterUnit",
        [DiagnosticRecord.TypeName] = "vehicle at component code status position counters counterUnit measurements",
        [WarrantyRecord.TypeName] =
            "vehicle at component outcome reportedAt position counters mode cost takesSpare partVersion "
            + "event censored count counterUnit cancelled movement workOrder",
        [LifetimeRecord.TypeName] = "component time event censored lower upper entry count mode",
        [StockRecord.TypeName] = "component at onHand depot orders onOrder dueAt bin",
        [IssueRecord.TypeName] = "component at count depot cancelled movement",
        [CompleteRecord.TypeName] = "until",
        [BaselineRecord.TypeName] = "component from until",
        [SystemRecord.TypeName] = "system diagram missionDays",
        [ComponentUpdateRecord.TypeName] = "component at set",
        [VehicleUpdateRecord.TypeName] = "vehicle at set",
    }.ToDictionary(pair => pair.Key, pair => pair.Value.Split(' '));

    public static bool IsType(string word) => FieldsByType.ContainsKey(word);

    /// <summary>Whether the field makes a list of components a catalogue.</summary>
    public static bool DescribesComponent(string field) =>
        field is not ("component" or "group" or "supplier")
        && FieldsByType[ComponentRecord.TypeName].Contains(field.Split('.')[0]);

    /// <summary>An unknown type has every field, and is left for the record parser to refuse.</summary>
    public static bool HasField(string type, string field)
    {
        var isOfEveryType = field is "type" or "id" or "revision" or "void";
        if (isOfEveryType || !FieldsByType.TryGetValue(type, out var fields))
        {
            return true;
        }

        var topLevel = field.Split('.')[0];
        return fields.Contains(topLevel);
    }
}
