using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>
/// One list of a purchase plan as a file. Each list has its own, so that no transfer is taken for an order.
/// </summary>
internal static class PlanExport
{
    public const string Orders = "orders";

    /// <summary>Hides the last bits of a product of doubles, and keeps any real price.</summary>
    private const int CostDecimals = 6;

    private static readonly Dictionary<string, Func<PurchasePlan, IEnumerable<object>>> RowsByList = new()
    {
        [Orders] = plan => plan.Items.Select(OrderRow),
        ["transfers"] = plan => plan.Transfers,
        ["unpriced"] = plan => plan.Unpriced.Select(OrderRow),
        ["at-risk"] = plan => plan.AtRisk,
        ["last-time-buys"] = plan => plan.LastTimeBuys,
        ["excess"] = plan => plan.Excess,
        ["on-order"] = plan => plan.OnOrder,
        ["changes"] = plan => plan.Changes,
    };

    public static string Lists => string.Join(", ", RowsByList.Keys);

    /// <exception cref="InvalidInputException">There is no such format.</exception>
    public static ExportFormat FormatOf(string name) =>
        name.ToLowerInvariant() switch
        {
            "csv" => ExportFormat.Csv,
            "xlsx" => ExportFormat.Xlsx,
            _ => throw new InvalidInputException($"the format must be csv or xlsx, and not '{name}'"),
        };

    /// <exception cref="InvalidInputException">There is no such list.</exception>
    public static byte[] Write(PurchasePlan plan, string list, ExportFormat format)
    {
        var rowsOf = RowsByList.GetValueOrDefault(list)
            ?? throw new InvalidInputException($"a plan has no list '{list}'; choose from {Lists}");
        return Write(rowsOf(plan), format);
    }

    public static byte[] Write(IEnumerable<object> rows, ExportFormat format)
    {
        using var file = new MemoryStream();
        Exporter.Write(rows.Select(ToJson), format, file);
        return file.ToArray();
    }

    /// <summary>
    /// A placed plan's orders, fit to send: with nothing on stock or risk. A workbook has a sheet for each supplier.
    /// </summary>
    /// <param name="number">Of the one purchase order to write; all of them when null.</param>
    /// <exception cref="InvalidInputException">There is no such order.</exception>
    public static byte[] Write(PlacedPlan plan, string? number, ExportFormat format)
    {
        var lines = plan.Orders.Where(order => number is null || order.Record.Number == number).ToList();
        InvalidInputException.ThrowUnless(
            number is null || lines.Count > 0,
            $"the plan has no order {Names.Quote(number ?? "")}"
        );
        if (format != ExportFormat.Xlsx || lines.Count == 0)
        {
            return Write(lines.Select(SupplierRow), format);
        }

        using var file = new MemoryStream();
        var sheets = lines.GroupBy(line => line.Record.Supplier ?? "No supplier");
        Exporter.WriteSheets(sheets.Select(sheet => (sheet.Key, sheet.Select(SupplierRow).Select(ToJson))), file);
        return file.ToArray();
    }

    public static string ContentTypeOf(ExportFormat format) =>
        format == ExportFormat.Csv
            ? "text/csv; charset=utf-8"
            : "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    private static byte[] ToJson(object row) => JsonSerializer.SerializeToUtf8Bytes(row, PipelineJson.Options);

    private static object SupplierRow(PlacedOrder line)
    {
        var order = line.Record;
        return new OrderedDictionary<string, object?>
        {
            ["PO number"] = order.Number,
            ["Supplier"] = order.Supplier ?? "",
            ["Part"] = order.Component,
            ["Quantity"] = order.Quantity,
            ["Unit"] = line.Unit,
            ["Packs"] = line.Packs,
            ["Unit price"] = order.UnitCost,
            ["Currency"] = order.Currency,
            ["Line total"] = order.UnitCost is { } price ? Math.Round(price * order.Quantity, CostDecimals) : null,
            ["Deliver to"] = order.Depot,
            ["Order date"] = Figures.Date(order.At),
            ["Due date"] = Figures.Date(order.DueAt),
        };
    }

    /// <summary>One row for each part, as packs and minimums apply to its whole order.</summary>
    private static object OrderRow(PlanItem item) =>
        new
        {
            Supplier = item.Supplier ?? "",
            item.Component,
            item.OrderQuantity,
            item.UnitCost,
            Cost = item.Cost is { } cost ? Math.Round(cost, CostDecimals) : item.Cost,
            DeliverTo = PlanTables.Deliveries(item),
            item.Reason,
            item.Unit,
            item.Currency,
        };
}
