using System.Globalization;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Histories;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;

namespace ReliabilityPipeline.Worker.Cleaning;

/// <summary>Brings the stored histories up to date, so that no worker has to clean the whole fleet.</summary>
/// <remarks>
/// The records since the last cleaning enter. One run shares their vehicles out, and makes every partition due; any
/// worker then takes any partition. Cleaned histories leave, which only save the later stages work.
/// </remarks>
internal sealed class CleanStage(Store store, PipelineOptions options) : IStage
{
    public string Name => Stages.Clean;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var cleaner = new PartitionCleaner(store, options.History);
        if (lease.Key != Stages.Everything)
        {
            return new StageResult
            {
                Write = await cleaner.CleanAsync(int.Parse(lease.Key, CultureInfo.InvariantCulture), cancellation),
            };
        }

        var result = new StageResult { Write = await cleaner.ShareOutAsync(cancellation) };
        var partitions = Enumerable.Range(0, VehicleKey.Partitions);
        result.Next.AddRange(
            partitions.Select(partition => new NextWork(Name, partition.ToString("00", CultureInfo.InvariantCulture)))
        );
        return result;
    }
}
