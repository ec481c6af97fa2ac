using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Polly;
using Polly.Retry;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Database;

/// <summary>The database, through which all reads and writes go.</summary>
/// <remarks>
/// <para>
/// A function of a context enters, and its result leaves. After a transient fault the function is run again from its
/// start, with a new context, until it succeeds or is cancelled. An outage therefore shows as a wait, and not as an
/// exception.
/// </para>
/// <para>
/// The function must be repeatable, even after a commit that succeeded but whose answer was lost. A write is one
/// transaction, and must not start another write, since SQLite has one writer. A read is no transaction, so two queries
/// in it may see different moments.
/// </para>
/// </remarks>
public sealed class Store : IDisposable
{
    public const int UsualRecordsPerCleaning = 10_000;

    /// <summary>Short, so that a passing clash, such as over a lock, costs little.</summary>
    private static readonly TimeSpan FirstRetryDelay = TimeSpan.FromMilliseconds(50);

    /// <summary>However long an outage has lasted, work resumes this soon after it.</summary>
    private static readonly TimeSpan LongestRetryDelay = TimeSpan.FromSeconds(2);

    /// <summary>Small writes may still find room after a large one has failed, so that failure counts for a while.</summary>
    private static readonly TimeSpan DiskFaultMemory = TimeSpan.FromSeconds(10);

    private readonly PooledDbContextFactory<PipelineDbContext> _contexts;
    private readonly ResiliencePipeline _retry;

    /// <summary>SQLite has one writer and makes the others poll; queueing them here is fairer and faster.</summary>
    private readonly SemaphoreSlim? _writer;

    private volatile DiskFault? _lastDiskFault;

    public Store(SqlDialect dialect, TimeProvider clock, Action<Exception>? onRetry = null)
    {
        Dialect = dialect;
        Clock = clock;
        _contexts = new PooledDbContextFactory<PipelineDbContext>(dialect.Options());
        _writer = dialect is SqliteDialect ? new SemaphoreSlim(1) : null;
        _retry = RetryTransientFaults(onRetry);
    }

    public SqlDialect Dialect { get; }

    public TimeProvider Clock { get; }

    /// <summary>The destinations of the outbox that this process can send to.</summary>
    public IReadOnlyList<string> OwnDestinations { get; set; } = [];

    /// <summary>
    /// The stored histories are brought up to date after so many records of vehicles. Until then each reader cleans
    /// those vehicles for itself, which takes a second or two.
    /// </summary>
    public int RecordsPerCleaning { get; init; } = UsualRecordsPerCleaning;

    public DateTime Now => Clock.GetUtcNow().UtcDateTime;

    /// <summary>For streaming reads, which cannot be repeated half way.</summary>
    public PipelineDbContext Open() => _contexts.CreateDbContext();

    /// <param name="upTo">By default the newest format. A store that is past it stays as it is.</param>
    /// <exception cref="InvalidInputException">A newer release has written to the store.</exception>
    public async Task MigrateAsync(CancellationToken cancellation, StoreFormat? upTo = null)
    {
        await ReadAsync(
            async db =>
            {
                await Dialect.MigrateAsync(
                    db,
                    upTo?.MigrationIn(db) ?? db.Database.GetMigrations().Last(),
                    cancellation
                );
                return true;
            },
            cancellation
        );

        await FormatAsync(cancellation);
    }

    /// <summary>Null if there is no store yet. It writes nothing.</summary>
    /// <exception cref="InvalidInputException">A newer release has written to the store.</exception>
    public Task<StoreFormat?> FormatAsync(CancellationToken cancellation) =>
        ReadAsync(
            async db =>
            {
                List<string> applied = Dialect.IsMissing
                    ? []
                    : [.. await db.Database.GetAppliedMigrationsAsync(cancellation)];
                var known = db.Database.GetMigrations().ToList();

                var unknown = applied.Except(known).FirstOrDefault();
                InvalidInputException.ThrowUnless(
                    unknown is null,
                    $"the {Dialect.Description} was written by a newer relpipe (migration {unknown}); upgrade this one"
                );

                return applied.Count == 0 ? null : StoreFormat.Of(applied[^1], isNewest: applied.Count == known.Count);
            },
            cancellation
        );

