using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Turns what a table says in its marks and side columns into a record's own fields.</summary>
internal static class RowRules
{
    /// <exception cref="FormatException">A movement has no quantity.</exception>
    public static RecordDraft Apply(RecordDraft draft, RecordColumns columns, LeftOutRows leftOut)
    {
        var record = draft.Json;
        switch (draft.Type)
        {
            case WarrantyRecord.TypeName:
                var isOfCampaign =
                    draft.Text("campaign") is { } name && !new Cell(name).IsMissing && !EventColumn.IsNo(name);
                record["campaign"] = isOfCampaign ? draft.Text("campaign") : null;
                draft.Set("causal", columns.Causal?.IsCausal(draft.Row));
                var isSwap = isOfCampaign && !columns.Has("outcome");
                draft.Set(
                    "outcome",
                    Glossary.Work.Meanings.FirstOrDefault(work => Says(work) || (isSwap && work == "preventive"))
                );
                break;
            case DiagnosticRecord.TypeName:
                draft.Set("status", Glossary.FaultCodes.Meanings.FirstOrDefault(Says));
                var (spn, fmi) = (draft.Text("code"), draft.Text("fmi"));
                draft.Set("code", spn is null || fmi is null ? null : $"{spn}-{fmi}");
                break;
            case StockRecord.TypeName when draft.Number("onHand") is { } onHand:
                record.Remove("unusable", out var unusable);
                record.Remove("alsoUnusable", out var others);
                var lost = unusable?.GetValue<double>() ?? 0;
                lost += others?.AsObject().Sum(other => other.Value!.GetValue<double>()) ?? 0;
                record["onHand"] = Says("unusable") ? 0 : onHand - lost;
                leftOut.Add("row", "of spares that cannot be used", Says("unusable") ? 1 : 0);
                break;
            case ComponentRecord.TypeName:
                var unit = draft.Text("quantityUnit");
                draft.Set("unit", Unit.Named(unit ?? "") is { Kind: not Dimension.Pieces } ? unit : null);
                draft.Set("replacedBy", columns.Marks.Find(mark => mark.Field == "replacedBy")?.MeaningIn(draft.Row));
                draft.Set("leadTimeDays", draft.Number("leadTimeDays") + draft.Number("extraLeadDays"));
                record.Remove("extraLeadDays");
                break;
            case var type when Fields.IsOfStores(type):
                SetQuantity(draft, isClosed: Says("closed"));
                break;
        }

        // A cancelled row is kept as a retraction, as an earlier file may have had it standing.
        var cancelling = columns.Marks.Find(mark => mark.MeaningIn(draft.Row) == "cancelled");
        if (cancelling is not null && Fields.IsOfType("cancelled", draft.Type!))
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
        var (count, received, outstanding) = (
            draft.Number("count"),
            draft.Number("received"),
            draft.Number("outstanding")
        );
        var quantity = draft.Type switch
        {
            "order" => count ?? draft.Number("onOrder") ?? outstanding + (received ?? 0),
            "receipt" when !draft.Sources!.ContainsKey("returned") => received > 0 ? received : count ?? received,
            _ => count,
        };

        // An empty quantity is not one spare.
        if (quantity is null && draft.Sources!.Keys.Any(field => Fields.IsIn(field, "quantities")))
        {
            throw new FormatException("the quantity is empty");
        }

        draft.Set("quantity", quantity);
        draft.Set(draft.Type == "order" ? "number" : "order", draft.Text("orderNumber"));
        draft.Set("received", draft.Type == "order" ? quantity - outstanding : null);
        // An undated order is taken as placed today, or when it was due if that is earlier.
        var isUndated = draft.Sources!.GetValueOrDefault("at")?.Column < 0;
        draft.Set("at", isUndated && draft.Time("dueAt") < draft.Time("at") ? draft.Text("dueAt") : null);
        draft.Set("closedAt", isClosed ? draft.Text("at") : null);
        draft.Set("from", draft.Text("from") ?? draft.Text("depot"));
    }
}
