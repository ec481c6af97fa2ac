using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>Checks, after the last fault, that nothing was lost, doubled or changed.</summary>
internal sealed class CampaignAudit(Cluster cluster)
{
    /// <summary>All of the campaign's components but the cursed one.</summary>
    private const int HealthyComponents = 2;

    // Events that are on their way get a minute in all. One that is lost fails its check, and is no timeout.
    private const int EventPolls = 600;
    private const int EventPollMilliseconds = 100;

    private readonly WorkerProcess _api = cluster.Nodes[0].Worker;

    /// <param name="fleet">Every good record that was sent.</param>
    /// <param name="rejects">The number of distinct bad messages that were sent.</param>
    public async Task<List<CampaignCheck>> RunAsync(string[] fleet, int rejects)
    {
        await Wait.UntilAsync("everything but the failing component", () =>
            OnlyTheCurseIsLeftAsync(fleet.Length, rejects)
        );
        var levelsBesideTheCurse = await _api.ItemsAsync("stock-levels");
        await cluster.Tripwires.LiftCurseAsync();
        await _api.IdleAsync();

        using var undisturbed = new WorkerProcess([.. Cluster.Settings, .. WorkerProcess.ShortLived]);
        await undisturbed.StartAsync();
        await undisturbed.SendAsync(fleet);

        var committed = await CommittedEventIdsAsync();
        for (var poll = 0; poll < EventPolls && Arrived(committed) < committed.Count; poll++)
        {
            await Task.Delay(EventPollMilliseconds);
        }

        var recordsStored = await CountRowsAsync("records");
        var rejectsStored = await CountRowsAsync("rejects");
        var resultsAreEqual = await undisturbed.ResultsAsync() == await _api.ResultsAsync();
        return
        [
            new("Confirmed records stored, each once", (long)fleet.Length, recordsStored),
            new("Bad messages kept as rejects, each once", (long)rejects, rejectsStored),
            new(
                "Stock levels published while one component's refit failed",
                HealthyComponents,
                levelsBesideTheCurse.Length
            ),
            new("Results equal an undisturbed embedded run's", true, resultsAreEqual),
            new("Committed events that arrived", committed.Count, Arrived(committed)),
            new("Model versions whose event arrived", await ModelVersionsAsync(), ModelVersionsAnnounced()),
            new("Messages left in the records, error or skipped queues", 0L, await MessagesLeftAsync()),
        ];
    }

    private async Task<bool> OnlyTheCurseIsLeftAsync(int records, int rejects)
    {
        var status = await _api.GetAsync("status");
        var allAreStored = status.Number("records") >= records && status.Number("rejects") >= rejects;
        var pending = status.Items("pending").Select(work => work.Text("key"));
        return allAreStored && pending.SequenceEqual([Tripwires.CursedComponent]);
    }

    private async Task<HashSet<Guid>> CommittedEventIdsAsync()
    {
        var ids = await cluster.SqlAsync("SELECT array_agg(event_id) FROM outbox");
        return [.. (Guid[])ids!];
    }

    private int Arrived(HashSet<Guid> ids) =>
        cluster.Events.Select(received => received.Body.At("eventId").GetGuid()).Intersect(ids).Count();

    private async Task<long> CountRowsAsync(string table) =>
        (long)(await cluster.SqlAsync($"SELECT count(*) FROM {table}"))!;

    private async Task<int> ModelVersionsAsync()
    {
        var newestModels = await _api.ItemsAsync("components");
        return newestModels.Sum(model => (int)model.Number("version"));
    }

    private int ModelVersionsAnnounced()
    {
        var updates = cluster
            .Events.Where(received => received.RoutingKey == "model.updated")
            .Select(received => received.Body);
        return updates.DistinctBy(update => (update.Text("component"), update.Number("version"))).Count();
    }

    private async Task<long> MessagesLeftAsync()
    {
        var stranded = await cluster.Client.StrandedAsync();
        var recordsQueue = await cluster.Client.QueueAsync(PlainClient.Records);
        return stranded + recordsQueue!.MessageCount;
    }
}
