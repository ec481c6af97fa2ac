using System.Text;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Storage;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker;
using ReliabilityPipeline.Worker.Scheduling;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>What both stores must do.</summary>
public abstract class StoreContract : IAsyncLifetime
{
    private static readonly string Pump = Text(Make.Component("pump") with { Id = "c" });
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(1);
    private static readonly Lull NoLull = new(TimeSpan.Zero, TimeSpan.Zero, TimeSpan.Zero);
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
    public async Task A_new_claim_rereads_only_its_vehicle_and_an_old_batch_can_be_read_as_it_was()
    {
        const string Vehicle = "V000039";
        var itsRecords = Pumps.Count(line => line.Contains(Vehicle, StringComparison.Ordinal));
        await WriteAsync(Pumps);
        var reader = new FleetReader(Store, new HistoryOptions());
        var before = await reader.LatestAsync(Stop);
        var readAtFirst = reader.RecordsRead;

        await WriteAsync(Text(Make.Claim(Vehicle, "pump", "2023-12-20") with { Id = "new" }));
        var after = await reader.LatestAsync(Stop);

        Assert.Equal(PumpLives(before).Failures + 1, PumpLives(after).Failures);
        Assert.Equal(itsRecords + 1, reader.RecordsRead - readAtFirst);

        var asItWas = await reader.AtAsync(before.Batch, Store.Now, Stop);

        Assert.Equal(PumpLives(before).Rows, PumpLives(asItWas).Rows);
        Assert.Equal(2 * itsRecords + 1, reader.RecordsRead - readAtFirst);

        // Looking back leaves the newest fleet as it is.
        var afterLookingBack = await reader.LatestAsync(Stop);

        Assert.Equal(PumpLives(before).Failures + 1, PumpLives(afterLookingBack).Failures);
    }

    [Fact]
    public async Task A_corrected_ledger_rereads_only_its_changes_and_can_be_read_as_it_was()
    {
        var lives = Enumerable.Range(1, 50).Select(time => Make.Life("seal", time) with { Id = $"{time}" }).ToList();
        await WriteAsync([Text(Make.Component("seal") with { Id = "seal" }), .. lives.Select(Text)]);
        var reader = new FleetReader(Store, new HistoryOptions());
        var before = await reader.LatestAsync(Stop);
        var readAtFirst = reader.RecordsRead;

        await WriteAsync(Text(lives[0] with { Time = 101, Revision = 2 }));
        var after = await reader.LatestAsync(Stop);

        Assert.Equal(1, reader.RecordsRead - readAtFirst);
        Assert.Equal(1375, Exposure(after));
        Assert.Equal(1275, Exposure(await reader.AtAsync(before.Batch, Store.Now, Stop)));

        static double Exposure(FleetAt source) => source.Fleet.History("seal")!.Lifetimes.Exposure;
    }

    [Fact]
    public async Task A_claim_dated_in_the_future_counts_from_its_time_and_not_in_the_fleet_of_an_earlier_result()
    {
        var tomorrowsClaim = Make.Claim("V000039", "pump", $"{Store.Now.AddDays(1):s}") with { Id = "early" };
        await WriteAsync([.. Pumps, Text(tomorrowsClaim)]);
        var reader = new FleetReader(Store, new HistoryOptions());

        var today = await reader.LatestAsync(Stop);
        _clock.Shift = TimeSpan.FromDays(2);
        var later = await reader.LatestAsync(Stop);
        var todayAgain = await reader.AtAsync(today.Batch, today.ReadAt, Stop);

        Assert.Equal(PumpClaims, PumpLives(today).Failures);
        Assert.Equal(PumpClaims + 1, PumpLives(later).Failures);
        Assert.Equal(PumpClaims, PumpLives(todayAgain).Failures);
    }

    [Fact]
    public async Task A_worker_that_outlives_its_lease_cannot_commit()
    {
        await RequestAsync(Due("pump"));
        var claims = new WorkClaims(Store);
        var slow = await ClaimRefitAsync();
        Assert.Null(await ClaimRefitAsync());

        _clock.Shift = 2 * Lease;
        var fast = await ClaimRefitAsync();

        Assert.False(await claims.RenewAsync(slow!, Lease, Stop));
        Assert.Equal([fast!], await CompleteAsync(slow!, fast!));
        Assert.Null(await ClaimRefitAsync());
    }

