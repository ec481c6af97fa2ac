using System.Text;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Storage;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.PipelineTests;

public sealed class SqliteStoreTests : StoreContract
{
    protected override Task<SqlDialect> NewDialectAsync() =>
        Task.FromResult(SqlDialect.Sqlite(Scratch[Guid.NewGuid().ToString()]));
}

public sealed class PostgresStoreTests(TestServers servers) : StoreContract
{
    protected override async Task<SqlDialect> NewDialectAsync() =>
        SqlDialect.Postgres(await servers.NewDatabaseAsync());
}

/// <summary>What both stores must do.</summary>
public abstract class StoreContract : IAsyncLifetime
{
    private const string Pump = "{'type':'component','id':'c','component':'pump'}";
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(1);
    private readonly ShiftedClock _clock = new();

    protected Scratch Scratch { get; } = new();

    private Store Store { get; set; } = null!;

    public async ValueTask InitializeAsync() => Store = await OpenAsync(await NewDialectAsync());

    public ValueTask DisposeAsync()
    {
        Store.Dispose();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task The_migrations_match_the_model_and_can_run_from_several_workers_at_once()
    {
        var dialect = await NewDialectAsync();
        var stores = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(() => OpenAsync(dialect))));
        await using var db = stores[0].Open();
        Assert.False(db.Database.HasPendingModelChanges());
        Assert.Equal(1, await db.Ledger.CountAsync(Stop));
    }

    [Fact]
    public async Task A_bad_record_is_kept_with_its_bytes_and_reason_and_its_neighbours_go_on()
    {
        const string Bad = "{'type':'lifetime', 'id':'bad\\u0000', 'component':'pump', 'time':-4}";
        var receipt = await WriteAsync(Pump, Bad, Life("a", 5), Life("a", 5));
        await WriteAsync(Bad);
        Assert.Equal((2, 1, 1), (receipt.Accepted, receipt.Duplicates, Assert.Single(receipt.Rejected).Index));
        Assert.Equal(
            Quoted(Bad),
            Encoding.UTF8.GetString((await Store.ReadAsync(db => db.Rejects.SingleAsync(Stop), Stop)).Body)
        );
        Assert.Equal([5], await AgesAsync());
    }

    [Fact]
    public async Task Revisions_retractions_and_conflicts_end_the_same_in_any_order()
    {
        var winners = new HashSet<double>();
        for (var seed = 0; seed < 6; seed++)
        {
            string[] versions =
            [
                Life($"a{seed}", 1),
                Life($"a{seed}", 2, 2),
                Life($"b{seed}", 3),
                $"{{'type':'lifetime','id':'b{seed}','revision':2,'void':true}}",
            ];
            foreach (var batch in versions.Append(Pump).Shuffled(seed).Chunk(1 + seed % 3))
            {
                await WriteAsync(batch);
            }

            using var fresh = await OpenAsync(await NewDialectAsync());
            foreach (
                var rival in seed % 2 == 0
                    ? new[] { Pump, Life("x", 7), Life("x", 8) }
                    : [Life("x", 8), Life("x", 7), Pump]
            )
            {
                await new RecordWriter(fresh).WriteAsync([Batch(rival)], Stop);
            }

            winners.Add(Assert.Single(await AgesAsync(fresh)));
            Assert.True((await fresh.ReadAsync(db => db.Rejects.SingleAsync(Stop), Stop)).IsConflict);
        }

        Assert.Equal([2, 2, 2, 2, 2, 2], await AgesAsync());
        Assert.Single(winners);
    }

    [Fact]
    public async Task Writers_that_race_store_each_record_once_and_a_reader_among_them_misses_none()
    {
        await WriteAsync(Pump);
        var reader = new FleetReader(Store, new HistoryOptions());
        var accepted = await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(seed =>
                    Task.Run(async () =>
                    {
                        var count = 0;
                        foreach (
                            var batch in Enumerable.Range(1, 200).Select(i => Life($"{i}", i)).Shuffled(seed).Chunk(20)
                        )
                        {
                            count += (await WriteAsync(batch)).Accepted;
                            await reader.LatestAsync(Stop);
                        }

                        return count;
                    })
                )
        );
        Assert.Equal(
            (200, 200),
            (accepted.Sum(), (await reader.LatestAsync(Stop)).Fleet.History("pump")!.Lifetimes.Units)
        );
    }

    [Fact]
    public async Task A_new_claim_rereads_only_its_vehicle_and_an_old_batch_can_be_read_as_it_was()
    {
        await WriteAsync(Pumps);
        var reader = new FleetReader(Store, new HistoryOptions());
        var (before, read) = (await reader.LatestAsync(Stop), reader.RecordsRead);
        await WriteAsync("{'type':'warranty','id':'new','vehicle':'V000039','component':'pump','at':'2023-12-20'}");
        Assert.Equal(
            before.Fleet.History("pump")!.Lifetimes.Failures + 1,
            (await reader.LatestAsync(Stop)).Fleet.History("pump")!.Lifetimes.Failures
        );
        Assert.Equal(
            Pumps.Count(line => line.Contains("V000039", StringComparison.Ordinal)) + 1,
            reader.RecordsRead - read
        );
        Assert.Equal(
            before.Fleet.History("pump")!.Lifetimes.Rows,
            (await reader.AtAsync(before.Batch, Store.Now, Stop)).Fleet.History("pump")!.Lifetimes.Rows
        );
        Assert.Equal(
            2 * Pumps.Count(line => line.Contains("V000039", StringComparison.Ordinal)) + 1,
            reader.RecordsRead - read
        );
        Assert.Equal(
            before.Fleet.History("pump")!.Lifetimes.Failures + 1,
            (await reader.LatestAsync(Stop)).Fleet.History("pump")!.Lifetimes.Failures
        );
    }

    [Fact]
    public async Task A_claim_dated_in_the_future_counts_from_its_time_and_not_in_the_fleet_of_an_earlier_result()
    {
        await WriteAsync([
            .. Pumps,
            $"{{'type':'warranty','id':'early','vehicle':'V000039','component':'pump','at':'{Store.Now.AddDays(1):s}'}}",
        ]);
        var (reader, claims) = (
            new FleetReader(Store, new HistoryOptions()),
            Pumps.Count(line => line.Contains("warranty", StringComparison.Ordinal))
        );
        var today = await reader.LatestAsync(Stop);
        _clock.Shift = TimeSpan.FromDays(2);
        FleetAt[] fleets =
        [
            today,
            await reader.LatestAsync(Stop),
            await reader.AtAsync(today.Batch, today.ReadAt, Stop),
        ];
        Assert.Equal([claims, claims + 1, claims], fleets.Select(at => at.Fleet.History("pump")!.Lifetimes.Failures));
    }

    [Fact]
    public async Task A_worker_that_outlives_its_lease_cannot_commit()
    {
        await WriteAsync(Pump);
        var claims = new WorkClaims(Store);
        var slow = await ClaimRefitAsync();
        Assert.Null(await ClaimRefitAsync());
        _clock.Shift = 2 * Lease;
        var fast = await ClaimRefitAsync();
        Assert.False(await claims.RenewAsync(slow!, Lease, Stop));
        Assert.False(
            await claims.CompleteAsync(
                slow!,
                null,
                _ => throw new InvalidOperationException("a lost claim wrote"),
                Stop
            )
        );
        Assert.True(await claims.CompleteAsync(fast!, null, _ => Task.CompletedTask, Stop));
        Assert.DoesNotContain(await claims.PendingAsync(Stop), item => item.Stage == Stages.Refit);
    }

    [Fact]
    public async Task Work_stays_due_if_a_record_arrives_during_its_run_or_its_commit_fails()
    {
        await WriteAsync(Pump);
        var (claims, claim) = (new WorkClaims(Store), (await ClaimRefitAsync())!);
        await Assert.ThrowsAsync<InvalidOperationException>(() =>
            claims.CompleteAsync(claim, null, _ => throw new InvalidOperationException(), Stop)
        );
        await WriteAsync(Life("late", 1));
        Assert.True(await claims.CompleteAsync(claim, null, _ => Task.CompletedTask, Stop));
        Assert.NotNull(await ClaimRefitAsync());
    }

    protected abstract Task<SqlDialect> NewDialectAsync();

    private static string Life(string id, double time, int revision = 1) =>
        $"{{'type':'lifetime','id':'{id}','revision':{revision},'component':'pump','time':{time}}}";

    private async Task<Store> OpenAsync(SqlDialect dialect)
    {
        var store = new Store(dialect, _clock);
        await store.MigrateAsync(Stop);
        return store;
    }

    private async Task<Receipt> WriteAsync(params string[] records) =>
        (await new RecordWriter(Store).WriteAsync([Batch(records)], Stop))[0];

    private async Task<IEnumerable<double>> AgesAsync(Store? store = null) =>
        (await new FleetReader(store ?? Store, new HistoryOptions()).LatestAsync(Stop))
            .Fleet.History("pump")!
            .Lifetimes.Rows.SelectMany(row => Enumerable.Repeat(row.Lower, (int)row.Count));

    private async Task<Claim?> ClaimRefitAsync() =>
        await new WorkClaims(Store).TryClaimAsync(
            (await new WorkClaims(Store).PendingAsync(Stop)).Single(item => item.Stage == Stages.Refit),
            Lease,
            Stop
        );
}
