using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Removals;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>
/// Of all that a component's lives, exposure and cohorts are played from. At a checkpoint, later readings leave it as
/// it is.
/// </summary>
internal static class SourceDigest
{
    public static long Of(HistorySource source)
    {
        var fleet = source.Fleet;
        var digest = new Digest().Add(source.AsOfDay).Add(source.View.IsCheckpoint ? 1 : 0);
        AddRecords(source, digest);

        source.Coverage.Failures.AddTo(digest.Add(source.Coverage.OutlastsReadings ? 1 : 0));
        source.Delay?.AddTo(digest);
        foreach (var attribute in fleet.CohortAttributes)
        {
            digest.Add(attribute);
        }

        foreach (var standIn in source.StandIns)
        {
            AddVehicle(source, standIn.Vehicle, digest.Add(standIn.Count));
        }

        // Whether swaps make a campaign depends on every vehicle that they might have reached.
        var hasSwaps = source.Events.Removals.Any(removal => removal.Cause == RemovalCause.Preventive);
        foreach (var vehicle in hasSwaps ? fleet.Vehicles : [])
        {
            AddDeclaration(vehicle, digest.Add(vehicle.Weight));
        }

        foreach (var vehicle in hasSwaps ? source.Events.Vehicles : [])
        {
            source.View.Counter[vehicle].AddTo(digest);
        }

        return digest.Value;
    }

    private static void AddRecords(HistorySource source, Digest digest)
    {
        digest.Add(RecordVersion.Of(source.Component).ContentHash).Add(source.Fleet.Events.DigestOf(source.Family));
        foreach (var number in source.Family.Numbers)
        {
            digest.Add(number);
            foreach (var record in source.Fleet.RecordsOf<ComponentBoundRecord>(number))
            {
                digest.Add(RecordVersion.Of(record).ContentHash);
            }
        }
    }

    private static void AddVehicle(HistorySource source, int vehicle, Digest digest)
    {
        AddDeclaration(source.Fleet.Vehicles[vehicle], digest);

        var odometer = source.OdometerOf(vehicle);
        odometer.AddTo(digest);

        var window = source.Coverage.On(vehicle, odometer);
        digest.AddAll([window.From, window.Until]).AddAll([window.CoverEndDay, window.WarrantyEndDay]);

        // Which codes count as removals is learnt from today's coverage.
        foreach (var removal in source.Events.On(vehicle).Removals)
        {
            digest.Add(removal.First.Id).Add(removal.Renewal?.Id).Add((int)removal.Cause);
        }
    }

    private static void AddDeclaration(FleetVehicle vehicle, Digest digest) =>
        digest.Add(vehicle.History.DigestOfDescription).AddAll([vehicle.InServiceDay, vehicle.RetiredDay]);
}