    [Fact]
    public async Task Work_stays_due_if_it_is_requested_during_its_run_or_its_commit_fails()
    {
        await RequestAsync(Due("pump"));
        var claim = await ClaimRefitAsync();

        await Assert.ThrowsAsync<InvalidOperationException>(() =>
            new WorkClaims(Store).CompleteAsync(
                [new Completion(claim!, null)],
                (_, _) => throw new InvalidOperationException(),
                Stop
            )
        );
        await RequestAsync(Due("pump"));

        Assert.Single(await CompleteAsync(claim!));
        Assert.NotNull(await ClaimRefitAsync());
    }

    [Theory]
    [InlineData("\"pumps\"", "pumps")]
    [InlineData("[5]", null)]
    public async Task A_field_that_an_earlier_release_stored_unread_counts_if_valid_and_repeats_as_a_duplicate(
        string json,
        string? group
    )
    {
        var message = PumpWithGroup(json);
        await StoreAsTheFirstReleaseAsync(message);

        var receipt = await WriteAsync(message);

        Assert.Equal(1, receipt.Duplicates);
        Assert.Empty(receipt.Conflicts);
        Assert.Empty(receipt.Rejected);
        Assert.Equal(group, (await PumpInForceAsync()).Group);
    }

    [Fact]
    public async Task An_invalid_field_is_rejected_even_if_the_rest_of_its_record_is_stored()
    {
        await WriteAsync(Pump);

        var receipt = await WriteAsync(PumpWithGroup("[5]"));

        Assert.Single(receipt.Rejected);
    }

    [Theory]
    [InlineData("a", "b")]
    [InlineData("b", "a")]
    public async Task A_conflict_with_a_row_of_an_earlier_release_ends_as_in_a_new_store(string stored, string sent)
    {
        string[] rivals = [PumpWithGroup($"\"{stored}\""), PumpWithGroup($"\"{sent}\""), Pump];
        var records = rivals.Select(rival => RecordQueries.Parse(Encoding.UTF8.GetBytes(rival)));
        var winner = FleetSnapshot.Of(records, Store.Now).Components["pump"];
        await StoreAsTheFirstReleaseAsync(rivals[0]);

        var receipt = await WriteAsync(rivals[1], rivals[2]);

        Assert.Single(receipt.Conflicts);
        Assert.Equal(winner, await PumpInForceAsync());

        await WriteAsync(Text(winner with { Revision = 2 }));

        Assert.Equal(2, (await PumpInForceAsync()).Revision);
    }

    [Fact]
    public async Task The_oldest_work_is_claimed_first_and_among_equals_the_nearest_to_a_stock_level()
    {
        var older = Due("older", secondsAgo: 9);
        var refit = Due("pump", secondsAgo: 5);
        var forecast = refit with { Stage = Stages.Forecast, Key = "valve" };
        var systems = refit with { Stage = Stages.Systems, Key = Stages.Everything };
        await RequestAsync(Due("newer"), systems, refit, forecast, older);

        var claimed = await ClaimAsync(new Wanted(Stages.All, IsUrgent: false, Count: 4));

        Assert.Equal(["older", "valve", "pump", Stages.Everything], claimed.Claims.Select(claim => claim.Key));
    }

    [Fact]
    public async Task A_refit_waits_for_a_lull_but_an_urgent_one_not_as_long()
    {
        var lull = new Lull(
            Quiet: TimeSpan.FromHours(2),
            UrgentLimit: TimeSpan.FromHours(1),
            RoutineLimit: TimeSpan.FromHours(3)
        );
        var urgent = Due("urgent") with { IsUrgent = true };
        await RequestAsync(urgent, Due("routine"));

        var atOnce = await ClaimRefitsAsync(lull);
        _clock.Shift = TimeSpan.FromHours(1.5);
        var afterTheUrgentLimit = await ClaimRefitsAsync(lull);
        await CompleteAsync([.. afterTheUrgentLimit.Claims]);
        _clock.Shift = TimeSpan.FromHours(2.5);
        var afterTheLull = await ClaimRefitsAsync(lull);

        Assert.Empty(atOnce.Claims);
        Assert.Equal(urgent.At.AddHours(1), atOnce.NextReadyAt!.Value, TimeSpan.FromMilliseconds(1));
        Assert.Equal("urgent", Assert.Single(afterTheUrgentLimit.Claims).Key);
        Assert.Equal("routine", Assert.Single(afterTheLull.Claims).Key);
    }

