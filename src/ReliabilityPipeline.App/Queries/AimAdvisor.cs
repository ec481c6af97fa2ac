using System.Diagnostics;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;

namespace ReliabilityPipeline.App.Queries;

/// <summary>The store's aim, or else what one would save.</summary>
internal sealed record AimStatus(PlanAim? Aim, AimSaving? Saving, string? Currency);

/// <summary>Keeps the overview's word on the aim, which takes a plan of the whole catalogue to work out.</summary>
internal sealed class AimAdvisor(Store store)
{
    /// <summary>While records keep coming, the work takes at most one part in so many of a core.</summary>
    private const int RestPerWork = 50;

    private Known? _known;

    public async Task<AimStatus> StatusAsync(CancellationToken cancellation)
    {
        var stamp = await store.ReadAsync(
            db =>
                db.Results.Where(result => result.Kind == ResultKinds.Position)
                    .SumAsync(result => result.Batch, cancellation),
            cancellation
        );
        if (_known is { } known && (known.Stamp == stamp || store.Now < known.RestsUntil))
        {
            return known.Status;
        }

        var watch = Stopwatch.StartNew();
        var parts = await new PlanReader(store).PositionsAsync(cancellation);
        var newest = parts.MaxBy(part => part.AsOf);

        var status = new AimStatus(
            newest?.StoreAim,
            newest?.StoreAim is null ? StoreAim.Saving(parts) : null,
            newest?.StoreCurrency
        );
        _known = new Known(stamp, store.Now + RestPerWork * watch.Elapsed, status);
        return status;
    }

    /// <summary>For when the aim has just been changed.</summary>
    public void Forget() => _known = null;

    private sealed record Known(long Stamp, DateTime RestsUntil, AimStatus Status);
}
