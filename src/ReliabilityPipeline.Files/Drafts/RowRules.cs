using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Turns what only a table says of a record, in its marks and side columns, into the record's own fields.</summary>
internal static class RowRules
{
    /// <exception cref="FormatException">A movement has no quantity.</exception>
    public static RecordDraft Apply(RecordDraft draft, RecordColumns columns, LeftOutRows leftOut)
    {
        var record = draft.Json;
        switch (draft.Type)
        {
            case WarrantyRecord.TypeName:
                draft.Set(
                    "outcome",
                    Says("no-fault-found") ? "no-fault-found"
                        : Says("preventive") ? "preventive"
                        : Says("failure") ? "failure"
                        : null
                );
                break;
            case DiagnosticRecord.TypeName when draft.Text("fmi") is { } mode && draft.Text("code") is { } parameter:
                record["code"] = $"{parameter}-{mode}";
                break;
            case StockRecord.TypeName when draft.Number("onHand") is { } onHand:
                record.Remove("unusable", out var unusable);
                record["onHand"] = Says("unusable") ? 0 : onHand - (unusable?.GetValue<double>() ?? 0);
                leftOut.Add("row", "of spares that cannot be used", Says("unusable") ? 1 : 0);
                break;
            case ComponentRecord.TypeName:
                draft.Set(
                    "unit",
                    Unit.Named(draft.Text("quantityUnit") ?? "") is { Kind: not Dimension.Pieces }
                        ? draft.Text("quantityUnit")
                        : null
                );
                break;
            case var type when Fields.IsOfStores(type):
                SetQuantity(draft, isClosed: Says("closed"));
                break;
        }

        // A cancelled row is kept as a retraction, as an earlier file may have had it standing.
        if (
            Fields.IsOfType("cancelled", draft.Type!)
            && columns.Marks.Find(mark => mark.MeaningIn(draft.Row) == "cancelled") is { } cancelling
        )
        {
            leftOut.Add("row", $"marked as cancelled in {cancelling.Profile.Name}", 1);
            record["void"] = true;
        }

        record["isRetired"] = draft.Type == VehicleRecord.TypeName && Says("retired") ? true : null;
        return draft;

        bool Says(string meaning) => columns.Marks.Exists(mark => mark.MeaningIn(draft.Row) == meaning);
    }

    private static void SetQuantity(RecordDraft draft, bool isClosed)
    {
        var outstanding = draft.Number("outstanding");
        var quantity = draft.Type switch
        {
            "order" => draft.Number("count")
                ?? draft.Number("onOrder")
                ?? outstanding + (draft.Number("received") ?? 0),
            "receipt" when !draft.Sources!.ContainsKey("returned") => draft.Number("received") is > 0 and var received
                ? received
                : draft.Number("count") ?? draft.Number("received"),
            _ => draft.Number("count"),
        };

        // An empty quantity is not one spare.
        if (quantity is null && draft.Sources!.Keys.Any(field => Fields.IsIn(field, "quantities")))
        {
            throw new FormatException("the quantity is empty");
        }

        draft.Set("quantity", quantity);
        draft.Set(draft.Type == "order" ? "number" : "order", draft.Text("orderNumber"));
        draft.Set("received", draft.Type == "order" ? quantity - outstanding : null);
        draft.Set("closedAt", isClosed ? draft.Text("at") : null);
        draft.Set("from", draft.Text("from") ?? draft.Text("depot"));
    }
}
