using System.Text;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Scheduling;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>What both stores must do.</summary>
public abstract partial class StoreContract : IAsyncLifetime
{
    private static readonly string Pump = Text(Make.Component("pump") with { Id = "c" });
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
    public async Task Among_alerts_of_one_severity_the_most_at_stake_comes_first_and_an_unknown_stake_last()
    {
        StoredAlert[] alerts =
        [
            Alert("unknown", "Warning", stake: null),
            Alert("small", "Warning", stake: 2),
            Alert("critical", "Critical", stake: null),
            Alert("large", "Warning", stake: 10),
        ];
        await Store.WriteAsync(db => db.Alerts.AddRangeAsync(alerts, Stop), Stop);

        var ordered = await Store.ReadAsync(db => db.Alerts.ByUrgency().ToListAsync(Stop), Stop);

        Assert.Equal(["critical", "large", "small", "unknown"], ordered.Select(alert => alert.Component));

        StoredAlert Alert(string component, string severity, double? stake) =>
            new()
            {
                Id = Guid.NewGuid(),
                Component = component,
                Kind = "failure-rate",
                Key = "",
                Severity = severity,
                SeverityWhenRaised = severity,
                Message = "",
                Evidence = "{}",
                Stake = stake,
                RaisedAt = Store.Now,
                UpdatedAt = Store.Now,
            };
    }

    [Fact]
    public async Task A_bad_record_is_kept_with_its_bytes_and_reason_and_its_neighbours_go_on()
    {
        const string Bad = """{"type":"lifetime", "id":"bad\u0000", "component":"pump", "time":-4}""";

        var receipt = await WriteAsync(Pump, Bad, Life("a", 5), Life("a", 5));
        await WriteAsync(Bad);

        var onlyReject = await Store.ReadAsync(db => db.Rejects.SingleAsync(Stop), Stop);
        Assert.Equal(2, receipt.Accepted);
        Assert.Equal(1, receipt.Duplicates);
        Assert.Equal(1, Assert.Single(receipt.Rejected).Index);
        Assert.Equal(Bad, Encoding.UTF8.GetString(onlyReject.Body));
        Assert.Equal([5], await AgesAsync(Store));
    }

    [Fact]
    public async Task Revisions_and_retractions_end_the_same_in_any_order()
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var original = Life($"a{seed}", 1);
            var revision = Life($"a{seed}", 2, revision: 2);
            var withdrawn = Life($"b{seed}", 3);
            var retraction = Text(new Retraction(LifetimeRecord.TypeName) { Id = $"b{seed}", Revision = 2 });
            string[] records = [original, revision, withdrawn, retraction, Pump];

