using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>Three worker processes under load on servers of their own, while one fault follows another.</summary>
public static class FaultCampaign
{
    /// <summary>The kinds of fault come round in turn, so this many are one of each.</summary>
    public const int Round = 19;

    /// <summary>How much of the end of each worker's log goes into the message of a timeout.</summary>
    private const int LogTailCharacters = 4000;

    /// <summary>Without a system, the systems stage would never run.</summary>
    private static readonly SystemRecord FuelSystem = new()
    {
        Id = "fuel",
        System = "fuel",
        Diagram = new DiagramBlock(Series: [new("pump"), new("valve")]),
    };

    /// <summary>Nor would the aim stage, without an aim.</summary>
    private static readonly AimRecord Aim = new()
    {
        Id = "aim",
        At = Dates.Utc(2020, 1, 1),
        FillRate = 0.9,
    };

    public static async Task<CampaignReport> RunAsync(int faults, int seed, Action<string> progress)
    {
        await using var cluster = new Cluster();
        await cluster.StartAsync();
        if (cluster.DatabaseDisk is null)
        {
            progress("The full disk is left out, because this user may not mount a file system.");
        }

        try
        {
            return await RunAsync(cluster, faults, seed, progress);
        }
        catch (TimeoutException stuck)
        {
            var logs = cluster.Workers.Select(worker =>
                string.Concat(worker.Process.Errors.TakeLast(LogTailCharacters))
            );
            throw new TimeoutException($"{stuck.Message} The workers' logs end:\n{string.Join("\n\n", logs)}", stuck);
        }
    }

    private static async Task<CampaignReport> RunAsync(Cluster cluster, int faults, int seed, Action<string> progress)
    {
        var records = Records(vehicles: Math.Max(60, 2 * faults));
        var declarations = records.Where(record => !IsDated(record)).Select(Messages.Text).ToArray();
        var events = records.Where(IsDated).Select(Messages.Text).Shuffled(seed);

        var random = new Random(seed);
        var load = new CampaignLoad(cluster, random);
        var kinds = new FaultKinds(cluster, load, random).All();
        var injected = new Dictionary<string, int>();

        await load.SendAsync(declarations);
        for (var i = 0; i < faults; i++)
        {
            var start = i * events.Length / faults;
            var end = (i + 1) * events.Length / faults;
            var kind = kinds[i % kinds.Count];

            progress($"{DateTime.UtcNow:HH:mm:ss} {i + 1}: {kind.Name}");
            await kind.InjectAsync(events[start..end]);
            injected[kind.Name] = injected.GetValueOrDefault(kind.Name) + 1;
        }

        await cluster.ReadyAsync();
        var checks = await new CampaignAudit(cluster).RunAsync([.. records.Select(Messages.Text)], load.Rejects);
        return new CampaignReport(injected, load.BadMessages, checks);
    }

    private static List<FieldRecord> Records(int vehicles)
    {
        var fleet = Messages.Fleet(
            vehicles,
            Messages.Part("pump", 12_000),
            Messages.Part("valve"),
            Messages.Part(Tripwires.CursedComponent)
        );
        var priced = fleet
            .Records()
            .Select(record =>
                record is ComponentRecord part ? part with { UnitCost = 10 * part.Component.Length } : record
            );
        return [.. priced, FuelSystem, Aim];
    }

    private static bool IsDated(FieldRecord record) => record is VehicleEventRecord or StockRecord;
}
