using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>Lives in days from a summary table. <paramref name="Key"/> names the cell, so that next month's table replaces this month's.</summary>
internal sealed record SummaryLife(string Key, Lifetime Life, long Line);

/// <param name="Revision">Rises with the last date that the table covers.</param>
internal sealed record WarrantySummary(IReadOnlyList<SummaryLife> Lives, int Revision);

/// <summary>The summary tables that warranty engineers keep, which count units without naming them.</summary>
internal static class WarrantyLayouts
{
    /// <summary>Null for an ordinary table.</summary>
    public static WarrantySummary? Read(Table table)
    {
        var layout = table.File.Options.Layout
            ?? (
                NevadaChart.Matches(table) ? "nevada"
                : SalesAndReturns.Matches(table) ? "sales-returns"
                : null
            );
        if (layout is not null)
        {
            table.File.Understood($"layout: {layout}, with ages in days");
        }

        return layout switch
        {
            null => null,
            "nevada" => NevadaChart.Read(table),
            "sales-returns" => SalesAndReturns.Read(table),
            _ => throw table.File.Error(
                $"the layout {Names.Quote(layout)} is unknown; the layouts are nevada and sales-returns"
            ),
        };
    }

    public static bool Knows(string heading) =>
        Mapping.Vocabulary.SalesAndReturns.Knows(heading) || NevadaChart.IsShipmentsHeading(heading);

    public static double Units(double? count, string what) =>
        count is null || (count >= 0 && double.IsInteger(count.Value))
            ? count ?? 0
            : throw new FormatException($"{what} must be a whole number of 0 or more, but is {count}");
}
