using System.Diagnostics;
using Npgsql;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// A vehicle maker's fleet on real servers, under the default settings: a tenth of it, all of it, and all of it with two
/// workers. The records are stored first, so that the runs start from the same store.
/// </summary>
internal static class ScaleStudy
{
    private const int Components = 500;
    private const int FourYears = 1460;
    private const int ReadingDays = 84;

    /// <summary>Only ends a hang.</summary>
    private const double IdleLimitSeconds = 7200;

    /// <summary>Its claims are in the middle of the catalogue's.</summary>
    private static readonly string UsualPart = StudyFleets.ComponentName(Components / 10);

    /// <param name="depots">How many; none by default.</param>
    public static async Task RunAsync(int vehicles, string depots)
    {
        await using var servers = new TestServers();
        Markdown.Header(
            "Vehicles",
            "Records",
            "Workers",
            "Step",
            "Seconds",
            "Processor seconds of each",
            "Peak MB of each"
        );

        foreach (var size in (int[])[vehicles / 10, vehicles])
        {
            var fleet = new MakersFleet(size, Components, FourYears, ReadingDays)
            {
                Depots = depots == "" ? 0 : int.Parse(depots),
            };
            var database = await servers.NewDatabaseAsync();
            var records = await StoreAsync(servers, database, fleet);

            if (size == vehicles)
            {
                await using var pair = await LiveFleet.StartAsync(servers, await CopyAsync(servers, database), [], []);
                await PrintAsync(pair, fleet, "All stock levels", () =>
                    pair.ApiWorker.IdleAsync(records, IdleLimitSeconds)
                );
            }

            await using var live = await LiveFleet.StartAsync(
                servers,
                database,
                workerSettings:
                [
                    [],
                ]
            );
            await PrintAsync(live, fleet, "All stock levels", () =>
                live.ApiWorker.IdleAsync(records, IdleLimitSeconds)
            );
            if (size == vehicles)
            {
                await GoOnAsync(live, fleet);
            }
        }
    }

    private static async Task<long> StoreAsync(TestServers servers, string database, MakersFleet fleet)
    {
        await using var live = await LiveFleet.StartAsync(
            servers,
            database,
            workerSettings:
            [
                ["Pipeline__Roles=ingest,api"],
            ]
        );
        long records = 0;
        await PrintAsync(live, fleet, "Storing", async () => records = await live.LoadAsync(fleet.Records()));
        return records;
    }

    private static async Task GoOnAsync(LiveFleet live, MakersFleet fleet)
    {
        var readings = Enumerable.Range(0, fleet.Vehicles).Select(vehicle => fleet.Reading(vehicle, daysLater: 1.25));
        await PrintAsync(live, fleet, "A reading from every vehicle", async () =>
            await live.ApiWorker.IdleAsync(await live.LoadAsync(readings), IdleLimitSeconds)
        );
        await PrintAsync(live, fleet, "A claim", () =>
            live.ClaimAsync(UsualPart, number: 0, fleet.Reading(1, daysLater: 1.3))
        );

        await live.ApiWorker.IdleAsync(seconds: IdleLimitSeconds);
        live.ApiWorker.Launch();
        await PrintAsync(live, fleet, "A restart and a claim", async () =>
        {
            await live.ApiWorker.ReadyAsync();
            await live.ClaimAsync(UsualPart, number: 1, fleet.Reading(2, daysLater: 1.35));
        });
    }

    private static async Task<string> CopyAsync(TestServers servers, string database)
    {
        var copy = await servers.NewDatabaseAsync();
        var (from, to) = (new NpgsqlConnectionStringBuilder(database), new NpgsqlConnectionStringBuilder(copy));
        await Sql.ScalarAsync(
            $"{database};Database=postgres",
            $"CREATE DATABASE {to.Database} TEMPLATE {from.Database} STRATEGY FILE_COPY"
        );
        return copy;
    }

    private static async Task PrintAsync(LiveFleet live, MakersFleet fleet, string step, Func<Task> run)
    {
        var processes = live.Workers.Select(worker => worker.Process).ToList();
        var before = processes.ConvertAll(process => process.ProcessorSeconds);
        var clock = Stopwatch.StartNew();
        await run();

        var seconds = clock.Elapsed.TotalSeconds;
        var status = await live.ApiWorker.GetAsync("status");
        Markdown.Row(
            $"{fleet.Vehicles:N0}",
            $"{status.Number("records"):N0}",
            processes.Count,
            step,
            $"{seconds:0.0}",
            string.Join(
                " and ",
                processes.Zip(before, (process, earlier) => $"{process.ProcessorSeconds - earlier:0.0}")
            ),
            string.Join(" and ", processes.Select(process => $"{process.PeakMegabytes:N0}"))
        );
    }
}
