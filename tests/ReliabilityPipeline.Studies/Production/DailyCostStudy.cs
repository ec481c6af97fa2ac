using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// What a day's readings cost a worker on real servers, after 100 days of daily readings and after 1,000. Both fleets
/// have had as many claims, and the days measured take in one cleaning of the stored histories.
/// </summary>
internal static class DailyCostStudy
{
    private const int Components = 50;

    /// <summary>The first days also compile the code.</summary>
    private const int WarmingDays = 2;

    /// <summary>Only ends a hang.</summary>
    private const double IdleLimitSeconds = 1800;

    /// <param name="setting">With "silent", nothing vouches for the days without claims.</param>
    public static async Task RunAsync(int vehicles, string setting)
    {
        var isSilent = setting == "silent";
        await using var servers = new TestServers();
        Markdown.Header("Days of history", "Records", "Processor seconds a day");
        foreach (var days in (int[])[100, 1000])
        {
            var fleet = new MakersFleet(vehicles, Components, days, ReadingDays: 1) { DeliveryShare = 0 };
            await using var live = await LiveFleet.StartAsync(
                servers,
                workerSettings:
                [
                    [],
                ]
            );
            var records = await live.LoadAsync(fleet.Records());
            await live.ApiWorker.IdleAsync(records, IdleLimitSeconds);

            var measuredDays = Math.Max(1, Store.UsualRecordsPerCleaning / vehicles);
            await SendDaysAsync(live, fleet, first: 1, WarmingDays, isSilent);
            var before = live.ProcessorSeconds;
            await SendDaysAsync(live, fleet, first: 1 + WarmingDays, measuredDays, isSilent);
            Markdown.Row($"{days:N0}", $"{records:N0}", $"{(live.ProcessorSeconds - before) / measuredDays:0.00}");
        }
    }

    private static async Task SendDaysAsync(LiveFleet live, MakersFleet fleet, int first, int days, bool isSilent)
    {
        foreach (var day in Enumerable.Range(first, days))
        {
            var readings = Enumerable.Range(0, fleet.Vehicles).Select(vehicle => fleet.Reading(vehicle, day));

            // Unless they are vouched for, days without claims soon look like a feed that has stopped. That refits every
            // part, and it comes sooner in one fleet than in the other.
            var noClaims = new CompleteRecord
            {
                Id = $"claims-{day}",
                Source = DemandSource.Warranty,
                Until = fleet.Reading(0, day).At,
            };
            var records = await live.LoadAsync(isSilent ? readings : readings.Append<FieldRecord>(noClaims));
            await live.ApiWorker.IdleAsync(records, IdleLimitSeconds);
        }
    }
}
