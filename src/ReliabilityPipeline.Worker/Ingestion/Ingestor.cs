using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using System.Threading.RateLimiting;
using Microsoft.Extensions.Hosting;
using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>Stores the records of all this process's senders, in shared batches.</summary>
/// <remarks>
/// <para>
/// The bytes of a message, or parsed records, enter. A <see cref="Receipt"/> leaves once they are durable, and only
/// then may the sender be acknowledged. A sender that gives up or gets an exception may still have had records stored,
/// and can safely send them again.
/// </para>
/// <para>
/// Whatever arrives while one batch is being written goes into the next, and each sender waits for its own. A
/// submission that the database refuses fails alone.
/// </para>
/// </remarks>
public sealed class Ingestor(RecordWriter writer, StoredMappings mappings, WakeUps wakeUps, Telemetry telemetry)
    : BackgroundService
{
    /// <summary>A batch closes once it has this many records, which bounds how long the ledger is locked.</summary>
    private const int RecordsPerBatch = MessagePiece.MostRecords;

    /// <summary>
    /// Parsed records take ten times the room of their bytes, so only so much is parsed ahead of the writer.
    /// </summary>
    private const int KilobytesAhead = 8192;

    /// <summary>The unit in which that room is handed out. Even the smallest message takes one.</summary>
    private const int KilobytesPerPermit = 8;

    private const int Permits = KilobytesAhead / KilobytesPerPermit;

    /// <summary>A thousand small messages in hand could each unpack to many megabytes, so larger ones take turns.</summary>
    private const int SmallUnpackedBytes = 128 << 10;

    private readonly ConcurrencyLimiter _unpacking = new(
        new ConcurrencyLimiterOptions { PermitLimit = 2, QueueLimit = int.MaxValue }
    );

    private readonly Channel<WaitingSubmission> _queue = Channel.CreateUnbounded<WaitingSubmission>(
        new UnboundedChannelOptions { SingleReader = true }
    );

    private readonly ConcurrencyLimiter _room = new(
        new ConcurrencyLimiterOptions { PermitLimit = Permits, QueueLimit = int.MaxValue }
    );

    /// <summary>Completes once the records are durable. While the database is away, it waits.</summary>
    public Task<Receipt> SubmitAsync(
        IReadOnlyList<ParsedRecord> records,
        string source,
        CancellationToken cancellation,
        Actor? by = null
    )
    {
        var waiting = new WaitingSubmission(
            new Submission(records, source) { By = by },
            Activity.Current?.Id,
            cancellation
        );
        if (!_queue.Writer.TryWrite(waiting))
        {
            throw new OperationCanceledException("The worker is stopping.");
        }

        return waiting.Done.Task.WaitAsync(cancellation);
    }

    /// <summary>A body of one value, an array, or JSON Lines, packed or not.</summary>
    /// <param name="source">If it is that of a mapping, the values are a producer's own.</param>
    public async Task<Receipt> SubmitMessageAsync(
        ReadOnlyMemory<byte> body,
        string source,
        CancellationToken cancellation,
        Actor? by = null
    )
    {
        var receipts = await SubmitPiecesAsync(body, source, by, cancellation).ToListAsync(cancellation);
        return Receipt.Join(receipts);
    }

    /// <summary>
    /// Stores a body piece by piece, with other senders' records in between, and gives each piece's receipt. If it is
    /// cut short and sent again, the pieces that were stored are duplicates.
    /// </summary>
    internal async IAsyncEnumerable<Receipt> SubmitPiecesAsync(
        ReadOnlyMemory<byte> body,
        string source,
        Actor? by,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var ofSource = await mappings.ForSourceAsync(source, cancellation);
        var map = by is { MayPlan: false } ? PlannersRecords.Refusing(ofSource) : ofSource;
        var unpacksLarge = Gzip.IsPacked(body) && Gzip.TryUnpack(body, SmallUnpackedBytes, out _) is not null;
        using var turn = unpacksLarge ? await _unpacking.AcquireAsync(permitCount: 1, cancellation) : null;

        foreach (var piece in MessagePiece.AllOf(body, map))
        {
            // A piece larger than all the room takes all of it.
            var kilobytes = piece.Bytes / 1024;
            var permits = Math.Min(1 + kilobytes / KilobytesPerPermit, Permits);
            using var room = await _room.AcquireAsync(permits, cancellation);

            yield return await SubmitAsync(piece.Parse(), source, cancellation, by);
        }
    }

    public override void Dispose()
    {
        _room.Dispose();
        _unpacking.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            while (await _queue.Reader.WaitToReadAsync(stoppingToken))
            {
                var batch = TakeBatch();
                if (batch.Count > 0)
                {
                    await WriteAsync(batch, stoppingToken);
                }
            }
        }
        finally
        {
            _queue.Writer.Complete();
            while (_queue.Reader.TryRead(out var waiting))
            {
                waiting.Done.TrySetCanceled(stoppingToken);
            }
        }
    }

    /// <summary>The submissions that are waiting, without those whose senders have given up.</summary>
    private List<WaitingSubmission> TakeBatch()
    {
        var batch = new List<WaitingSubmission>();
        var records = 0;
        while (records < RecordsPerBatch && _queue.Reader.TryRead(out var waiting))
        {
            records += waiting.Submission.Items.Count;
            if (!waiting.Abandoned.IsCancellationRequested)
            {
                batch.Add(waiting);
            }
        }

        return batch;
    }

    private async Task WriteAsync(List<WaitingSubmission> batch, CancellationToken stopping)
    {
        using var activity = Telemetry.Traces.StartActivity("ingest", ActivityKind.Consumer, batch[^1].TraceParent);
        try
        {
            var submissions = batch.ConvertAll(waiting => waiting.Submission);
            var receipts = await writer.WriteAsync(submissions, stopping);
            telemetry.Ingested(receipts);

            foreach (var (waiting, receipt) in batch.Zip(receipts))
            {
                waiting.Done.TrySetResult(receipt);
            }

            wakeUps.SendForNewRecords();
        }
        catch (Exception fault)
        {
            if (batch.Count == 1 || stopping.IsCancellationRequested)
            {
                batch.ForEach(waiting => waiting.Done.TrySetException(fault));
            }
            else
            {
                await WriteInHalvesAsync(batch, stopping);
            }
        }
    }

    /// <summary>Halving finds a submission that the database refuses, and lets its neighbours through.</summary>
    private async Task WriteInHalvesAsync(List<WaitingSubmission> batch, CancellationToken stopping)
    {
        var middle = (batch.Count + 1) / 2;
        await WriteAsync(batch[..middle], stopping);
        await WriteAsync(batch[middle..], stopping);
    }

    /// <summary>A submission whose sender is waiting for its receipt.</summary>
    private sealed record WaitingSubmission(Submission Submission, string? TraceParent, CancellationToken Abandoned)
    {
        public TaskCompletionSource<Receipt> Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
