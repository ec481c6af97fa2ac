using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Worker.Inputs;

/// <summary>
/// Lets a worker have only one part with very many vehicles in memory at a time. Such a part's own work is spread over
/// the cores, so little time is lost.
/// </summary>
internal sealed class HeavyParts : IDisposable
{
    private readonly SemaphoreSlim _gate = new(1);

    /// <summary>Waits for the component's turn, which lasts until the result is disposed of. Null if it needs none.</summary>
    public IDisposable? Enter(FleetSnapshot fleet, string component, CancellationToken cancellation)
    {
        if (!fleet.IsHeavy(component))
        {
            return null;
        }

        _gate.Wait(cancellation);

        // The last such part's vehicles are old garbage, which the runtime would keep until these had come on top.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return new Turn(_gate);
    }

    public void Dispose() => _gate.Dispose();

    private sealed class Turn(SemaphoreSlim gate) : IDisposable
    {
        public void Dispose() => gate.Release();
    }
}
