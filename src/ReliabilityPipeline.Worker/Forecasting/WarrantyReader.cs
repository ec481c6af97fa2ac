using System.Collections.Concurrent;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Warranty;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>Works out the warranty report on request, from the stored fleet and its fitted models.</summary>
public sealed class WarrantyReader(Store store, FleetReader reader, PipelineOptions options)
{
    private readonly StoredModelsReader _models = new(store, reader, options);

    /// <summary>Each part's newest reserve, so that another view of the same records needs no forecast.</summary>
    private readonly ConcurrentDictionary<string, KeptReserve> _reserves = new();

    /// <exception cref="Statistics.InvalidInputException">The query is impossible.</exception>
    public async Task<WarrantyReport> ReportAsync(WarrantyQuery query, CancellationToken cancellation)
    {
        var fleet = (await reader.LatestAsync(cancellation)).Fleet;
        var review = new WarrantyReview(fleet, query);
        foreach (var component in review.Components)
        {
            var known = await _models.ReadAsync(component, cancellation);
            var run = known.RunOn(fleet.PooledHistory(component)!, options.RunSettings(), cancellation);

            // A change of the settings or the priors shows in the stored forecast's fingerprint.
            var forecast = known.Results.GetValueOrDefault(ResultKinds.Forecast);
            var inputs = new ReserveInputs(
                InputDigests.Of(fleet, component),
                known.Model?.Version,
                forecast?.Fingerprint
            );
            if (!_reserves.TryGetValue(component, out var kept) || kept.Inputs != inputs)
            {
                kept = new KeptReserve(inputs, PartReserve.Of(run, cancellation));
                _reserves[component] = kept;
            }

            review.Add(run, kept.Reserve, cancellation);
        }

        return review.Report();
    }

    private sealed record ReserveInputs(long Records, int? ModelVersion, string? Forecast);

    private sealed record KeptReserve(ReserveInputs Inputs, PartReserve Reserve);
}
