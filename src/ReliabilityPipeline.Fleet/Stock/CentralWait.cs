namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// What a central store owes its depots, for want of stock. This is Sherbrooke's METRIC with Graves's second moment.
/// </summary>
/// <param name="Pipeline">The depots' demand during the store's lead time.</param>
/// <param name="Owed">The part of it beyond the store's stock.</param>
/// <param name="ChanceOfEmpty">That one more demand finds the store empty.</param>
internal sealed record CentralWait(SpareMoments Pipeline, SpareMoments Owed, double ChanceOfEmpty)
{
    public static CentralWait Of(SpareMoments pipeline, long reserve)
    {
        var step = pipeline.Step;
        var demand = pipeline.InSteps(step);
        double mean = 0;
        double square = 0;
        double empty = 0;
        for (var i = 0; i < demand.Probabilities.Length; i++)
        {
            var owed = (double)(demand.First + i) * step - reserve;
            if (owed >= 0)
            {
                mean += demand.Probabilities[i] * owed;
                square += demand.Probabilities[i] * owed * owed;
                empty += demand.Probabilities[i];
            }
        }

        return new CentralWait(pipeline, new SpareMoments(mean, Math.Max(0, square - mean * mean)), empty);
    }

    /// <summary>What a depot's stock must cover: its own demand, and what it is owed.</summary>
    /// <param name="share">Its share of the store's demand. Depots are served in the order in which they ask.</param>
    /// <param name="doubt">About the fleet's rate. A busy future empties the store and the depot together.</param>
    public SpareMoments NeedAt(SpareMoments own, double share, double lumpiness, double doubt)
    {
        var ofSharing = lumpiness * share * (1 - share) * Owed.Mean;
        var covariance = doubt * own.Mean * share * Pipeline.Mean * ChanceOfEmpty;
        return own + new SpareMoments(share * Owed.Mean, share * share * Owed.Variance + ofSharing + 2 * covariance);
    }
}
