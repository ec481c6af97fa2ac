using System.Globalization;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;

namespace ReliabilityPipeline.Files.Combining;

/// <summary>Makes one count of each part and depot from a stock list's rows, which may be by bin and undated.</summary>
/// <param name="today">The date of a row that has none.</param>
internal sealed class StockRows(TableContext context, DateTime today)
{
    private static readonly double UsualLeadTimeDays = new ComponentRecord { Id = "", Component = "" }.LeadTimeDays;

    private readonly List<string> _remarks = [];

    public IEnumerable<string> Remarks => _remarks.Distinct();

    /// <param name="isDated">The table has dates, so a row without one is a bad row.</param>
    public IEnumerable<RecordDraft> Combine(IEnumerable<RecordDraft> drafts, bool isDated)
    {
        _remarks.Clear();
        var counts = new List<RecordDraft>();
        foreach (var draft in drafts)
        {
            var isCount = draft.Type == StockRecord.TypeName;
            if (isCount)
            {
                Complete(draft, isDated);
            }

            // A row with an id is a record of its own, and a bad row is refused alone.
            var mayBeBin =
                draft.Text("id") is null
                && draft.Text("at") is not null
                && double.IsInteger(draft.Number("onHand") ?? double.NaN);
            if (isCount && mayBeBin && draft.Json["orders"] is null or JsonArray)
            {
                counts.Add(draft);
            }
            else
            {
                yield return draft;
            }
        }

        foreach (var shelf in counts.GroupBy(count => (count.Key("component"), count.Key("depot"))))
        {
            foreach (var bins in CountedTogether([.. shelf]))
            {
                yield return Sum([.. bins]);
            }
        }
    }

    /// <summary>Bins are counted one after another, so their dates part them only if a bin is counted again.</summary>
    private static IEnumerable<IGrouping<string, RecordDraft>> CountedTogether(List<RecordDraft> rows)
    {
        if (rows.Exists(row => row.Text(Vocabulary.Bin) is null))
        {
            return rows.GroupBy(row => row.Text("at")!);
        }

        var isHistory = rows.GroupBy(row => row.Key(Vocabulary.Bin)).Any(bin => bin.DistinctBy(DayOf).Count() > 1);
        return rows.GroupBy(row => isHistory ? DayOf(row) : "");

        static string DayOf(RecordDraft row) => row.Text("at")!.Split('T')[0];
    }

    private RecordDraft Sum(List<RecordDraft> bins)
    {
        var total = bins.MaxBy(bin => bin.Text("at"), StringComparer.Ordinal)!;
        if (bins.Count == 1)
        {
            return total;
        }

        _remarks.Add("rows of one part and depot are added up");
        JsonNode?[] orders =
        [
            .. bins.SelectMany(bin => bin.Json["orders"]?.AsArray() ?? []).Select(order => order?.DeepClone()),
        ];
        total.Json["onHand"] = bins.Sum(bin => bin.Number("onHand"));
        if (orders.Length > 0)
        {
            total.Json["orders"] = new JsonArray(orders);
        }

        return total;
    }

    private void Complete(RecordDraft count, bool isDated)
    {
        if (!isDated)
        {
            count.Json["at"] = RecordTemplate.TimeText(today);
            _remarks.Add($"it has no date, so it is a count of {today:yyyy-MM-dd}");
        }

        if (count.Number(Vocabulary.OnOrder) is not { } quantity || count.Json["orders"] is not null)
        {
            return;
        }

        // An explicit 0 says that earlier orders have come.
        var orders = new JsonArray();
        if (quantity != 0)
        {
            orders.Add(
                new JsonObject
                {
                    ["quantity"] = quantity,
                    ["dueAt"] = count.Text(Vocabulary.DueAt) ?? AfterLeadTime(count),
                }
            );
        }

        count.Json["orders"] = orders;
    }

    /// <summary>An order that was placed by the day of the count is due by then at the latest.</summary>
    private string? AfterLeadTime(RecordDraft count)
    {
        if (
            !DateTime.TryParse(
                count.Text("at"),
                CultureInfo.InvariantCulture,
                DateTimeStyles.AdjustToUniversal,
                out var at
            )
        )
        {
            return null;
        }

        _remarks.Add("an order with no date is taken as due one lead time after the count");
        var days = context.LeadTimeOf(count.Text("component") ?? "") ?? UsualLeadTimeDays;

        // A count dated at the end of the calendar is refused for its date, and needs no due date.
        var fitsCalendar = (DateTime.MaxValue - at).TotalDays > days;
        return fitsCalendar ? RecordTemplate.TimeText(at.AddDays(days)) : null;
    }
}
