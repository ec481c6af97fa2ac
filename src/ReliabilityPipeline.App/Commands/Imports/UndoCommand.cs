using System.CommandLine;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Commands.Imports;

/// <summary>Takes imports back, here or through a running service.</summary>
internal sealed class UndoCommand : CommandBase
{
    /// <summary>As many as the API's largest page.</summary>
    private const int ImportsSearched = 1000;

    private readonly Func<long[]> _numbers;
    private readonly ServiceOption _target;
    private readonly Func<bool> _json;

    public UndoCommand(Shell shell)
        : base(
            shell,
            "undo",
            "Takes imports back, as if their files had never come. Later imports and producers' records stay.",
            "undo --data ./relpipe-data",
            "undo 4 5 --url http://localhost:5080"
        )
    {
        _numbers = Argument<long[]>(
            "import",
            "Numbers from 'relpipe imports'. Without any, all the files of the latest command or upload.",
            ArgumentArity.ZeroOrMore
        );
        _target = new ServiceOption(this);
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var numbers = _numbers() is { Length: > 0 } given ? given : await LatestRunAsync(cancellation);
        using var service = _target.Connect();
        if (service is not null)
        {
            var reports = await service.UndoAsync(numbers, cancellation);
            Say(reports);
            if (_json())
            {
                Output.Json(new { Undone = reports });
            }

            return ExitCodes.Success;
        }

        await _target.Store.UpgradeExistingAsync(cancellation);
        using var store = await _target.Store.OpenExistingAsync(cancellation);
        var undone = await new ImportUndo(store).RunAsync(numbers, Actor.OfProcess, cancellation);
        Say(undone);

        await using var pipeline = await _target.Store.OpenPipelineAsync(cancellation);
        await pipeline.StartAsync(cancellation);
        await pipeline.WaitUntilIdleAsync(cancellation);
        await new StockSummary(Output).PrintAsync(pipeline.Get<ResultReader>(), tally: null, _json(), cancellation);
        return ExitCodes.Success;
    }

    private async Task<long[]> LatestRunAsync(CancellationToken cancellation)
    {
        var page = await _target.ImportsAsync(ImportsSearched, cancellation);
        var standing = page.Items.Where(import => import.State != ImportState.Undone).ToList();
        InvalidInputException.ThrowUnless(standing.Count > 0, "there is no import to undo");
        return [.. standing.Where(import => import.Run == standing[0].Run).Select(import => import.Id)];
    }

    private void Say(IEnumerable<UndoReport> reports)
    {
        Action<string> write = _json() ? Output.Note : Output.Line;
        foreach (var report in reports)
        {
            write(ImportWords.Undone(report));
        }
    }
}
