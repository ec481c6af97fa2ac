using ReliabilityPipeline.Fleet.Warranty;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>One of the figures that a table by build month can show.</summary>
/// <param name="Name">As <c>--show</c> and the page's address give it.</param>
internal sealed record BuildMeasure(string Name, string Title, int Decimals, Func<BuildCell, double?> Of)
{
    public static IReadOnlyList<BuildMeasure> All { get; } =
    [
        new("claims", "Claims", 1, cell => cell.ClaimsPer1000),
        new("cost", "Cost", 0, cell => cell.CostPer1000),
        new("parts", "Parts cost", 0, cell => cell.PartsCostPer1000),
        new("labour", "Labour cost", 0, cell => cell.LabourCostPer1000),
    ];

    public string Label => $"{Title} per 1,000 vehicles";

    /// <exception cref="InvalidInputException">There is no such figure.</exception>
    public static BuildMeasure Named(string? name) =>
        All.FirstOrDefault(measure => measure.Name == (name ?? All[0].Name))
        ?? throw new InvalidInputException(
            $"{Names.Quote(name!)} cannot be shown; choose from {string.Join(", ", All.Select(measure => measure.Name))}"
        );
}

/// <summary>Claims or cost by build month and months in service, in the columns that makers usually show.</summary>
internal static class BuildMonthTables
{
    public const string Legend =
        "Each figure is cumulative. * marks an immature cell, whose claims still to come are projected.";

    private const int MonthsInYear = 12;

    private static readonly int[] EarlyMonths = [1, 3, 6, 9, 18];

    /// <summary>Those of the usual months in service that a row reaches, and its last.</summary>
    public static List<int> Columns(BuildRow row) =>
        [
            .. row
                .Cells.Select(cell => cell.Months)
                .Where(months =>
                    EarlyMonths.Contains(months) || months % MonthsInYear == 0 || months == row.Cells.Count
                ),
        ];

    public static string NameOf(BuildGroup group, WarrantyReport report) =>
        report.By is null ? "all vehicles"
        : group.Value is null ? $"no {report.By}"
        : $"{report.By} {group.Value}";

    public static TextTable Of(BuildGroup group, WarrantyReport report, BuildMeasure measure)
    {
        var which = report.By is null ? "" : $", {NameOf(group, report)}";
        var rows = group.Rows.Append(group.AllMonths).Select(row => (row.Built ?? "All", row));
        return Table($"{measure.Label} by months in service{which}", "Built", [.. rows], measure);
    }

    /// <summary>One row for each group, over all its build months. It has none unless the report is split.</summary>
    public static TextTable Comparison(WarrantyReport report, BuildMeasure measure)
    {
        var rows = report.By is null ? [] : report.ByBuildMonth.Select(group => (group.Value ?? None, group.AllMonths));
        return Table($"{measure.Label} by {report.By} and months in service", report.By ?? "", [.. rows], measure);
    }

    private static TextTable Table(
        string title,
        string heading,
        List<(string Name, BuildRow Row)> rows,
        BuildMeasure measure
    )
    {
        var columns = rows.Count == 0 ? [] : Columns(rows[0].Row);
        string Cell(BuildCell cell) =>
            measure.Of(cell) is { } value ? Fixed(value, measure.Decimals) + (cell.IsProjected ? "*" : "") : None;

        return new TextTable(
            title,
            [heading, "Vehicles", .. columns.Select(months => $"{months}")],
            rows.Select(
                string[] (one) =>
                    [one.Name, Fixed(one.Row.Vehicles, 0), .. columns.Select(months => Cell(one.Row.Cells[months - 1]))]
            )
        );
    }
}
