using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.App.Pages.Dashboard.Problems;

/// <summary>A page of findings. In a large catalogue they are the fleet's, and those of one chosen component.</summary>
/// <param name="Components">Those to choose from. Empty if the findings of all are listed.</param>
/// <param name="Error">Why the chosen name has no findings.</param>
public sealed record FindingsView(
    int Total,
    TableView Table,
    PagerView? Pager,
    IReadOnlyList<string> Components,
    string? Chosen,
    string? Error
)
{
    /// <summary>Enough to see what is going wrong.</summary>
    private const int RowsShown = 50;

    /// <summary>A million vehicles may each have a finding, and the page holds all that it pages through.</summary>
    private const int MostListed = 100_000;

    internal static FindingsView Of(FleetSnapshot fleet, string? component, int offset, CancellationToken cancellation)
    {
        var listsAll = component is null && fleet.Components.Count <= FindingsPage.MostComponentsCounted;
        var derivesHistories = listsAll || component is not null;
        var findings = derivesHistories
            ? fleet.AllFindings(component, cancellation)
            : fleet.UnownedCodes().Concat(fleet.EveryFinding()).Distinct();
        var imputedLast = findings.Take(MostListed).OrderBy(finding => finding.Kind == FindingKind.Imputed).ToList();

        var from = PagerView.Within(offset, RowsShown, imputedLast.Count);
        var page = imputedLast.ToPage(from, RowsShown);
        var isDeclared = component is not null && fleet.Components.ContainsKey(component);
        var title = listsAll ? "Of the fleet and every component" : "Of the fleet";
        title += isDeclared ? $" and {component}" : "";
        title +=
            imputedLast.Count == MostListed
                ? $": the first {Figures.Number(MostListed)}; 'relpipe findings' lists all"
                : "";

        return new FindingsView(
            page.Total,
            TableView.Of(new TextTable(title, ["Record", "Kind", "Finding"], page.Items.Select(Row))),
            PagerView.Of(page, from, RowsShown, start => Links.Problems(component, start)),
            listsAll ? [] : [.. fleet.Components.Keys],
            component,
            Error: component is null || isDeclared ? null : $"There is no component '{component}'."
        );
    }

    private static string[] Row(Finding finding) =>
        [$"{finding.Type} {finding.Record}", Figures.Name(finding.Kind).Replace('-', ' '), finding.Message];
}
