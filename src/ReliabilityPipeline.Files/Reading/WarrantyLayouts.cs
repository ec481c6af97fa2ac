using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Layouts.Monthly;
using ReliabilityPipeline.Files.Layouts.Nevada;
using ReliabilityPipeline.Files.Layouts.Warranty;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Reading;

/// <summary>The summary tables that warranty engineers keep, which count units without naming them.</summary>
internal static class WarrantyLayouts
{
    private const string SalesReturns = "sales-returns";

    /// <summary>Null for an ordinary table.</summary>
    public static WarrantySummary? Read(Table table)
    {
        var layout = table.File.Options.Layout ?? Recognise(table);
        if (layout is null)
        {
            return null;
        }

        var hasWords = table.File.Options.Records.Any(mapping => mapping.Values.Count > 0);
        table.File.RefuseIf(
            hasWords,
            "is a warranty summary, which has no words for a mapping's 'values' to translate"
        );

        if (table.File.Options.Records is [var mapping])
        {
            table = MappedRows.Of(table, mapping, columnOf: _ => null);
        }

        table.File.Understood($"layout: {layout}, with ages in days");
        return layout switch
        {
            NevadaChart.Layout or NevadaChart.ByCalendar or NevadaChart.ByAge => NevadaChart.Read(table),
            SalesReturns => SalesAndReturns.Read(table),
            MonthlyIssues.Layout => throw table.File.Error("holds issues by month, which give no lifetimes"),
            _ => throw table.File.Error(
                $"the layout {Names.Quote(layout)} is unknown; "
                    + $"the layouts are {NevadaChart.Layout}, {NevadaChart.ByCalendar}, {NevadaChart.ByAge}, "
                    + $"{SalesReturns} and {MonthlyIssues.Layout}"
            ),
        };
    }

    public static bool Knows(string heading) =>
        Vocabulary.SalesAndReturns.Knows(heading) || NevadaChart.IsShipmentsHeading(heading);

    private static string? Recognise(Table table) =>
        NevadaChart.Matches(table) ? NevadaChart.Layout
        : SalesAndReturns.Matches(table) ? SalesReturns
        : null;
}
