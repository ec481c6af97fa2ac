using System.Text;
using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Snapshots;

namespace ReliabilityPipeline.App.Pages.Dashboard.Problems;

/// <summary>Records that could not be read, and those that may need a look.</summary>
/// <param name="Rejects">Null if there are none.</param>
public sealed record ProblemsView(string Headline, TableView? Rejects, FindingsView Findings, CoverageView? Coverage)
{
    /// <summary>Enough to see what is going wrong. The API lists them all.</summary>
    private const int RowsShown = 50;

    /// <summary>Enough of a rejected record to recognise it.</summary>
    private const int CharactersShown = 200;

    /// <summary>Null if there are no problems and no records, and no component is left to look at.</summary>
    internal static async Task<ProblemsView?> LoadAsync(
        ResultReader results,
        FleetReader reader,
        string? component,
        int offset,
        CancellationToken cancellation
    )
    {
        var rejects = await results.RejectsAsync(offset: 0, RowsShown, cancellation);
        var latest = await reader.LatestAsync(cancellation);
        var findings = FindingsView.Of(latest.Fleet, component, offset, cancellation);
        var coverage = CoverageView.Of(CoverageReport.Of(latest.Fleet));
        if (coverage is null && rejects.Total == 0 && findings is { Total: 0, Components.Count: 0 })
        {
            return null;
        }

        return new ProblemsView(
            InWords(rejects.Total, findings.Total),
            rejects.Total == 0 ? null : RejectsTable(rejects.Items),
            findings,
            coverage
        );
    }

    private static string InWords(int rejects, int findings)
    {
        var read =
            rejects == 0 ? "Every record could be read" : $"{Figures.Counted(rejects, "record")} could not be read";
        var toCheck = findings == 0 ? "" : $"; {Figures.Counted(findings, "finding")} below may need a look";
        return $"{read}{toCheck}. Nothing is lost.";
    }

    private static TableView RejectsTable(IReadOnlyList<RejectView> rejects) =>
        TableView.Of(
            new TextTable($"The newest {rejects.Count}", ["From", "Line", "Why", "Record"], rejects.Select(RejectRow))
        );

    private static string[] RejectRow(RejectView reject)
    {
        // A row of a file is shown whole. By runes, so that the cut of a message never splits a surrogate pair.
        var text = reject.Line is null
            ? string.Concat(reject.Body.EnumerateRunes().Take(CharactersShown))
            : RefusedRows.Text(Encoding.UTF8.GetBytes(reject.Body));
        return [reject.Source, $"{reject.Line}", reject.Reason, text];
    }
}
