using System.Diagnostics;
using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>
/// Group commit: whatever arrives while one batch is being written goes into the next, and each sender waits for its
/// own.
/// </summary>
public sealed class Ingestor(RecordWriter writer, WakeUps wakeUps, Telemetry telemetry) : BackgroundService
{
    private const int RecordsPerBatch = 10_000;

    /// <summary>
    /// Parsed records take ten times the room of their bytes, so only so much is parsed ahead of the writer.
    /// </summary>
    private const int KilobytesAhead = 8192,
        KilobytesPerPermit = 8;

    private readonly Channel<Pending> _queue = Channel.CreateUnbounded<Pending>(
        new UnboundedChannelOptions { SingleReader = true }
    );
    private readonly System.Threading.RateLimiting.ConcurrencyLimiter _room = new(
        new() { PermitLimit = KilobytesAhead / KilobytesPerPermit, QueueLimit = int.MaxValue }
    );

    /// <summary>Completes once the records are durable. While the database is away, it waits.</summary>
    public Task<Receipt> SubmitAsync(IReadOnlyList<ParsedRecord> records, string source, CancellationToken cancellation)
    {
        var pending = new Pending(new Submission(records, source), Activity.Current?.Id, cancellation);
        return _queue.Writer.TryWrite(pending)
            ? pending.Done.Task.WaitAsync(cancellation)
            : throw new OperationCanceledException("The worker is stopping.");
    }

    /// <summary>A body of one record, an array, or JSON Lines.</summary>
    public async Task<Receipt> SubmitMessageAsync(
        ReadOnlyMemory<byte> body,
        string source,
        CancellationToken cancellation
    )
    {
        using var room = await _room.AcquireAsync(
            Math.Min(1 + body.Length / 1024 / KilobytesPerPermit, KilobytesAhead / KilobytesPerPermit),
            cancellation
        );
        return await SubmitAsync(MessageParser.Parse(body), source, cancellation);
    }

    public override void Dispose()
    {
        _room.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            while (await _queue.Reader.WaitToReadAsync(stoppingToken))
            {
                var batch = new List<Pending>();
                for (
                    var records = 0;
                    records < RecordsPerBatch && _queue.Reader.TryRead(out var pending);
                    records += pending.Submission.Items.Count
                )
                {
                    if (!pending.Abandoned.IsCancellationRequested)
                    {
                        batch.Add(pending);
                    }
                }

                if (batch.Count > 0)
                {
                    await WriteAsync(batch, stoppingToken);
                }
            }
        }
        finally
        {
            _queue.Writer.Complete();
            while (_queue.Reader.TryRead(out var pending))
            {
                pending.Done.TrySetCanceled(stoppingToken);
            }
        }
    }

    private async Task WriteAsync(List<Pending> batch, CancellationToken stopping)
    {
        using var activity = Telemetry.Traces.StartActivity("ingest", ActivityKind.Consumer, batch[^1].TraceParent);
        try
        {
            var receipts = await writer.WriteAsync([.. batch.Select(pending => pending.Submission)], stopping);
            telemetry.Ingested(receipts);
            foreach (var (pending, receipt) in batch.Zip(receipts))
            {
                pending.Done.TrySetResult(receipt);
            }

            wakeUps.Send(Stages.Refit);
            wakeUps.Send(Stages.Monitor);
        }
        catch (Exception fault)
        {
            // Halving the batch finds a submission that the database refuses, and lets its neighbours through.
            if (batch.Count == 1 || stopping.IsCancellationRequested)
            {
                batch.ForEach(pending => pending.Done.TrySetException(fault));
            }
            else
            {
                foreach (var half in batch.Chunk((batch.Count + 1) / 2))
                {
                    await WriteAsync([.. half], stopping);
                }
            }
        }
    }

    private sealed record Pending(Submission Submission, string? TraceParent, CancellationToken Abandoned)
    {
        public TaskCompletionSource<Receipt> Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
