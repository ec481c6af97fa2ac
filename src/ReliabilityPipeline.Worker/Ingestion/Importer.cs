using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>Stores and undoes imports in a running pipeline, and wakes the stages that then have work.</summary>
public sealed class Importer(ImportWriter writer, ImportUndo undo, WakeUps wakeUps, Telemetry telemetry)
{
    /// <inheritdoc cref="ImportWriter.WriteAsync"/>
    public async Task<List<ImportReceipt>> WriteAsync(
        Guid run,
        IEnumerable<ImportPart> parts,
        CancellationToken cancellation
    ) => Announced(await writer.WriteAsync(run, parts, cancellation));

    /// <inheritdoc cref="ImportWriter.CommitAsync"/>
    public async Task<List<ImportReceipt>> CommitAsync(
        Guid run,
        int parts,
        Func<byte[], ImportPart> read,
        CancellationToken cancellation
    ) => Announced(await writer.CommitAsync(run, parts, read, cancellation));

    /// <inheritdoc cref="ImportUndo.RunAsync"/>
    public async Task<List<UndoReport>> UndoAsync(long[] imports, Actor by, CancellationToken cancellation)
    {
        var reports = await undo.RunAsync(imports, by, cancellation);
        wakeUps.SendForNewRecords();
        return reports;
    }

    private List<ImportReceipt> Announced(List<ImportReceipt> receipts)
    {
        receipts.ForEach(file =>
            telemetry.Ingested((int)(file.New + file.Changed), (int)file.Unchanged, (int)file.RejectedCount)
        );
        wakeUps.SendForNewRecords();
        return receipts;
    }
}
