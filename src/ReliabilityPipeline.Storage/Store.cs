using System.Data.Common;
using System.Net.Sockets;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Npgsql;
using Polly;
using Polly.Retry;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.Storage;

/// <summary>The database. Work that meets a transient fault is run again from its start until it succeeds or is cancelled, so it must be repeatable.</summary>
public sealed class Store : IDisposable
{
    private readonly PooledDbContextFactory<PipelineDbContext> _contexts;
    private readonly ResiliencePipeline _retry;

    /// <summary>SQLite has one writer and makes the others poll; queueing them here is fairer and faster.</summary>
    private readonly SemaphoreSlim? _writer;

    public Store(SqlDialect dialect, TimeProvider clock, Action<Exception>? onRetry = null)
    {
        (Dialect, Clock) = (dialect, clock);
        _contexts = new PooledDbContextFactory<PipelineDbContext>(dialect.Options());
        _writer = dialect is SqliteDialect ? new SemaphoreSlim(1) : null;
        _retry = new ResiliencePipelineBuilder()
            .AddRetry(
                new RetryStrategyOptions
                {
                    ShouldHandle = attempt => ValueTask.FromResult(IsTransient(attempt.Outcome.Exception)),
                    MaxRetryAttempts = int.MaxValue,
                    BackoffType = DelayBackoffType.Exponential,
                    UseJitter = true,
                    Delay = TimeSpan.FromMilliseconds(50),
                    MaxDelay = TimeSpan.FromSeconds(2),
                    OnRetry = attempt =>
                    {
                        onRetry?.Invoke(attempt.Outcome.Exception!);
                        return default;
                    },
                }
            )
            .Build();
    }

    public SqlDialect Dialect { get; }

    public TimeProvider Clock { get; }

    public DateTime Now => Clock.GetUtcNow().UtcDateTime;

    /// <summary>For streaming reads, which cannot be repeated half way.</summary>
    public PipelineDbContext Open() => _contexts.CreateDbContext();

    public Task MigrateAsync(CancellationToken cancellation) =>
        ReadAsync(
            async db =>
            {
                await Dialect.MigrateAsync(db, cancellation);
                var unknown = (await db.Database.GetAppliedMigrationsAsync(cancellation))
                    .Except(db.Database.GetMigrations())
                    .FirstOrDefault();
                return unknown is null
                    ? true
                    : throw new InvalidInputException(
                        $"the {Dialect.Description} was written by a newer relpipe (migration {unknown}); upgrade this one"
                    );
            },
            cancellation
        );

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
        ReadAsync(
            async db =>
            {
                await (_writer?.WaitAsync(cancellation) ?? Task.CompletedTask);
                try
                {
                    await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
                    var result = await write(db);
                    await db.SaveChangesAsync(cancellation);
                    await transaction.CommitAsync(cancellation);
                    return result;
                }
                finally
                {
                    _writer?.Release();
                }
            },
            cancellation
        );

    public Task WriteAsync(Func<PipelineDbContext, Task> write, CancellationToken cancellation) =>
        WriteAsync(
            async db =>
            {
                await write(db);
                return true;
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

    private static bool IsTransient(Exception? fault) =>
        fault switch
        {
            null or OperationCanceledException => false,
            SqliteException sqlite => sqlite.SqliteErrorCode is 5 or 6,
            PostgresException { SqlState: "25P03" }
            or DbException { IsTransient: true }
            or SocketException
            or TimeoutException
            or EndOfStreamException => true,
            _ => IsTransient(fault.InnerException),
        };
}
