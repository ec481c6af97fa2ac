using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Commands.Imports;

/// <summary>Lists the imports of a store or a service.</summary>
internal sealed class ImportsCommand : CommandBase
{
    /// <summary>About a screen.</summary>
    private const int DefaultLimit = 30;

    private readonly ServiceOption _target;
    private readonly Func<int?> _limit;
    private readonly Func<bool> _json;

    public ImportsCommand(Shell shell)
        : base(
            shell,
            "imports",
            "Lists the files that were imported, newest first, with their counts of new, changed and unchanged rows.",
            "imports --data ./relpipe-data",
            "imports --url http://localhost:5080 --json"
        )
    {
        _target = new ServiceOption(this);
        _limit = Option<int?>("--limit", $"How many to list; {DefaultLimit} by default.", "n");
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var limit = _limit() ?? DefaultLimit;
        InvalidInputException.ThrowUnless(limit >= 1, "--limit must be 1 or more");

        var page = await _target.ImportsAsync(limit, cancellation);
        if (_json())
        {
            Output.Json(page);
        }
        else if (page.Total == 0)
        {
            Output.Line("No import is listed.");
        }
        else
        {
            Output.Table(Table(page));
            Output.Line("To take one back: relpipe undo NUMBER");
        }

        return ExitCodes.Success;
    }

    private static TextTable Table(Page<ImportView> page)
    {
        var title = page.NextOffset is null ? "Imports" : $"Imports: the newest {page.Items.Count} of {page.Total}";
        var rows = page.Items.Select(import =>
            new[]
            {
                $"{import.Id}",
                ImportWords.Time(import.ImportedAt),
                import.File,
                Figures.Number(import.New),
                Figures.Number(import.Changed),
                Figures.Number(import.Unchanged),
                Figures.Number(import.Rejected),
                ImportWords.State(import),
            }
        );
        string[] headings = ["Import", "When (UTC)", "File", "New", "Changed", "Unchanged", "Rejected", "State"];
        return new TextTable(title, headings, rows);
    }
}
