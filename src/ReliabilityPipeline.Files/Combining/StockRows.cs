using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Inference.Records;

namespace ReliabilityPipeline.Files.Combining;

/// <summary>Makes one count of each part and depot from a stock list's rows, which may be by bin and undated.</summary>
/// <param name="today">The date of a row that has none.</param>
internal sealed class StockRows(TableContext context, RecordColumns columns, DateTime today, HashSet<string> remarks)
{
    public IEnumerable<RecordDraft> Combine(IEnumerable<RecordDraft> drafts) =>
        drafts.Select(draft => draft.Type == StockRecord.TypeName ? Completed(draft) : draft).Holding(MayBeBin, Totals);

    /// <summary>A row with an id is a record of its own, and a bad row is refused alone.</summary>
    private static bool MayBeBin(RecordDraft draft) =>
        draft.Type == StockRecord.TypeName
        && (draft.Text("id"), draft.Text("at"), draft.Number("onHand")) is (null, not null, not null)
        && draft.Json["orders"] is null or JsonArray;

    private IEnumerable<RecordDraft> Totals(List<RecordDraft> counts)
    {
        var shelves = counts.GroupBy(count => (count.Key("component"), count.Key("depot")));
        return shelves.SelectMany(shelf => CountedTogether([.. shelf])).Select(bins => Sum([.. bins]));
    }

    /// <summary>Bins are counted one after another, so their dates part them only if a bin is counted again.</summary>
    private static IEnumerable<IGrouping<string, RecordDraft>> CountedTogether(List<RecordDraft> rows)
    {
        if (rows.Exists(row => row.Text("bin") is null))
        {
            return rows.GroupBy(row => row.Text("at")!);
        }

        var isHistory = rows.GroupBy(row => row.Key("bin")).Any(bin => bin.DistinctBy(DayOf).Count() > 1);
        return rows.GroupBy(row => isHistory ? DayOf(row) : "");

        static string DayOf(RecordDraft row) => row.Text("at")!.Split('T')[0];
    }

    private RecordDraft Sum(List<RecordDraft> bins)
    {
        var total = bins.MaxBy(bin => bin.Text("at"), StringComparer.Ordinal)!;
        if (bins.Count > 1)
        {
            remarks.Add("rows of one part and depot are added up");
            var orders = bins.SelectMany(bin => bin.Json["orders"]?.AsArray() ?? [])
                .Select(order => order?.DeepClone())
                .ToArray();
            total.Json["onHand"] = bins.Sum(bin => bin.Number("onHand"));
            total.Set("orders", orders.Length > 0 ? new JsonArray(orders) : null);
        }

        return total;
    }

    private RecordDraft Completed(RecordDraft count)
    {
        if (!columns.Has("at"))
        {
            count.Json["at"] = RecordDraft.TimeText(today);
            remarks.Add($"it has no date, so it is a count of {today:yyyy-MM-dd}");
        }

        // A count that is dated ahead is refused or waits, and needs nothing worked out from its date.
        if (count.Time("at") is not { } at || at > context.Now.AddYears(1) || at < DateTime.UnixEpoch)
        {
            return count;
        }

        if (count.Time("expiresAt") < at && count.Json["onHand"] is not null)
        {
            count.Json["onHand"] = 0;
            remarks.Add("spares that have expired are not on hand");
        }

        // A bare date closes its day by the clock of the issues.
        if (at == at.Date && context.UtcOffset is { Ticks: not 0 } offset && at.AddDays(1) - offset < context.Now)
        {
            count.Json["at"] = RecordDraft.TimeText(at.AddDays(1).AddSeconds(-1) - offset);
        }

        // A 0 or an empty cell says that earlier orders have come.
        if (columns.Has("onOrder") && count.Json["orders"] is null)
        {
            var quantity = count.Number("onOrder") ?? 0;
            var dueAt = quantity == 0 ? null : count.Text("dueAt") ?? AfterLeadTime(count, at);
            var order = new JsonObject { ["quantity"] = quantity, ["dueAt"] = dueAt };
            count.Json["orders"] = quantity == 0 ? [] : new JsonArray(order);
        }

        return count;
    }

    /// <summary>An order that was placed by the day of the count is due by then at the latest.</summary>
    private string AfterLeadTime(RecordDraft count, DateTime at)
    {
        remarks.Add("an order with no date is taken as due one lead time after the count");
        return RecordDraft.TimeText(at.AddDays(context.LeadTimeOf(count.Text("component") ?? "")));
    }
}
