using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>A kind of fault. It sends the given records while it strikes, and puts back what it broke.</summary>
internal sealed record FaultKind(string Name, Func<string[], Task> InjectAsync);

/// <summary>
/// The faults that a campaign injects. One that holds records or events up lasts until a worker shows it, so a campaign
/// also fails, by a timeout, if a fault is silent.
/// </summary>
internal sealed class FaultKinds(Cluster cluster, CampaignLoad load, Random random)
{
    private static readonly string[] AllStages = ["ingest", .. Stages.All];

    private static readonly TimeSpan PastTheLease = TimeSpan.FromSeconds(2 * Cluster.LeaseSeconds + 1);
    private static readonly TimeSpan PastTheConsumerTimeout = TimeSpan.FromSeconds(Cluster.ConsumerTimeoutSeconds + 3);

    public List<FaultKind> All()
    {
        List<FaultKind> kinds =
        [
            .. AllStages.Select(KillOfWorkerIn),
            new("kill -9 of RabbitMQ", KillBrokerAsync),
            new("kill -9 of PostgreSQL", KillDatabaseAsync),
            new("a database outage longer than the consumer timeout", KeepDatabaseDownAsync),
            new("a worker paused past its lease", PauseWorkerAsync),
            new("logins refused by the broker", RefuseLoginsAsync),
            new("a disk alarm in the broker", RaiseDiskAlarmAsync),
            new("a message of 65 MiB", SendHugeMessageAsync),
            new("a read-only database", MakeDatabaseReadOnlyAsync),
            new("a worker partitioned from both servers", PartitionAsync),
        ];
        if (cluster.DatabaseDisk is { } disk)
        {
            kinds.Add(new("a full disk under the database", records => FillDiskAsync(disk, records)));
        }

        return kinds;
    }

    /// <summary>Launching a worker kills its running process first.</summary>
    private FaultKind KillOfWorkerIn(string stage) =>
        new($"kill -9 of a worker in {stage}", records =>
            CatchAsync(stage, records, node => Task.FromResult(node.Worker.Launch()))
        );

    private async Task KillBrokerAsync(string[] records)
    {
        await CatchAsync(AnyStage(), records, _ => Task.Run(cluster.Rabbit.Kill));
        await cluster.RestartBrokerAsync();
    }

    private async Task KillDatabaseAsync(string[] records)
    {
        await CatchAsync(AnyStage(), records, _ => Task.Run(cluster.Postgres.Kill));
        await cluster.Postgres.StartAsync();
    }

    private async Task KeepDatabaseDownAsync(string[] records)
    {
        cluster.Postgres.Kill();
        await load.SendAsync(records);
        await Task.Delay(PastTheConsumerTimeout);
        await cluster.Postgres.StartAsync();
    }

    private async Task PauseWorkerAsync(string[] records)
    {
        var paused = await CatchAsync(AnyStage(), records, node => node.Worker.Process.SignalAsync("STOP"));
        await Task.Delay(PastTheLease);
        await paused.Worker.Process.SignalAsync("CONT");
    }

    private async Task RefuseLoginsAsync(string[] records)
    {
        await cluster.ReadyAsync();
        await cluster.Rabbit.RefuseLoginsAsync();
        foreach (var node in cluster.Nodes)
        {
            node.ToBroker.DropConnections();
        }

        await load.SendAsync(records);
        await Task.WhenAll(cluster.Workers.Select(worker => worker.BrokerProblemAsync("ACCESS_REFUSED")));
        await cluster.Rabbit.AcceptLoginsAsync();
    }

    /// <summary>The records are sent before the alarm, which would block their sender, and stored during it.</summary>
    private async Task RaiseDiskAlarmAsync(string[] records)
    {
        await cluster.ReadyAsync();
        var caught = await CatchAsync("ingest", records, _ => cluster.Rabbit.RaiseDiskAlarmAsync());
        await load.AllStoredAsync();
        await caught.Worker.BrokerProblemAsync("alarm");
        await cluster.Rabbit.ClearDiskAlarmAsync();
    }

    private async Task SendHugeMessageAsync(string[] records)
    {
        await load.SendAsOneHugeMessageAsync(records);
        await load.AllStoredAsync();
    }

    private async Task MakeDatabaseReadOnlyAsync(string[] records)
    {
        await cluster.ReadyAsync();
        await CatchAsync(AnyStage(), records[1..], _ => SetReadOnlyAsync("on"));
        await load.SendAsync(records[..1]);
        await Task.WhenAll(cluster.Workers.Select(worker => worker.NotReadyAsync()));
        await SetReadOnlyAsync("off");
    }

    /// <summary>Half the partitions end with the connections intact, and half with them lost.</summary>
    private async Task PartitionAsync(string[] records)
    {
        await cluster.ReadyAsync();
        var cutOff = await CatchAsync(AnyStage(), records, node =>
        {
            node.ToDatabase.Partition();
            node.ToBroker.Partition();
            return Task.CompletedTask;
        });
        await Task.WhenAll(Task.Delay(PastTheLease), cutOff.Worker.NotReadyAsync());

        if (random.Next(2) == 0)
        {
            cutOff.ToDatabase.DropConnections();
            cutOff.ToBroker.DropConnections();
        }

        cutOff.ToDatabase.Heal();
        cutOff.ToBroker.Heal();
    }

    private async Task FillDiskAsync(SmallDisk disk, string[] records)
    {
        await cluster.ReadyAsync();
        var complaintsBefore = ComplaintsOfNoSpace();
        disk.Fill();
        await load.SendAsync(records, withOversized: true);

        await Wait.UntilAsync("the full disk to be shown", async () =>
        {
            // The server may have freed some space of its own.
            disk.Fill();
            var ready = await Task.WhenAll(cluster.Workers.Select(worker => worker.IsReadyAsync()));
            return ComplaintsOfNoSpace() > complaintsBefore && ready.Contains(false);
        });
        disk.Free();

        // PostgreSQL stops if it is its log that finds no room.
        await Wait.UntilAsync("the database", async () =>
        {
            await cluster.Postgres.StartAsync();
            return await cluster.SqlAsync("SELECT 1") is 1;
        });
    }

    private int ComplaintsOfNoSpace() => cluster.Postgres.Log.AsSpan().Count("No space left on device");

    private async Task SetReadOnlyAsync(string onOrOff)
    {
        await cluster.SqlAsync($"ALTER SYSTEM SET default_transaction_read_only = {onOrOff}");
        await cluster.SqlAsync("SELECT pg_reload_conf()");
    }

    private string AnyStage() => AllStages[random.Next(AllStages.Length)];

    /// <summary>Sends the records, and strikes while a worker is held in the stage. Returns that worker.</summary>
    private async Task<ClusterNode> CatchAsync(string stage, string[] records, Func<ClusterNode, Task> strike)
    {
        var caught = await cluster.Tripwires.CatchAsync(
            stage,
            atCommit: random.Next(2) == 0,
            provoke: () => load.SendAsync(records),
            strike: worker => strike(cluster.Nodes[worker])
        );
        return cluster.Nodes[caught];
    }
}
