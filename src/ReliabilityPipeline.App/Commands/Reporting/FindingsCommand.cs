using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Snapshots;

namespace ReliabilityPipeline.App.Commands.Reporting;

/// <summary>Lists what was found wrong with the records of a store.</summary>
internal sealed class FindingsCommand : CommandBase
{
    /// <summary>About a screen.</summary>
    private const int DefaultLimit = 30;

    private readonly StoreOption _store;
    private readonly Func<string?> _component;
    private readonly Func<string?> _kind;
    private readonly Func<int?> _limit;
    private readonly Func<bool> _json;

    public FindingsCommand(Shell shell)
        : base(
            shell,
            "findings",
            "Lists the stored records that wait, were set aside, look wrong, or had a value imputed.",
            "findings --data ./relpipe-data",
            "findings --component fuel-pump --kind set-aside --json"
        )
    {
        _store = new StoreOption(this);
        _component = Option<string>("--component", "Only the fleet's findings and this component's.", "name");
        _kind = Option<string>("--kind", $"Only one of {KindNames}.", "kind");
        _limit = Option<int?>("--limit", $"How many to list; by default {DefaultLimit}, or all as JSON.", "n");
        _json = JsonOption();
    }

    private static string KindNames =>
        string.Join(", ", Enum.GetValues<FindingKind>().Select(kind => Figures.Name(kind)));

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var limit = _limit() ?? (_json() ? int.MaxValue : DefaultLimit);
        InvalidInputException.ThrowUnless(limit >= 1, "--limit must be 1 or more");
        var isKnownKind = _kind() is null || Enum.GetValues<FindingKind>().Any(IsWanted);
        InvalidInputException.ThrowUnless(isKnownKind, $"--kind must be one of {KindNames}");

        using var store = await _store.OpenExistingAsync(cancellation);
        var settings = await Settings.OfStoreAsync(Shell, store, cancellation);
        using var reader = new FleetReader(store, settings.History);
        var latest = await reader.LatestAsync(cancellation);
        var component = _component();
        InvalidInputException.ThrowUnless(
            component is null || latest.Fleet.Components.ContainsKey(component),
            $"there is no component '{component}'"
        );

        var findings = latest
            .Fleet.AllFindings(component, cancellation)
            .Where(finding => IsWanted(finding.Kind))
            .ToList();
        var page = findings.ToPage(offset: 0, limit);
        if (_json())
        {
            Output.Json(page);
            return ExitCodes.Success;
        }

        Output.Line(Headline(findings));
        Output.Table(await TableAsync(store, page, latest.Batch, cancellation));
        return ExitCodes.Success;
    }

    private static string Headline(List<Finding> findings)
    {
        var counts = findings.CountBy(finding => finding.Kind).Select(kind => $"{kind.Value} {Words(kind.Key)}");
        return findings.Count == 0
            ? "There are no findings."
            : $"{Figures.Counted(findings.Count, "finding")}: {string.Join(", ", counts)}.";
    }

    private static string Words(FindingKind kind) => Figures.Name(kind).Replace('-', ' ');

    /// <summary>The id that was made up for a row finds nothing in its file, so each record is described.</summary>
    private static async Task<TextTable> TableAsync(
        Store store,
        Page<Finding> page,
        long batch,
        CancellationToken cancellation
    )
    {
        string[] ids = [.. page.Items.Select(finding => finding.Record).Distinct()];
        var bodies = await store.ReadAsync(
            db =>
                db.Records.InForceAt(batch)
                    .Where(record => EF.Parameter(ids).Contains(record.Id))
                    .Select(record => record.Body)
                    .ToListAsync(cancellation),
            cancellation
        );
        var titles = bodies.Select(RecordQueries.Parse).ToDictionary(RecordName.Of, RecordWording.Title);

        var title = page.NextOffset is null ? "Findings" : $"The first {page.Items.Count}; --limit gives more";
        return new TextTable(title, ["Record", "Id", "Kind", "Finding"], page.Items.Select(Row));

        string[] Row(Finding finding) =>
            [
                titles.GetValueOrDefault(new RecordName(finding.Type, finding.Record), finding.Type),
                finding.Record,
                Words(finding.Kind),
                finding.Message,
            ];
    }

    private bool IsWanted(FindingKind kind) => _kind() is null || _kind() == Figures.Name(kind);
}
