using System.Net;
using System.Runtime.Versioning;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.TestBed.Faults;
using ReliabilityPipeline.Worker.Scheduling;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.PipelineTests.Operations;

/// <summary>What a service with no special settings must neither give away nor hide.</summary>
public sealed class SafeDefaultTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(null)]
    [InlineData("format-2")]
    [UnsupportedOSPlatform("windows")]
    public async Task Only_its_owner_can_read_a_store_that_is_new_or_upgraded(string? fixture)
    {
        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        await using var worker = new WorkerInProcess("Pipeline__Roles=ingest");
        if (fixture is not null)
        {
            new StoreFixture(fixture).CopyTo(worker.DataFolder);
            File.SetUnixFileMode(Path.Combine(worker.DataFolder, "relpipe.db"), OwnerOnly | UnixFileMode.OtherRead);
        }

        await worker.StartAsync();
        await worker.PostAsync("records", Pumps[0]);

        string[] files = ["relpipe.db", "relpipe.db-wal", "relpipe.db-shm"];
        Assert.All(files, file => Assert.Equal(OwnerOnly, File.GetUnixFileMode(Path.Combine(worker.DataFolder, file))));
    }

    [Fact]
    public async Task Without_keys_a_request_that_came_through_a_proxy_is_refused()
    {
        await using var worker = await EmbeddedAsync();
        string[] headers =
        [
            "Forwarded",
            "X-Forwarded-For",
            "X-Forwarded-Host",
            "X-Forwarded-Proto",
            "X-Real-IP",
            "Via",
        ];

        foreach (var header in headers)
        {
            using var forwarded = new HttpRequestMessage(HttpMethod.Get, "/api/v1/status");
            forwarded.Headers.TryAddWithoutValidation(header, "1.1 gateway");
            Assert.Equal(HttpStatusCode.Forbidden, (await worker.Http.SendAsync(forwarded, Stop)).StatusCode);
        }

        // Left to itself nginx adds no header, but it speaks HTTP/1.0.
        using var bare = new HttpRequestMessage(HttpMethod.Get, "/api/v1/status") { Version = HttpVersion.Version10 };
        Assert.Equal(HttpStatusCode.Forbidden, (await worker.Http.SendAsync(bare, Stop)).StatusCode);
    }

    [Fact]
    public async Task An_ingest_key_undoes_only_its_own_imports()
    {
        const string Workshop = "the-key-of-the-workshop";
        const string Stores = "the-key-of-the-stores";
        const string Admin = "the-key-of-the-admin";
        await using var worker = await EmbeddedAsync(
            $"Access__IngestKeys={Workshop},{Stores}",
            $"Access__AdminKeys={Admin}"
        );
        await RunAsync(Workshop, "import", _scratch.Write("1.jsonl", Pumps[0]));
        await RunAsync(Stores, "import", _scratch.Write("2.jsonl", Pumps[1]));

        var ofAnother = await RunAsync(Stores, "undo", "1", "2");
        worker.Http.DefaultRequestHeaders.Add("X-Api-Key", Stores);
        var byRoute = await worker.Http.PostAsync("/api/v1/imports/1/undo", null, Stop);
        var byPage = await worker.Http.PostAsync(
            "/imports/undo",
            new FormUrlEncodedContent([new("import", "1")]),
            Stop
        );

        Assert.NotEqual(0, ofAnother.ExitCode);
        Assert.Equal(HttpStatusCode.Forbidden, byRoute.StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, byPage.StatusCode);
        Assert.DoesNotContain("undone", (await RunAsync(Admin, "imports", "--json")).Output.Replace("undoneAt", ""));
        Assert.Equal(0, (await RunAsync(Stores, "undo", "2")).ExitCode);
        Assert.Equal(0, (await RunAsync(Admin, "undo", "1")).ExitCode);

        Task<CommandResult> RunAsync(string key, params string[] arguments) =>
            CommandInProcess.RunAsync([.. arguments, "--url", worker.Url], [$"RELPIPE_API_KEY={key}"]);
    }

    [Fact]
    public async Task A_full_disk_is_named_and_the_worker_is_not_ready_until_there_is_room()
    {
        using var worker = NewProcess("Pipeline__Roles=ingest");
        Directory.CreateDirectory(worker.DataFolder);
        await using var disk = await SmallDisk.TryMountAsync(worker.DataFolder, megabytes: 16);
        Assert.SkipWhen(disk is null, "This user may not mount a file system.");
        await worker.StartAsync();

        disk.Fill();
        var refused = await worker.Http.PostAsync("/api/v1/records", new ByteArrayContent(Body(Pumps)), Stop);

        Assert.Equal(HttpStatusCode.ServiceUnavailable, refused.StatusCode);
        Assert.Contains("disk is full", await refused.Content.ReadAsStringAsync(Stop));
        Assert.False(await worker.IsReadyAsync());
        Assert.Equal(0, await worker.MetricAsync("relpipe_store_up"));

        disk.Free();
        await worker.ReadyAsync();
        var receipt = await worker.PostAsync("records", string.Join('\n', Pumps));

        Assert.Equal(Pumps.Length, receipt.Number("accepted"));
    }

    [Fact]
    public async Task A_forecast_of_an_unchanged_fleet_is_stamped_with_the_time_when_it_was_made()
    {
        var clock = new ShiftedClock();
        await using var pipeline = await InProcessAsync(SqlDialect.Sqlite(_scratch.Folder), [], services =>
            services.AddSingleton<TimeProvider>(clock)
        );
        await pipeline.StartAsync(Stop);
        await pipeline.SubmitAsync(Pumps);
        await pipeline.WaitUntilIdleAsync(Stop);

        clock.Shift = TimeSpan.FromDays(3);
        var asked = clock.GetUtcNow().UtcDateTime;
        await pipeline.Get<Recomputation>().RebuildAsync(Stop);
        await pipeline.WaitUntilIdleAsync(Stop);

        var forecast = await pipeline.Get<Store>().ResultAsync(ResultKinds.Forecast, "pump", Stop);
        var model = await pipeline.Get<Store>().ResultAsync(ResultKinds.Model, "pump", Stop);
        Assert.InRange(forecast!.ComputedAt, asked, DateTime.MaxValue);
        Assert.InRange(model!.ComputedAt, asked, DateTime.MaxValue);
    }

    /// <summary>The platform knows only its own names, so this is what an IANA name meets on Windows.</summary>
    [Fact]
    public void A_time_zone_may_have_the_name_that_the_other_platform_gives_it()
    {
        var schedule = CronSchedule.ParseAll("0 2 * * *", "W. Europe Standard Time").Single();

        Assert.Equal(Dates.Utc(2026, 1, 15).AddHours(1), schedule.NextAfter(Dates.Utc(2026, 1, 15)));
    }

    [Fact]
    public void The_containers_keep_their_data_in_a_volume_and_have_a_secret_for_each_kind_of_user()
    {
        var image = Repository.ReadText("infra/Dockerfile");
        var compose = Repository.ReadText("docker-compose.yml");
        var secrets = Regex
            .Matches(compose, @"(\w+): \$\{(\w+):\?")
            .ToDictionary(match => match.Groups[1].Value, match => match.Groups[2].Value);
        string[] users =
        [
            "Access__IngestKeys",
            "Access__ReadKeys",
            "Access__AdminKeys",
            "RABBITMQ_DEFAULT_PASS",
            "PRODUCER_PASSWORD",
            "SUBSCRIBER_PASSWORD",
        ];

        Assert.Contains($"VOLUME {Regex.Matches(image, "WORKDIR (.+)")[^1].Groups[1]}", image);
        Assert.Distinct(users.Select(user => secrets[user]));
        Assert.DoesNotMatch(@"rabbitmq:(3|4\.[01]\b)", compose);
    }
}
