using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.TestBed;

/// <summary>A fleet as a store would give it, from records in memory.</summary>
public static class SampledFleet
{
    /// <param name="held">The size of the sample.</param>
    public static FleetSnapshot Of(IReadOnlyList<FieldRecord> records, DateTime now, int held)
    {
        var options = new HistoryOptions { VehiclesHeld = held };
        var stored = records
            .OfType<VehicleBoundRecord>()
            .GroupBy(record => record.Vehicle)
            .Select(own => new VehicleHistory(own.Key, KeptRecords.Of(own, now), now, options))
            .ToDictionary(history => history.Key, history => history.ToBytes());

        var lines = stored
            .Values.Select(bytes => new RosterLine(VehicleHistory.FromBytes(bytes), bytes))
            .ToLookup(line => VehicleKey.PartitionOf(line.Key));
        var rosters = Enumerable
            .Range(0, VehicleKey.Partitions)
            .Select(partition => Roster.Empty.With([.. lines[partition]], []));
        var others = records.Where(record => record is not VehicleBoundRecord);
        return FleetSnapshot.Of(new Census([.. rosters], options), Load, others, now, options);

        IReadOnlyList<VehicleHistory> Load(IReadOnlyList<long> keys) =>
            [.. keys.Select(key => VehicleHistory.FromBytes(stored[key]))];
    }
}
