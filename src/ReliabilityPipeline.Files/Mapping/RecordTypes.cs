using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Which fields each type of record has, and so which types a table's columns stand for.</summary>
internal static class RecordTypes
{
    /// <summary>A true column of types shows one in its first rows.</summary>
    private const int RowsSearchedForType = 100;

    private static readonly Dictionary<string, string[]> FieldsByType = new Dictionary<string, string>
    {
        [ComponentRecord.TypeName] =
            "component scale perVehicle models faultCodes coverage unitCost labourCost preventiveCost "
            + "leadTimeDays reviewDays serviceLevel prior maxLife gamma thresholds contract "
            + "replaceAtAge replaces group supplier packSize minOrder criticality repairable lastOrderAt",
        [VehicleRecord.TypeName] = "vehicle inServiceAt builtAt observedFrom retiredAt model depot attributes",
        [UsageRecord.TypeName] = "vehicle at counters",
        [DiagnosticRecord.TypeName] = "vehicle at component code status position counters measurements",
        [WarrantyRecord.TypeName] =
            "vehicle at component outcome reportedAt position counters mode cost takesSpare partVersion "
            + "event censored count",
        [LifetimeRecord.TypeName] = "component time event censored lower upper entry count mode",
        [StockRecord.TypeName] = "component at onHand depot orders",
        [IssueRecord.TypeName] = "component at count depot",
        [CompleteRecord.TypeName] = "until",
        [BaselineRecord.TypeName] = "component from until",
        [SystemRecord.TypeName] = "system diagram missionDays",
        [ComponentUpdateRecord.TypeName] = "component at set",
        [VehicleUpdateRecord.TypeName] = "vehicle at set",
    }.ToDictionary(pair => pair.Key, pair => pair.Value.Split(' '));

    /// <summary>Fields that a mere reading of the mileage would not have.</summary>
    private static readonly string[] ClaimFields =
    [
        "outcome",
        "reportedAt",
        "cost",
        "mode",
        "event",
        Vocabulary.Censored,
        "status",
    ];

    /// <summary>Fields that make a list of components a catalogue.</summary>
    private static readonly string[] CatalogueFields =
    [
        "scale",
        "leadTimeDays",
        "perVehicle",
        "replaceAtAge",
        "replaces",
        "packSize",
        "minOrder",
        "criticality",
        "repairable.share",
        "lastOrderAt",
    ];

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

    /// <summary>A column called "type" may just as well be the type of vehicle.</summary>
    public static bool AreInColumn(Table table, ColumnBinding binding)
    {
        if (!binding.Sources.TryGetValue("type", out var source))
        {
            return false;
        }

        var words = table.Rows.Take(RowsSearchedForType).Select(row => row[source.Column].Text ?? "");
        return words.Any(word => FieldsByType.ContainsKey(word.ToLowerInvariant()));
    }

    /// <summary>The types that each row yields: one, or a vehicle and something that happened to it.</summary>
    public static List<string> Infer(Table table, ColumnBinding binding)
    {
        var types = new List<string>();
        if (binding.Has("vehicle") && (binding.Has("inServiceAt") || binding.Has("builtAt")))
        {
            types.Add(VehicleRecord.TypeName);
        }

        if (binding.Has("vehicle") && binding.Has("at"))
        {
            types.Add(TypeOfHappening(table, binding));
        }

        return types.Count > 0 ? types : [TypeWithoutVehicle(table, binding)];
    }

    private static string TypeOfHappening(Table table, ColumnBinding binding)
    {
        var isFaultCode = binding.Has("code") && !binding.Has("outcome");
        if (isFaultCode || HasAnyUnder(binding, "measurements."))
        {
            return DiagnosticRecord.TypeName;
        }

        var dateHeading = binding.ColumnSource("at") is { } at ? Names.Fold(table.Header[at.Column]) : "";
        var isClaim =
            !HasAnyUnder(binding, "counters.")
            || binding.ColumnSource("component") is not null
            || dateHeading is "repairdate" or "claimdate" or "failuredate"
            || ClaimFields.Any(binding.Has);
        if (isClaim)
        {
            RequireComponent(table, binding, "claims");
            return WarrantyRecord.TypeName;
        }

        if (dateHeading == "readingdate" || !binding.Has("component"))
        {
            return UsageRecord.TypeName;
        }

        // Taking readings for claims would invent failures, so this is not guessed at.
        throw table.File.Error(
            "rows of a vehicle, a date and a mileage may be claims or readings; "
                + "give --map type:=warranty or --map type:=usage, or head the date 'Repair date' or 'Reading date'"
        );
    }

    private static string TypeWithoutVehicle(Table table, ColumnBinding binding)
    {
        if (binding.Has("time") || binding.Has("lower"))
        {
            RequireComponent(table, binding, "lifetimes");
            return LifetimeRecord.TypeName;
        }

        if (binding.Has("onHand"))
        {
            return StockRecord.TypeName;
        }

        if (binding.Has("at") && binding.Has("count"))
        {
            RequireComponent(table, binding, "issues");
            return IssueRecord.TypeName;
        }

        if (binding.Has("component") && CatalogueFields.Any(binding.Has))
        {
            return ComponentRecord.TypeName;
        }

        throw table.File.Error(
            $"the kind of record cannot be told from the header; {ColumnBinding.Listing(table)}. "
                + "Name the fields with --map field=column and the type with --map type:=TYPE"
        );
    }

    private static void RequireComponent(Table table, ColumnBinding binding, string contents)
    {
        if (!binding.Has("component"))
        {
            throw table.File.Error(
                $"holds {contents} but names no component; give --component NAME or --map component=COLUMN"
            );
        }
    }

    private static bool HasAnyUnder(ColumnBinding binding, string prefix) =>
        binding.Sources.Keys.Any(field => field.StartsWith(prefix, StringComparison.Ordinal));
}
