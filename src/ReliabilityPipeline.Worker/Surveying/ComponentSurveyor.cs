using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Worker.Inputs;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Surveying;

/// <summary>What a survey found of one component, which the next reuses while the digest stays the same.</summary>
/// <param name="Digest">Of the records that the component's results rest on.</param>
/// <param name="RefitInputs">The fingerprint that its newest refit must have answered.</param>
internal sealed record SurveyedComponent(long Digest, string RefitInputs, PartEvidence? Evidence)
{
    /// <summary>Matches no records and no refit, so the component is refitted now and surveyed again later.</summary>
    public static SurveyedComponent Failed { get; } = new(Digest: 0, RefitInputs: "", Evidence: null);

    /// <summary>Null for a part that has neither lives nor issues.</summary>
    public WatchedPart? Watched { get; init; }

    /// <summary>Of the history behind the evidence and the watch; null if they rest on issues too.</summary>
    public long? DigestOfHistory { get; init; }
}

/// <summary>Works out what the survey needs to know of one declared component.</summary>
internal class ComponentSurveyor(StageInputs inputs, PipelineOptions options)
{
    /// <param name="earlier">Under the same settings. Between two checkpoints, most of it still holds.</param>
    public virtual SurveyedComponent Survey(FleetSnapshot fleet, string component, SurveyedComponent? earlier)
    {
        var input = RefitInput.Of(fleet, component, options.RunSettings());
        var history = input.History!;
        var hasIssues = IssuePriors.For(fleet, component) is not null;
        var surveyed = new SurveyedComponent(InputDigests.Of(fleet, component), inputs.OfRefit(input), Evidence: null)
        {
            DigestOfHistory = hasIssues ? null : history.DigestOfSource,
        };
        if (earlier?.DigestOfHistory is { } known && known == surveyed.DigestOfHistory)
        {
            return surveyed with { Evidence = earlier.Evidence, Watched = earlier.Watched };
        }

        var evidence = PartEvidence.Of(history);
        var isWatched = evidence is not null || hasIssues;
        return surveyed with
        {
            Evidence = evidence,
            Watched = isWatched ? WatchedPart.Of(history, options.Drift) : null,
        };
    }
}
