using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Replay;

/// <summary>
/// How the methods fared up to a component's checkpoint. It is costly, and neither a new claim nor a new reading
/// changes it, so it is worth keeping.
/// </summary>
/// <param name="Inputs">A digest of all that it was worked out from.</param>
/// <param name="Record">Null until a whole horizon has passed since the first spare was taken.</param>
/// <param name="LeadOfPace">The referee's score of the recent pace, less that of the hazard.</param>
public sealed record PastPerformance(long Inputs, TrackRecord? Record, double LeadOfPace)
{
    /// <param name="earlier">Is returned if its inputs were the same.</param>
    internal static PastPerformance Of(
        ComponentHistory today,
        PartPrior prior,
        SeededRandom random,
        PastPerformance? earlier,
        CancellationToken cancellation
    )
    {
        var history = today.AtCheckpoint();
        var inputs = DigestOf(history, prior, random);
        if (earlier?.Inputs == inputs)
        {
            return earlier;
        }

        var replay = new TrackRecordReplay(DemandHistory.Of(history), prior, random, cancellation);
        return new PastPerformance(inputs, replay.Record, replay.LeadOfPace);
    }

    private static long DigestOf(ComponentHistory history, PartPrior prior, SeededRandom random)
    {
        var digest = new Digest().Add(history.DigestOfVehicles).Add(RecordVersion.Of(history.Component).ContentHash);
        digest.Add(prior.ToString()).Add(random.Fork("digest").NextDouble());
        foreach (var life in history.Lives)
        {
            digest.AddAll([life.FittedAt, life.From.Day, life.From.Usage, life.To.Day, life.To.Usage, life.Count]);
            digest.Add(life.Origin.Version);
        }

        foreach (var removal in history.Removals)
        {
            digest.Add(history.Fleet.Vehicles[removal.Vehicle].History.Id);
            digest.AddAll([removal.Day, (int)removal.Cause, removal.TakesSpare ? 1 : 0]);
        }

        return digest.Value;
    }
}
