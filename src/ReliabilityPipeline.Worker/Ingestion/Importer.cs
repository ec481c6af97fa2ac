using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>Stores and undoes imports in a running pipeline, and wakes the stages that then have work.</summary>
public sealed class Importer(ImportWriter writer, ImportUndo undo, WakeUps wakeUps, Telemetry telemetry)
{
    public async Task<PartReceipt> WriteAsync(ImportPart part, CancellationToken cancellation)
    {
        var receipt = await writer.WriteAsync(part, cancellation);
        telemetry.Ingested(receipt.New + receipt.Changed, receipt.Unchanged, receipt.Rejected.Count);
        wakeUps.SendForNewRecords();
        return receipt;
    }

    /// <inheritdoc cref="ImportUndo.RunAsync"/>
    public async Task<List<UndoReport>> UndoAsync(long[] imports, CancellationToken cancellation)
    {
        var reports = await undo.RunAsync(imports, cancellation);
        wakeUps.SendForNewRecords();
        return reports;
    }
}
