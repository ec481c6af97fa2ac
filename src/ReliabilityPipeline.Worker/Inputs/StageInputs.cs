using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Inputs;

/// <summary>
/// Fingerprints everything that a stage's result depends on, in the same way for the survey and the stage.
/// </summary>
/// <remarks>
/// A component's records, the priors and the settings enter, and a fingerprint leaves. Whatever can change a result
/// must go into it, or the survey will leave that result stale.
/// </remarks>
internal sealed class StageInputs(PipelineOptions options)
{
    private KnownSettings? _settings;

    /// <summary>The fingerprint of the settings that results depend on.</summary>
    public string Settings
    {
        get
        {
            // A survey asks several times for each component, and the store's settings seldom change.
            var values = (
                options.Families,
                options.Phases,
                options.Bootstrap,
                options.Seed,
                options.History,
                options.Drift
            );
            var known =
                _settings is { } last && last.Values.Equals(values)
                    ? last
                    : new KnownSettings(values, Fingerprint.Of(options.ResultSettings()));
            _settings = known;
            return known.Fingerprint;
        }
    }

    /// <summary>Equal fingerprints mean the same fit, and so no new version and no event.</summary>
    public string OfFit(RefitInput input) => Fingerprint.Of(input.DigestOfFit, Settings);

    /// <summary>The fit, and what the model's document says beside it.</summary>
    public string OfRefit(RefitInput input) =>
        Fingerprint.Of(OfFit(input), input.History?.AsOf, input.Warnings, input.DigestOfRepairs);

    /// <param name="digest">Of the component's records and the fleet.</param>
    public string OfForecast(FleetSnapshot fleet, string component, long digest, CataloguePriors priors)
    {
        var prior = fleet.Components.TryGetValue(component, out var declaration) ? priors.For(declaration.Group) : null;
        return Fingerprint.Of(digest, prior, priors.Alerts.For(component), IssuePriors.For(fleet, component), Settings);
    }

    private sealed record KnownSettings(object Values, string Fingerprint);
}
