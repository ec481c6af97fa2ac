using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Pages.Dashboard;

/// <summary>Records that could not be read, and those that may need a look. A table without rows is null.</summary>
public sealed record ProblemsView(string Headline, TableView? Rejects, TableView? Findings)
{
    /// <summary>Enough to see what is going wrong. The API lists them all.</summary>
    private const int RowsShown = 50;

    /// <summary>Enough of a rejected record to recognise it.</summary>
    private const int CharactersShown = 200;

    /// <summary>Null if there are no problems.</summary>
    internal static async Task<ProblemsView?> LoadAsync(
        ResultReader results,
        FleetReader reader,
        CancellationToken cancellation
    )
    {
        var rejects = await results.RejectsAsync(offset: 0, RowsShown, cancellation);
        var latest = await reader.LatestAsync(cancellation);
        var findings = latest.Fleet.AllFindings().ToList();
        if (rejects.Total == 0 && findings.Count == 0)
        {
            return null;
        }

        return new ProblemsView(
            InWords(rejects.Total, findings.Count),
            rejects.Total == 0 ? null : RejectsTable(rejects.Items),
            findings.Count == 0 ? null : FindingsTable(findings)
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
            new TextTable($"The newest {rejects.Count}", ["From", "Why", "Record"], rejects.Select(RejectRow))
        );

    private static string[] RejectRow(RejectView reject)
    {
        // By runes, so that the cut never splits a surrogate pair.
        var start = string.Concat(reject.Body.EnumerateRunes().Take(CharactersShown));
        return [reject.Source, reject.Reason, start];
    }

    private static TableView FindingsTable(List<Finding> findings)
    {
        var rows = findings.Take(RowsShown).Select(FindingRow).ToList();
        return TableView.Of(new TextTable($"The first {rows.Count}", ["Record", "Kind", "Finding"], rows));
    }

    private static string[] FindingRow(Finding finding) =>
        [$"{finding.Type} {finding.Record}", Figures.Name(finding.Kind).Replace('-', ' '), finding.Message];
}
