using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Inputs;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Surveying;

/// <param name="Settings">The fingerprint of the settings under which the components were surveyed.</param>
internal sealed record SurveyState(string Settings, Dictionary<string, SurveyedComponent> Components);

/// <summary>
/// Runs after every batch of records. It learns the catalogue's priors, and makes due just those refits and forecasts
/// whose inputs differ from the ones that they last answered.
/// </summary>
/// <remarks>
/// The fleet and the inputs last answered enter. The priors leave, with the work that is out of date.
/// </remarks>
internal sealed class SurveyStage(
    Store store,
    FleetReader reader,
    HeavyParts heavyParts,
    StageInputs inputs,
    ComponentSurveyor surveyor,
    ILogger<SurveyStage> logger
) : IStage
{
    /// <summary>Saves reading the state back after every batch. It counts only if the store has the same.</summary>
    private KnownSurvey? _last;

    public string Name => Stages.Survey;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var fleet = source.Fleet;
        var stored = await StoredAsync(cancellation);
        var earlier = stored?.State.Settings == inputs.Settings ? stored.State.Components : [];
        var surveyed = Survey(fleet, earlier, cancellation);

        // Most batches of a live feed hold only readings, which change nothing until their day closes.
        var result = new StageResult { RevisitAt = fleet.ValidUntil };
        var isUnchanged = earlier.Count > 0 && surveyed.SequenceEqual(earlier);
        var current = isUnchanged ? stored! : Learn(new SurveyState(inputs.Settings, surveyed));
        var priors = current.Priors;
        _last = current;
        if (!isUnchanged)
        {
            result.Replace(ResultKinds.Survey, Stages.Everything, source, current.State, current.Fingerprint);
            result.Replace(ResultKinds.Priors, Stages.Everything, source, priors, current.Fingerprint);
        }

        var answered = await AnsweredInputs.ReadAsync(store, cancellation);
        var forecasts = new List<NextWork>();
        foreach (var component in surveyed.Keys.Union(answered.Components).Order(StringComparer.Ordinal))
        {
            var refitInputs = surveyed.GetValueOrDefault(component)?.RefitInputs
                ?? inputs.OfRefit(RefitInput.Undeclared);
            var digest = surveyed.GetValueOrDefault(component)?.Digest ?? 0;
            if (!answered.Holds(Stages.Refit, component, refitInputs))
            {
                result.Next.Add(new NextWork(Stages.Refit, component));
            }
            else if (!answered.Holds(Stages.Forecast, component, inputs.OfForecast(fleet, component, digest, priors)))
            {
                forecasts.Add(new NextWork(Stages.Forecast, component));
            }
        }

        result.Next.AddRange(forecasts);
        if (fleet.Systems.Count > 0)
        {
            result.Next.Add(new NextWork(Stages.Systems, Stages.Everything));
        }

        return result;
    }

    private static KnownSurvey Learn(SurveyState state)
    {
        var evidence = state.Components.Values.Select(component => component.Evidence).OfType<PartEvidence>();
        var watched = state.Components.Values.Select(component => component.Watched).OfType<WatchedPart>();
        var priors = CataloguePriors.Learn([.. evidence]) with { Alerts = CatalogueWatch.BarFor([.. watched]) };
        var digests = state.Components.ToDictionary(component => component.Key, component => component.Value.Digest);
        return new KnownSurvey(Fingerprint.Of(state.Settings, digests), state, priors);
    }

    /// <summary>Null unless the store has both the state and its priors.</summary>
    private async Task<KnownSurvey?> StoredAsync(CancellationToken cancellation)
    {
        var fingerprints = await store.ReadAsync(
            db =>
                db.Results.Where(result => result.Kind == ResultKinds.Survey || result.Kind == ResultKinds.Priors)
                    .Select(result => result.Fingerprint)
                    .ToListAsync(cancellation),
            cancellation
        );
        if (_last is { } last && fingerprints.SequenceEqual([last.Fingerprint, last.Fingerprint]))
        {
            return last;
        }

        var survey = await store.ResultAsync(ResultKinds.Survey, Stages.Everything, cancellation);
        var learnt = await store.ResultAsync(ResultKinds.Priors, Stages.Everything, cancellation);
        var state = ResultVersions.StateOf<SurveyState>(survey);
        var priors = ResultVersions.StateOf<CataloguePriors>(learnt);
        return state is null || priors is null ? null : new KnownSurvey(survey!.Fingerprint, state, priors);
    }

    /// <summary>In order of the components' names.</summary>
    private Dictionary<string, SurveyedComponent> Survey(
        FleetSnapshot fleet,
        Dictionary<string, SurveyedComponent> earlier,
        CancellationToken cancellation
    )
    {
        SurveyedComponent Of(string component)
        {
            var known = earlier.GetValueOrDefault(component);
            if (known?.Digest == InputDigests.Of(fleet, component))
            {
                return known;
            }

            using var turn = heavyParts.Enter(fleet, component, cancellation);
            return SurveyAfresh(fleet, component, known);
        }

        string[] names = [.. fleet.Components.Keys];
        return names.Zip(Workers.Map(names.Length, index => Of(names[index]), cancellation)).ToDictionary();
    }

    /// <summary>
    /// Every forecast waits for the survey, so one component must not stop it. That one only lends nothing to the
    /// priors. Its own refit or forecast then meets the fault, and shows it in the status. A store that
    /// does not answer in time is no fault of the component, so the whole survey is tried again.
    /// </summary>
    private SurveyedComponent SurveyAfresh(FleetSnapshot fleet, string component, SurveyedComponent? earlier)
    {
        try
        {
            return surveyor.Survey(fleet, component, earlier);
        }
        catch (Exception fault) when (fault is not (OutOfMemoryException or OperationCanceledException))
        {
            logger.LeftOutOfSurvey(fault, component);
            return SurveyedComponent.Failed;
        }
    }

    private sealed record KnownSurvey(string Fingerprint, SurveyState State, CataloguePriors Priors);
}
