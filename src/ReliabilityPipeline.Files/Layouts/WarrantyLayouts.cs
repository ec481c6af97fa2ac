using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>Lives in days from a summary table.</summary>
/// <param name="Key">Names the cell, so that next month's table replaces this month's.</param>
internal sealed record SummaryLife(string Key, Lifetime Life, long Line);

/// <summary>All that a summary table says.</summary>
/// <param name="Revision">Rises with the last date that the table covers.</param>
internal sealed record WarrantySummary(IReadOnlyList<SummaryLife> Lives, int Revision);

/// <summary>The summary tables that warranty engineers keep, which count units without naming them.</summary>
internal static class WarrantyLayouts
{
    private const string Nevada = "nevada";
    private const string SalesReturns = "sales-returns";

    /// <summary>Null for an ordinary table.</summary>
    public static WarrantySummary? Read(Table table)
    {
        var layout = table.File.Options.Layout ?? Recognise(table);
        if (layout is null)
        {
            return null;
        }

        table.File.Understood($"layout: {layout}, with ages in days");
        return layout switch
        {
            Nevada => NevadaChart.Read(table),
            SalesReturns => SalesAndReturns.Read(table),
            MonthlyIssues.Layout => throw table.File.Error("holds issues by month, which give no lifetimes"),
            _ => throw table.File.Error(
                $"the layout {Names.Quote(layout)} is unknown; "
                    + $"the layouts are {Nevada}, {SalesReturns} and {MonthlyIssues.Layout}"
            ),
        };
    }

    public static bool Knows(string heading) =>
        Vocabulary.SalesAndReturns.Knows(heading) || NevadaChart.IsShipmentsHeading(heading);

    /// <summary>A number of units; an empty cell is none.</summary>
    /// <exception cref="FormatException">It is negative or not whole.</exception>
    public static double Units(double? count, string what)
    {
        var units = count ?? 0;
        if (units < 0 || !double.IsInteger(units))
        {
            throw new FormatException($"{what} must be a whole number of 0 or more, but is {count}");
        }

        return units;
    }

    private static string? Recognise(Table table)
    {
        if (NevadaChart.Matches(table))
        {
            return Nevada;
        }

        return SalesAndReturns.Matches(table) ? SalesReturns : null;
    }
}
