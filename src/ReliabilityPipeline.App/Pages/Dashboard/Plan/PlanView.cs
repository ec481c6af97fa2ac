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
            var request = form.ToRequest() with { Id = null };
            var plan = (await reader.PlanAsync(request, cancellation)).Plan;
            var isEmpty = plan is { AsOf: null, Warnings: [], Curve: [] };
            return new PlanView(
                form,
                isEmpty ? null : PlanResultView.Of(plan, request with { Id = plan.Id }),
                Error: null
            );
        }
        catch (InvalidInputException impossible)
        {
            return new PlanView(form, Result: null, impossible.Message);
        }
    }
}

/// <summary>A purchase plan, laid out for its page.</summary>
public sealed record PlanResultView
{
    /// <summary>Keeps the page of a large catalogue light. An export has every row.</summary>
    private const int RowsShown = 100;

    public static string Dependence => PlanTables.Dependence;

    public required string Headline { get; init; }

    public required string Basis { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required TableView Comparison { get; init; }

    public required ChartView? Curve { get; init; }

    /// <summary>What placing the plan would store, with a box for each order's quantity.</summary>
    public required IReadOnlyList<PlanListView> ToPlace { get; init; }

    /// <summary>The other lists that have rows.</summary>
    public required IReadOnlyList<PlanListView> ToKnow { get; init; }

    public required TableView Contract { get; init; }

    /// <summary>The hidden fields by which a post names this plan.</summary>
    public required IReadOnlyList<KeyValuePair<string, string>> Posted { get; init; }

    /// <summary>The words of the button that keeps this aim for the store, or drops the store's. Null if there is neither.</summary>
    public required string? AimButton { get; init; }

    /// <summary>The address of the plan without the edits. Null if it has none.</summary>
    public required string? Unedited { get; init; }

    internal static PlanResultView Of(PurchasePlan plan, PlanRequest request)
    {
        var tables = new PlanTables(plan, RowsShown);
        PlanListView List(string list, string title, string? remark, params IEnumerable<TextTable> texts) =>
            new(
                title,
                remark,
                [.. texts.Where(table => table.Rows.Count > 0).Select(Editable)],
                Links.PlanExport(request, list, "csv"),
                Links.PlanExport(request, list, "xlsx")
            );

        PlanListView[] toPlace =
        [
            List("transfers", "Transfers", "The orders count on these.", tables.Transfers()),
            List(PlanExport.Orders, "Orders", tables.OrdersLeftOut, [.. tables.Orders(), tables.Struck()]),
            List(
                "unpriced",
                "Unpriced parts",
                "They are placed too. Give each a unit cost to bring it into the totals.",
                tables.Unpriced()
            ),
        ];
        PlanListView[] toKnow =
        [
            List("changes", "Changes", "The causes add up to the difference, in spares.", tables.Changes()),
            List("on-order", "On order", "The plan counts on these.", tables.OnOrder()),
            List("at-risk", "Parts at risk", "Risk is the chance of running out.", tables.AtRisk()),
            List("last-time-buys", "End of supply", remark: null, tables.LastTimeBuys()),
            List("excess", "Excess", "More than a year needs, or the rest of a part's life.", tables.Excess()),
        ];

        var boxes = toPlace
            .SelectMany(list => list.Tables)
            .SelectMany(table => table.Rows)
            .SelectMany(row => row)
            .Where(cell => cell.Field is not null);
        return new PlanResultView
        {
            Headline = tables.Headline,
            Basis = $"{tables.Aim} Data as of {Figures.Date(plan.AsOf)}.",
            Warnings = plan.Warnings,
            Comparison = TableView.Of(tables.Comparison()),
            Curve = PlanChart.Of(plan),
            ToPlace = Array.FindAll(toPlace, list => list.Tables.Count > 0),
            ToKnow = Array.FindAll(toKnow, list => list.Tables.Count > 0),
            Contract = TableView.Of(tables.Contract()),
            Posted =
            [
                new("id", plan.Id),
                .. request.EditTexts.Select(edit => KeyValuePair.Create("set", edit)),
                .. boxes.Select(box =>
                    KeyValuePair.Create(PlanForm.Shown + box.Field!.Name[PlanForm.Quantity.Length..], box.Text)
                ),
            ],
            AimButton =
                !plan.Aim.IsSet ? null
                : plan.IsInForce ? "Drop the store's aim"
                : "Keep this as the store's aim",
            Unedited = request.Edits.Count == 0 ? null : Links.Plan(PlanRequest.Of(request.Aim, edits: null)),
        };
    }

    private static TableView Editable(TextTable table)
    {
        TableCell Boxed(TableCell cell, int column, string part) =>
            table.Headings[column] == PlanTables.OrderHeading
                ? cell with
                {
                    Field = new CellField(PlanForm.Quantity + part, $"Order of {part}"),
                }
                : cell;

        var view = TableView.OfComponents(table);
        return view with
        {
            Rows =
            [
                .. view.Rows.Select(row => row.Select((cell, column) => Boxed(cell, column, row[0].Text)).ToList()),
            ],
        };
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
