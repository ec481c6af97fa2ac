using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet.Warranty;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>A warranty report as a workbook, with every part, month and cell.</summary>
internal static class WarrantyWorkbook
{
    public static byte[] Of(WarrantyReport report)
    {
        var cells =
            from split in report.ByBuildMonth
            from row in split.Rows
            from cell in row.Cells
            select new
            {
                Group = split.Value,
                row.Built,
                row.Vehicles,
                MonthsInService = cell.Months,
                cell.Claims,
                cell.IsProjected,
                cell.ClaimsPer1000,
                cell.CostPer1000,
                cell.PartsCostPer1000,
                cell.LabourCostPer1000,
            };

        ReserveMonth[] unreported = report.Total.NotYetReported is { } outlay
            ? [new("not yet reported", outlay.Claims, outlay.Cost)]
            : [];
        (string Name, IEnumerable<object> Rows)[] sheets =
        [
            (
                "Total",
                [
                    new
                    {
                        report.AsOf,
                        report.Currency,
                        report.Total,
                        report.LongerCover,
                        report.Recall,
                    },
                ]
            ),
            ("Reserve by part", report.Items),
            ("Reserve by month", [.. unreported, .. report.Months]),
            ("By build month", cells),
            ("Campaigns", report.Campaigns),
            ("Warnings", report.Warnings.Select(warning => new { Warning = warning })),
        ];

        using var file = new MemoryStream();
        Exporter.WriteSheets(
            sheets.Where(sheet => sheet.Rows.Any()).Select(sheet => (sheet.Name, sheet.Rows.Select(ToJson))),
            file
        );
        return file.ToArray();
    }

    private static byte[] ToJson(object row) => JsonSerializer.SerializeToUtf8Bytes(row, PipelineJson.Options);
}
