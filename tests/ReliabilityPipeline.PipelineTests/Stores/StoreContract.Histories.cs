using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Histories;
using ReliabilityPipeline.Storage.Snapshots;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>The stored histories only save work: a reader gives the same fleet however far they have come.</summary>
public abstract partial class StoreContract
{
    [Theory]
    [InlineData(1, 20_000)]
    [InlineData(2, 50)]
    public async Task Readers_agree_whether_the_partitions_are_up_to_date_behind_or_missing(int seed, int held)
    {
        var options = new HistoryOptions { VehiclesHeld = held };
        var random = new Random(seed);
        var records = AwkwardFleet(random);
        using var follower = new FleetReader(Store, options);
        var past = new List<(long Batch, string Fleet)>();
        var sent = new List<FieldRecord>();

        foreach (var batch in records.Chunk(records.Count / 7))
        {
            await WriteAsync([.. batch.Select(Text)]);
            sent.AddRange(batch);
            await CleanAsync(options, partition => random.Next(3) > 0);

            using var restarted = new FleetReader(Store, options);
            var followed = await follower.LatestAsync(Stop);
            var fromRecords = SampledFleet.Of(RecordVersion.InForce(sent.Select(Composed), []), Store.Now, held);
            Assert.Equal(Outline(fromRecords), Outline(followed.Fleet));
            Assert.Equal(Outline(fromRecords), Outline((await restarted.LatestAsync(Stop)).Fleet));
            past.Add((followed.Batch, Outline(fromRecords)));
        }

        Assert.Equal(past[3].Fleet, Outline((await follower.AtAsync(past[3].Batch, Store.Now, Stop)).Fleet));

        static FieldRecord Composed(FieldRecord record) => ComposedNames.Parse(PipelineJson.ToMessage(record));
    }

    [Fact]
    public async Task A_restarted_reader_reads_no_vehicles_record_and_a_days_reading_reads_only_itself()
    {
        var options = new HistoryOptions();
        await WriteAsync([
            Text(Make.Vehicle("bus", "2021-01-01") with { Id = "bus" }),
            .. Enumerable.Range(1, 1000).Select(day => Text(Daily("bus", day))),
        ]);
        await CleanAsync(options, _ => true);
        using var reader = new FleetReader(Store, options);

        var restarted = await reader.LatestAsync(Stop);
        var readAtStart = reader.RecordsRead;
        await WriteAsync(Text(Daily("bus", 1001)));
        var nextDay = await reader.LatestAsync(Stop);

        Assert.Equal((0, 1), (readAtStart, reader.RecordsRead));
        Assert.Equal(
            [Daily("bus", 1000).At, Daily("bus", 1001).At],
            [restarted.Fleet.AsOf!.Value, nextDay.Fleet.AsOf!.Value]
        );
    }

    [Fact]
    public async Task A_search_pages_through_stored_and_newer_vehicles_alike()
    {
        var options = new HistoryOptions { VehiclesHeld = 50 };
        VehicleRecord Van(int number) =>
            Make.Vehicle($"V{number:000}", "2021-01-01") with
            {
                Id = $"{number}",
                Depot = "Örebro 100%",
            };
        await WriteAsync([.. Enumerable.Range(0, 100).Select(number => Text(Van(2 * number)))]);
        await CleanAsync(options, _ => true);
        await WriteAsync(
            Text(Van(1)),
            Text(Van(101)),
            Text(Van(199)),
            Text(Van(100) with { Depot = "Leeds", Revision = 2 })
        );
        using var reader = new FleetReader(Store, options);

        var found = await new VehicleSearch(Store, reader).FindAsync("örebro\0 0%", _ => 50, limit: 3, Stop);

        Assert.Equal(["V098", "V101", "V102"], found.Vehicles.Select(vehicle => vehicle.Vehicle));
        Assert.Equal((102, 103), (found.Found, found.InFleet));
    }

    private static UsageRecord Daily(string vehicle, int day) =>
        Make.Reading(vehicle, $"{Dates.Utc(2021, 1, 1).AddDays(day):s}", km: 100 * day) with
        {
            Id = $"{vehicle}-{day}",
        };

    /// <summary>Mostly in order of time, with late readings, corrections, retractions and a name in two spellings.</summary>
    private static List<FieldRecord> AwkwardFleet(Random random)
    {
        string[] names = ["Zo\u00eb", .. Enumerable.Range(1, 120).Select(number => $"V{number}")];
        var timed = new List<(double Day, FieldRecord Record)>
        {
            (0, Make.Component("pump", "km") with { Id = "pump" }),
        };
        foreach (var (number, name) in names.Index())
        {
            var claimDay = random.Next(1, 200);
            var claim = Make.Claim(name, "pump", $"{Daily(name, claimDay).At:s}") with { Id = name };
            timed.Add((random.Next(60), Make.Vehicle(name, "2021-01-01") with { Id = name, Depot = $"{number % 3}" }));
            timed.Add((claimDay, claim));
            timed.Add(
                (
                    claimDay + 40,
                    number % 2 == 0
                        ? new Retraction(claim.Type) { Id = name }
                        : claim with
                        {
                            Vehicle = names[number / 4],
                            Revision = 2,
                        }
                )
            );
            for (var day = 1; day <= 200; day += number < 10 ? 1 : 50)
            {
                var reading = Daily(name, day) with
                {
                    Vehicle = day % 50 == 0 ? name.Replace("\u00eb", "e\u0308", StringComparison.Ordinal) : name,
                };
                timed.Add((random.Next(300) == 0 ? day + 100 : day, reading));
            }
        }

        timed.Add(
            (
                190,
                Daily("V1", 20) with
                {
                    Counters = new Dictionary<string, double> { ["km"] = 3 },
                    Revision = 2,
                }
            )
        );
        return [.. timed.OrderBy(one => one.Day).Select(one => one.Record)];
    }

    /// <summary>All that the pump's results and the findings rest on.</summary>
    private static string Outline(FleetSnapshot fleet) =>
        PipelineJson.Write(
            new object?[]
            {
                fleet.AsOf,
                InputDigests.Of(fleet, "pump"),
                fleet.History("pump")!.DigestOfFit,
                fleet.EveryFinding(),
            }
        );

    private async Task CleanAsync(HistoryOptions options, Func<int, bool> isCleaned)
    {
        var cleaner = new PartitionCleaner(Store, options);
        await CommitAsync(await cleaner.ShareOutAsync(Stop));
        foreach (var partition in Enumerable.Range(0, VehicleKey.Partitions).Where(isCleaned))
        {
            await CommitAsync((await cleaner.CleanAsync(partition, Stop))!);
        }

        Task CommitAsync(PendingWrite write) => Store.WriteAsync(db => write(db, Stop), Stop);
    }
}
