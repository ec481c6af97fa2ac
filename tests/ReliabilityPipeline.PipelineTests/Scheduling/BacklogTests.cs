using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.StageContract;

namespace ReliabilityPipeline.PipelineTests.Scheduling;

/// <summary>Thousands of small items, run by a stage that computes nothing.</summary>
public sealed class BacklogTests(TestServers servers) : IDisposable
{
    private const int Items = 2000;
    private const string Kind = "test";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Two_workers_share_a_backlog_and_each_item_commits_once_with_its_event()
    {
        var dialect = SqlDialect.Postgres(await servers.NewDatabaseAsync());
        var firstStage = new SmallStage();
        var secondStage = new SmallStage();
        await using var first = await StartAsync(dialect, firstStage);
        await using var second = await StartAsync(dialect, secondStage);

        await RequestBacklogAsync(first);
        await first.WaitUntilIdleAsync(Stop);

        await using var db = first.Get<Store>().Open();
        Assert.NotEmpty(firstStage.Ran);
        Assert.NotEmpty(secondStage.Ran);
        Assert.Equal(Items, firstStage.Ran.Count + secondStage.Ran.Count);
        Assert.Equal(Items, await db.Results.CountAsync(result => result.Kind == Kind, Stop));
        Assert.Equal(Items, await db.Outbox.CountAsync(Stop));
    }

    [Fact]
    public async Task A_result_that_cannot_be_saved_fails_alone()
    {
        const string Unsavable = "part 1000";
        await using var pipeline = await StartAsync(SqlDialect.Sqlite(_scratch.Folder), new SmallStage(Unsavable));

        await RequestBacklogAsync(pipeline);
        await Assert.ThrowsAsync<IOException>(() => pipeline.WaitUntilIdleAsync(Stop));

        await using var db = pipeline.Get<Store>().Open();
        Assert.Equal(
            [Unsavable],
            await db.Unfinished(pipeline.Get<Store>()).Select(item => item.Key).ToListAsync(Stop)
        );
        Assert.Equal(Items - 1, await db.Results.CountAsync(result => result.Kind == Kind, Stop));
        Assert.Equal(Items - 1, await db.Outbox.CountAsync(Stop));
    }

    private static async Task<LocalPipeline> StartAsync(SqlDialect dialect, SmallStage stage)
    {
        string[] settings = ["Pipeline__Schedule=none", "Pipeline__SweepSeconds=0.1"];
        var pipeline = await InProcessAsync(dialect, settings, services => services.AddSingleton<IStage>(stage));
        await pipeline.StartAsync(Stop);
        return pipeline;
    }

    private static Task RequestBacklogAsync(LocalPipeline pipeline)
    {
        var store = pipeline.Get<Store>();
        var now = store.Now;
        var requests = Enumerable
            .Range(0, Items)
            .Select(number => new WorkRequest(Stages.Forecast, $"part {number}", now, IsUrgent: false));
        return store.WriteAsync(db => db.RequestEachAsync(requests, Stop), Stop);
    }

    /// <summary>Takes the forecast's place, and gives a result and an event.</summary>
    private sealed class SmallStage(string? unsavable = null) : IStage
    {
        public ConcurrentQueue<string> Ran { get; } = new();

        public string Name => Stages.Forecast;

        public Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
        {
            Ran.Enqueue(lease.Key);

            // The store refuses a result that has no document.
            var document = lease.Key == unsavable ? null! : "{}";
            var stored = new StoredResult
            {
                Kind = Kind,
                Subject = lease.Key,
                Fingerprint = "",
                Summary = "{}",
                Document = document,
            };
            var updated = new ModelUpdated
            {
                EventId = Guid.NewGuid(),
                Component = lease.Key,
                Version = 1,
                AsOf = null,
                Selected = null,
                Parameters = null,
                Scale = null,
                Units = 0,
                Failures = 0,
                Warnings = [],
            };

            var result = new StageResult();
            result.Results.Add(stored);
            result.Events.Add(new OutgoingEvent("model.updated", updated));
            return Task.FromResult(result);
        }
    }
}