            foreach (var batch in records.Shuffled(seed).Chunk(1 + seed % 3))
            {
                await WriteAsync(batch);
            }
        }

        Assert.Equal([2, 2, 2, 2, 2, 2], await AgesAsync(Store));
    }

    [Fact]
    public async Task A_conflict_is_kept_as_a_reject_and_ends_the_same_in_any_order()
    {
        string[] forwards = [Pump, Life("x", 7), Life("x", 8)];
        var winners = new HashSet<double>();

        for (var round = 0; round < 6; round++)
        {
            using var fresh = await OpenAsync(await NewDialectAsync());
            foreach (var record in round % 2 == 0 ? forwards : Enumerable.Reverse(forwards))
            {
                await new RecordWriter(fresh).WriteAsync([Batch(record)], Stop);
            }

            winners.Add(Assert.Single(await AgesAsync(fresh)));
            var onlyReject = await fresh.ReadAsync(db => db.Rejects.SingleAsync(Stop), Stop);
            Assert.True(onlyReject.IsConflict);
        }

        Assert.Single(winners);
    }

    [Fact]
    public async Task Writers_that_race_store_each_record_once_and_a_reader_among_them_misses_none()
    {
        await WriteAsync(Pump);
        var reader = new FleetReader(Store, new HistoryOptions());
        var lives = Enumerable.Range(1, 200).Select(i => Life($"{i}", i)).ToList();

        var writers = Enumerable.Range(0, 4).Select(seed => Task.Run(() => WriteAndReadAsync(lives.Shuffled(seed))));
        var acceptedByWriter = await Task.WhenAll(writers);

        Assert.Equal(200, acceptedByWriter.Sum());
        Assert.Equal(200, PumpLives(await reader.LatestAsync(Stop)).Units);

        async Task<int> WriteAndReadAsync(string[] records)
        {
            var accepted = 0;
            foreach (var batch in records.Chunk(20))
            {
                var receipt = await WriteAsync(batch);
                accepted += receipt.Accepted;
                await reader.LatestAsync(Stop);
            }

            return accepted;
        }
    }

    [Fact]
    public async Task Old_versions_are_deleted_except_a_model_that_a_kept_forecast_names_and_a_year_of_daily_levels()
    {
        var models = Enumerable.Range(1, 4).Select(version => Result(ResultKinds.Model, version, modelVersion: null));
        StoredResult[] forecasts =
        [
            Result(ResultKinds.Forecast, version: 1, modelVersion: 1),
            Result(ResultKinds.Forecast, version: 2, modelVersion: 2),
        ];
        var days = ((int[])[634, 635, 1000]).Select(day => Result(ResultKinds.DailyLevel, day, modelVersion: null));
        await Store.WriteAsync(db => db.AddOrReplaceAsync([.. models, .. forecasts, .. days], Stop), Stop);

        await new Retention(Store, new PipelineOptions { KeepVersions = 1 }).ApplyAsync(Stop);

        await using var db = Store.Open();
        Assert.Equal(
            [4, 2],
            await db.Versions(ResultKinds.Model, "pump").Select(model => model.Version).ToListAsync(Stop)
        );

        var daysKept = db.Versions(ResultKinds.DailyLevel, "pump").Select(level => level.Version);
        Assert.Equal([1000, 1000 - 365], await daysKept.ToListAsync(Stop));

        static StoredResult Result(string kind, int version, int? modelVersion) =>
            new()
            {
                Kind = kind,
                Subject = "pump",
                Version = version,
                ModelVersion = modelVersion,
                Fingerprint = "",
                Summary = "{}",
                Document = "{}",
            };
    }

    /// <summary>Names a store that does not exist yet.</summary>
    protected abstract Task<SqlDialect> NewDialectAsync();

    private static string Life(string id, double time, int revision = 1) =>
        Text(Make.Life("pump", time) with { Id = id, Revision = revision });

    private static LifeData PumpLives(FleetAt read) => read.Fleet.History("pump")!.Lifetimes;

    /// <summary>One age for each unit.</summary>
    private static async Task<IEnumerable<double>> AgesAsync(Store store)
    {
        var latest = await new FleetReader(store, new HistoryOptions()).LatestAsync(Stop);
        return PumpLives(latest).Rows.SelectMany(row => Enumerable.Repeat(row.Lower, (int)row.Count));
    }

    private async Task<Store> OpenAsync(SqlDialect dialect)
    {
        var store = new Store(dialect, _clock);
        await store.MigrateAsync(Stop);
        return store;
    }

    private async Task<Receipt> WriteAsync(params string[] records)
    {
        var receipts = await new RecordWriter(Store).WriteAsync([Batch(records)], Stop);
        return receipts[0];
    }
}

/// <summary>The contract, on the embedded store.</summary>
public sealed class SqliteStoreTests : StoreContract
{
    protected override Task<SqlDialect> NewDialectAsync() =>
        Task.FromResult(SqlDialect.Sqlite(Scratch[Guid.NewGuid().ToString()]));
}

/// <summary>The contract, on PostgreSQL.</summary>
public sealed class PostgresStoreTests(TestServers servers) : StoreContract
{
    protected override async Task<SqlDialect> NewDialectAsync() =>
        SqlDialect.Postgres(await servers.NewDatabaseAsync());
}
