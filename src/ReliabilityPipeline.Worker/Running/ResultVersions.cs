using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>Numbers the versions of a result.</summary>
internal static class ResultVersions
{
    /// <summary>Adds the version after <paramref name="previous"/>, unless it would be the same.</summary>
    public static void AddIfChanged(
        this Outcome outcome,
        string kind,
        string subject,
        StoredResult? previous,
        FleetAt source,
        object? document,
        object? workings = null,
        object? summary = null
    )
    {
        var fingerprint = Fingerprint.Of(document, workings, summary);
        var hasNeverExisted = previous is null && document is null && workings is null;
        var isUnchanged = previous?.Fingerprint == fingerprint;
        if (hasNeverExisted || isUnchanged)
        {
            return;
        }

        outcome.Results.Add(
            new StoredResult
            {
                Kind = kind,
                Subject = subject,
                Version = (previous?.Version ?? 0) + 1,
                Batch = source.Batch,
                Fingerprint = fingerprint,
                ComputedAt = source.ReadAt,
                Summary = PipelineJson.Write(summary),
                Document = PipelineJson.Write(document),
                Workings = workings is null ? null : PipelineJson.Write(workings),
            }
        );
    }
}
