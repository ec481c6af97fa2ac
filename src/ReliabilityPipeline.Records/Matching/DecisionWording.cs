using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>Puts a record that states a decision into words, for the trail of who did what.</summary>
public static class DecisionWording
{
    /// <summary>Null for a record that only reports what happened in the field.</summary>
    public static string? ActionOf(FieldRecord record) =>
        record.Type switch
        {
            ComponentRecord.TypeName or ComponentUpdateRecord.TypeName => "terms",
            OrderRecord.TypeName
            or ReceiptRecord.TypeName
            or TransferRecord.TypeName
            or OverrideRecord.TypeName
            or AimRecord.TypeName
            or BaselineRecord.TypeName => record.Type,
            _ => null,
        };

    public static string DetailOf(FieldRecord record) =>
        record switch
        {
            Retraction => $"Withdrew {record.Type} {record.Id}",
            OrderRecord { ClosedAt: not null } order => $"Cancelled the rest of {order.Number ?? order.Id}",
            OrderRecord order => Sentence(
                order.Revision == 1 ? $"Ordered {order.Quantity}" : $"Changed the order of {order.Quantity}",
                ("from", order.Supplier),
                ("for", order.Depot),
                ("due", order.DueAt),
                ("as", order.Number)
            ),
            ReceiptRecord receipt => Sentence(
                $"Received {receipt.Quantity}",
                ("at", receipt.Depot),
                ("on", receipt.At)
            ),
            TransferRecord transfer => $"Moved {transfer.Quantity} from {transfer.From} to {transfer.To}",
            OverrideRecord level => Sentence(
                $"Set the level to {level.StockLevel}",
                ("at", level.Depot),
                ("until", level.Until),
                ("because", level.Reason)
            ),
            AimRecord { Budget: null, FillRate: null, Availability: null } => "Dropped the store's aim",
            AimRecord aim => Sentence(
                "Set the store's aim",
                ("budget", aim.Budget),
                ("fill rate", aim.FillRate),
                ("availability", aim.Availability)
            ),
            BaselineRecord baseline => Sentence(
                "Accepted a new baseline",
                ("from", baseline.From),
                ("until", baseline.Until)
            ),
            ComponentUpdateRecord update => $"Set {string.Join(", ", update.Set.EnumerateObject().Select(Setting))}",
            _ => $"Declared the part, as revision {record.Revision} of {record.Id}",
        };

    private static string Setting(JsonProperty field) =>
        $"{field.Name} to {(field.Value.ValueKind == JsonValueKind.Null ? "none" : field.Value)}";

    private static string Sentence(string start, params (string Word, object? Value)[] clauses)
    {
        var given = clauses
            .Where(clause => clause.Value is not null)
            .Select(clause =>
                clause.Value is DateTime day ? $"{clause.Word} {day:yyyy-MM-dd}" : $"{clause.Word} {clause.Value}"
            );

        return string.Join(", ", [start, .. given]);
    }
}