    [Fact]
    public async Task Work_that_is_given_back_keeps_its_urgency_its_place_and_its_failures()
    {
        var claims = new WorkClaims(Store);
        await RequestAsync(Due("pump") with { IsUrgent = true });
        var first = await ClaimRefitAsync();

        await claims.ReleaseAsync(first!, TimeSpan.Zero, "no fit today", Stop);
        var second = await ClaimRefitAsync();
        await claims.ReleaseAsync(second!, TimeSpan.Zero, error: null, Stop);
        var third = await ClaimRefitAsync();

        await using var db = Store.Open();
        Assert.True(third!.IsUrgent);
        Assert.Equal(first!.DueSince, third.DueSince);
        Assert.Equal(1, third.Failures);
        Assert.Equal("no fit today", await db.Work.Select(item => item.LastError).SingleAsync(Stop));
    }

    [Fact]
    public async Task A_worker_does_not_take_over_its_own_run()
    {
        await RequestAsync(Due("slow", secondsAgo: 9), Due("next"));
        var one = new Wanted([Stages.Refit], IsUrgent: false, Count: 1);
        var slow = await ClaimAsync(one);

        _clock.Shift = 2 * Lease;
        var next = await ClaimAsync(one with { Except = slow.Claims });

        Assert.Equal("next", Assert.Single(next.Claims).Key);
    }

    [Fact]
    public async Task Old_versions_are_deleted_except_a_model_that_a_kept_forecast_names()
    {
        var models = Enumerable.Range(1, 4).Select(version => Result(ResultKinds.Model, version, modelVersion: null));
        var forecast = Result(ResultKinds.Forecast, version: 1, modelVersion: 2);
        await Store.WriteAsync(db => db.AddOrReplaceAsync([.. models, forecast], Stop), Stop);

        await new Retention(Store, new PipelineOptions { KeepVersions = 1 }).ApplyAsync(Stop);

        await using var db = Store.Open();
        Assert.Equal(
            [4, 2],
            await db.Versions(ResultKinds.Model, "pump").Select(model => model.Version).ToListAsync(Stop)
        );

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

    private static string PumpWithGroup(string json) => $"{Pump[..^1]},\"group\":{json}}}";

    /// <summary>That release kept the pump's whole message, and hashed only the fields that it knew.</summary>
    private async Task StoreAsTheFirstReleaseAsync(string message)
    {
        await WriteAsync(Pump);
        var body = Encoding.UTF8.GetBytes(message);
        await Store.WriteAsync(
            db => db.Records.ExecuteUpdateAsync(set => set.SetProperty(row => row.Body, body), Stop),
            Stop
        );
    }

    private async Task<ComponentRecord> PumpInForceAsync()
    {
        var row = await Store.ReadAsync(db => db.Records.InForceAt(long.MaxValue).SingleAsync(Stop), Stop);
        return (ComponentRecord)RecordQueries.Parse(row.Body);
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

    private WorkRequest Due(string key, double secondsAgo = 0) =>
        new(Stages.Refit, key, Store.Now.AddSeconds(-secondsAgo), IsUrgent: false);

    private Task RequestAsync(params WorkRequest[] requests) =>
        Store.WriteAsync(db => db.RequestEachAsync(requests, Stop), Stop);

    private Task<Claimed> ClaimAsync(Wanted wanted) =>
        new WorkClaims(Store).ClaimAsync([wanted], _ => true, NoLull, Lease, Stop);

    private Task<Claimed> ClaimRefitsAsync(Lull lull)
    {
        var urgent = new Wanted([Stages.Refit], IsUrgent: true, Count: 10);
        return new WorkClaims(Store).ClaimAsync(
            [urgent, urgent with { IsUrgent = false }],
            _ => true,
            lull,
            Lease,
            Stop
        );
    }

    private async Task<Claim?> ClaimRefitAsync()
    {
        var claimed = await ClaimRefitsAsync(NoLull);
        return claimed.Claims.SingleOrDefault();
    }

    private Task<HashSet<Claim>> CompleteAsync(params Claim[] claims)
    {
        var completions = Array.ConvertAll(claims, claim => new Completion(claim, RevisitAt: null));
        return new WorkClaims(Store).CompleteAsync(completions, (_, _) => Task.CompletedTask, Stop);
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