    /// <summary>Each attempt has a context of its own.</summary>
    public async Task<T> ReadAsync<T>(Func<PipelineDbContext, Task<T>> read, CancellationToken cancellation) =>
        await _retry.ExecuteAsync(
            async _ =>
            {
                await using var db = Open();
                return await read(db);
            },
            cancellation
        );

    /// <summary>In one transaction; tracked changes are saved at its end.</summary>
    public Task<T> WriteAsync<T>(Func<PipelineDbContext, Task<T>> write, CancellationToken cancellation) =>
        ReadAsync(db => InTransactionAsync(db, write, cancellation), cancellation);

    public Task WriteAsync(Func<PipelineDbContext, Task> write, CancellationToken cancellation) =>
        WriteAsync(
            async db =>
            {
                await write(db);
                return true;
            },
            cancellation
        );

    /// <summary>Returns once the database answers and is not read-only.</summary>
    /// <exception cref="StoreUnwritableException">Its disk is full, or has just refused a write.</exception>
    public Task UntilWritableAsync(CancellationToken cancellation) =>
        ReadAsync(
            async db =>
            {
                await Dialect.ProbeAsync(db, cancellation);
                if (_lastDiskFault is { } fault && Clock.GetElapsedTime(fault.Timestamp) < DiskFaultMemory)
                {
                    throw new StoreUnwritableException(fault.Cause);
                }

                return Dialect.HasRoom ? true : throw new StoreUnwritableException("its disk is full.");
            },
            cancellation
        );

    /// <summary>Closes pooled connections, which lets SQLite fold its log back into the one file.</summary>
    public void Dispose()
    {
        using var db = Open();
        if (db.Database.GetDbConnection() is SqliteConnection connection)
        {
            SqliteConnection.ClearPool(connection);
        }
    }

    private async Task<T> InTransactionAsync<T>(
        PipelineDbContext db,
        Func<PipelineDbContext, Task<T>> write,
        CancellationToken cancellation
    )
    {
        if (_writer is not null)
        {
            await _writer.WaitAsync(cancellation);
        }

        try
        {
            await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
            await Dialect.PrepareTransactionAsync(db, cancellation);
            var result = await write(db);
            await db.SaveChangesAsync(cancellation);
            await transaction.CommitAsync(cancellation);
            return result;
        }
        catch (Exception fault) when (StoreFaults.IsOfDisk(fault))
        {
            // A server's full disk is still waited out, since the fault within this one is transient.
            _lastDiskFault = new DiskFault(fault.GetBaseException().Message, Clock.GetTimestamp());
            throw new StoreUnwritableException(_lastDiskFault.Cause, fault);
        }
        finally
        {
            _writer?.Release();
        }
    }

    private ResiliencePipeline RetryTransientFaults(Action<Exception>? onRetry)
    {
        var retry = new RetryStrategyOptions
        {
            ShouldHandle = attempt => ValueTask.FromResult(StoreFaults.IsTransient(attempt.Outcome.Exception)),
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = FirstRetryDelay,
            MaxDelay = LongestRetryDelay,
            OnRetry = attempt =>
            {
                // A session may stay read-only for ever, while a new one would reach the server that takes writes.
                var fault = attempt.Outcome.Exception!;
                if (StoreFaults.IsReadOnly(fault))
                {
                    Dialect.DropConnections();
                }

                onRetry?.Invoke(fault);
                return ValueTask.CompletedTask;
            },
        };
        return new ResiliencePipelineBuilder().AddRetry(retry).Build();
    }

    private sealed record DiskFault(string Cause, long Timestamp);
}
