using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Scheduling;

namespace ReliabilityPipeline.App.Commands.Operating;

/// <summary>Computes every result afresh from a store's records.</summary>
internal sealed class RebuildCommand : CommandBase
{
    private readonly StoreOption _store;
    private readonly Func<bool> _json;

    public RebuildCommand(Shell shell)
        : base(
            shell,
            "rebuild",
            "Reads the rejects again, then computes every result afresh from the records, and prints the stock levels.",
            "rebuild --data ./relpipe-data"
        )
    {
        _store = new StoreOption(this);
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        // The pipeline would create a store that is missing.
        await _store.UpgradeExistingAsync(cancellation);

        await using var pipeline = await _store.OpenPipelineAsync(cancellation, changesSettings: true);
        await pipeline.StartAsync(cancellation);

        var replay = await pipeline.Get<RejectReplay>().ReplayAllAsync(cancellation);
        Output.Note($"{replay.Replayed} rejects could be read now; {replay.StillRejected} still cannot.");

        await pipeline.Get<Recomputation>().RebuildAsync(cancellation);
        await pipeline.WaitUntilIdleAsync(cancellation);
        await new StockSummary(Output).PrintAsync(pipeline.Get<ResultReader>(), tally: null, _json(), cancellation);
        return ExitCodes.Success;
    }
}
