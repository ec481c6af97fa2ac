using System.Reflection;
using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Versions;

/// <summary>
/// The fields that a type of record gained after its first release. Earlier releases stored them unread, so a stored
/// body may hold any value for them, and its stored hash may leave them out. Each must be null when it is absent.
/// </summary>
public static class LaterFields
{
    private const string FieldsOfEveryType = "type id revision";

    /// <summary>Each type with the fields of its first release. A released list must never change.</summary>
    private static readonly Dictionary<string, PropertyInfo[]> ByType = new()
    {
        [ComponentRecord.TypeName] = Beyond<ComponentRecord>(
            "component scale perVehicle models faultCodes coverage unitCost labourCost preventiveCost "
                + "leadTimeDays reviewDays serviceLevel prior maxLife gamma thresholds contract"
        ),
        [VehicleRecord.TypeName] = Beyond<VehicleRecord>(
            "vehicle inServiceAt builtAt observedFrom retiredAt model depot attributes"
        ),
        [UsageRecord.TypeName] = Beyond<UsageRecord>("vehicle at counters"),
        [DiagnosticRecord.TypeName] = Beyond<DiagnosticRecord>(
            "vehicle at counters component code status position measurements"
        ),
        [WarrantyRecord.TypeName] = Beyond<WarrantyRecord>(
            "vehicle at counters component outcome reportedAt position mode cost"
        ),
        [LifetimeRecord.TypeName] = Beyond<LifetimeRecord>("component time event lower upper entry count mode"),
        [StockRecord.TypeName] = Beyond<StockRecord>("component at onHand depot orders"),
        [BaselineRecord.TypeName] = Beyond<BaselineRecord>("component from until"),
        [SystemRecord.TypeName] = Beyond<SystemRecord>("system diagram missionDays"),
        [IssueRecord.TypeName] = Beyond<IssueRecord>("component at quantity depot"),
        [CompleteRecord.TypeName] = Beyond<CompleteRecord>("until"),
        [FeedRecord.TypeName] = Beyond<FeedRecord>("source components from depot"),
        [CoverRecord.TypeName] = Beyond<CoverRecord>("component months usage counter models soldFrom soldTo at"),
        [CampaignRecord.TypeName] = Beyond<CampaignRecord>("component campaign at vehicles builtFrom builtTo models"),
        [ComponentUpdateRecord.TypeName] = Beyond<ComponentUpdateRecord>("component at set"),
        [VehicleUpdateRecord.TypeName] = Beyond<VehicleUpdateRecord>("vehicle at set"),
        [OrderRecord.TypeName] = Beyond<OrderRecord>(
            "component at quantity dueAt depot supplier unitCost currency number received closedAt plan planAsOf"
        ),
        [ReceiptRecord.TypeName] = Beyond<ReceiptRecord>("component at quantity depot order"),
        [TransferRecord.TypeName] = Beyond<TransferRecord>("component at quantity from to arrivesAt plan"),
        [DepotRecord.TypeName] = Beyond<DepotRecord>("depot suppliedBy transferDays"),
        [OverrideRecord.TypeName] = Beyond<OverrideRecord>("component at stockLevel depot until reason"),
        [AimRecord.TypeName] = Beyond<AimRecord>("at fillRate availability budget"),
        [ExchangeRateRecord.TypeName] = Beyond<ExchangeRateRecord>("currency to rate at"),
    };

    internal static IEnumerable<string> Types => ByType.Keys;

    /// <summary>Their names in JSON.</summary>
    public static IEnumerable<string> Of(string type) => ByType.GetValueOrDefault(type, []).Select(JsonName);

    /// <summary>The record as its type's first release understood it.</summary>
    public static FieldRecord Without(FieldRecord record)
    {
        if (CountIn(record) == 0)
        {
            return record;
        }

        var copy = record with { };
        foreach (var property in PropertiesOf(record))
        {
            property.SetValue(copy, null);
        }

        return copy;
    }

    /// <summary>How many of them the record gives.</summary>
    internal static int CountIn(FieldRecord record)
    {
        var count = 0;
        foreach (var property in PropertiesOf(record))
        {
            if (property.GetValue(record) is not null)
            {
                count++;
            }
        }

        return count;
    }

    private static PropertyInfo[] PropertiesOf(FieldRecord record) =>
        record is Retraction ? [] : ByType.GetValueOrDefault(record.Type, []);

    private static PropertyInfo[] Beyond<T>(string firstFields)
    {
        var first = $"{FieldsOfEveryType} {firstFields}".Split(' ');
        var later = typeof(T).GetProperties().Where(property => !first.Contains(JsonName(property)));
        return [.. later.OrderBy(property => property.MetadataToken)];
    }

    private static string JsonName(PropertyInfo property) => JsonNamingPolicy.CamelCase.ConvertName(property.Name);
}
