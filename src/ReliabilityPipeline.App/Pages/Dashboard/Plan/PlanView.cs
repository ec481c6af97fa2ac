using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Pages.Dashboard.Plan;

/// <summary>The plan's form, and the plan or why there is none.</summary>
public sealed record PlanView(PlanForm Form, PlanResultView? Result, string? Error)
{
    /// <summary>No component has been forecast yet.</summary>
    public bool IsEmpty => Result is null && Error is null;

    internal static async Task<PlanView> LoadAsync(PlanForm form, PlanReader reader, CancellationToken cancellation)
    {
        try
        {
            var plan = await reader.PlanAsync(form.ToAim(), cancellation);
            var isEmpty = plan is { AsOf: null, Warnings: [], Curve: [] };
            return new PlanView(form, isEmpty ? null : PlanResultView.Of(plan), Error: null);
        }
        catch (InvalidInputException impossible)
        {
            return new PlanView(form, Result: null, impossible.Message);
        }
    }
}

/// <summary>A purchase plan, laid out for its page.</summary>
/// <param name="Lists">Those that have rows, in the order in which a planner acts on them.</param>
public sealed record PlanResultView(
    string Headline,
    string Basis,
    IReadOnlyList<string> Warnings,
    TableView Comparison,
    ChartView? Curve,
    IReadOnlyList<PlanListView> Lists,
    TableView Contract
)
{
    /// <summary>Keeps the page of a large catalogue light. An export has every row.</summary>
    private const int RowsShown = 100;

    public static string Dependence => PlanTables.Dependence;

    internal static PlanResultView Of(PurchasePlan plan)
    {
        var tables = new PlanTables(plan, RowsShown);
        PlanListView List(string list, string title, string? remark, params IEnumerable<TextTable> texts) =>
            new(
                title,
                remark,
                [.. texts.Where(table => table.Rows.Count > 0).Select(TableView.OfComponents)],
                Links.PlanExport(plan.Aim, list, "csv"),
                Links.PlanExport(plan.Aim, list, "xlsx")
            );

        PlanListView[] lists =
        [
            List("transfers", "Transfers", "The orders count on these.", tables.Transfers()),
            List(PlanExport.Orders, "Orders", tables.OrdersLeftOut, tables.Orders()),
            List("unpriced", "Unpriced parts", "Give each a unit cost to bring it into the plan.", tables.Unpriced()),
            List("at-risk", "Parts at risk", "Risk is the chance of running out.", tables.AtRisk()),
            List("last-time-buys", "End of supply", remark: null, tables.LastTimeBuys()),
            List("excess", "Excess", "More than a year needs, or the rest of a part's life.", tables.Excess()),
        ];
        return new PlanResultView(
            tables.Headline,
            $"{tables.Aim} Data as of {Figures.Date(plan.AsOf)}.",
            plan.Warnings,
            TableView.Of(tables.Comparison()),
            PlanChart.Of(plan),
            Array.FindAll(lists, list => list.Tables.Count > 0),
            TableView.Of(tables.Contract())
        );
    }
}

/// <summary>One list of a plan, with the addresses of its files.</summary>
public sealed record PlanListView(
    string Title,
    string? Remark,
    IReadOnlyList<TableView> Tables,
    string Csv,
    string Workbook
);
