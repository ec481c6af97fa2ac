using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.StageContract;

namespace ReliabilityPipeline.Worker.Versioning;

/// <summary>Numbers the versions of a result.</summary>
/// <remarks>
/// A document and the previous version enter, and a row is added to the run's result if their fingerprints differ. Only
/// one stage and key may write a given kind and subject: its lease is what keeps two runs from taking the same number.
/// </remarks>
internal static class ResultVersions
{
    /// <summary>Adds the version after <paramref name="previous"/>, unless it would be the same.</summary>
    /// <returns>The newest version, if there is any.</returns>
    public static int? AddIfChanged(
        this StageResult result,
        string kind,
        string subject,
        StoredResult? previous,
        FleetAt source,
        object? document,
        object? state = null,
        object? summary = null
    )
    {
        var fingerprint = Fingerprint.Of(document, state, summary);
        var hasNeverExisted = previous is null && document is null && state is null;
        var isUnchanged = previous?.Fingerprint == fingerprint;
        if (hasNeverExisted || isUnchanged)
        {
            return previous?.Version;
        }

        result.Results.Add(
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
                Workings = state is null ? null : PipelineJson.Write(state),
            }
        );
        return result.Results[^1].Version;
    }

    /// <summary>Puts something that only saves work in place of what was kept before.</summary>
    public static void Replace(
        this StageResult result,
        string kind,
        string subject,
        FleetAt source,
        object? state = null,
        string fingerprint = ""
    ) =>
        result.Results.Add(
            new StoredResult
            {
                Kind = kind,
                Subject = subject,
                Version = 1,
                Batch = source.Batch,
                Fingerprint = fingerprint,
                ComputedAt = source.ReadAt,
                Summary = PipelineJson.Write<object?>(null),
                Document = PipelineJson.Write<object?>(null),
                Workings = state is null ? null : PipelineJson.Write(state),
            }
        );

    /// <summary>What a stage kept with its result for later runs; null if there is none.</summary>
    public static T? StateOf<T>(StoredResult? result)
        where T : class => result?.Workings is { } json ? PipelineJson.Read<T>(json) : null;
}
