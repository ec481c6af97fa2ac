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
    public string Name => Stages.Survey;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var fleet = source.Fleet;
        var previous = await store.ResultAsync(ResultKinds.Survey, Stages.Everything, cancellation);
        var stored = ResultVersions.StateOf<SurveyState>(previous);
        var earlier = stored?.Settings == inputs.Settings ? stored.Components : [];
        var surveyed = Survey(fleet, earlier, cancellation);

        // Most batches of a live feed hold only readings, which change nothing until their day closes.
        var result = new StageResult { RevisitAt = fleet.ValidUntil };
        var isUnchanged = earlier.Count > 0 && surveyed.SequenceEqual(earlier);
        var priors = isUnchanged ? await StoredPriorsAsync(cancellation) : null;
        if (priors is null)
        {
            priors = Learn(surveyed.Values);
            result.Replace(
                ResultKinds.Survey,
                Stages.Everything,
                source,
                state: new SurveyState(inputs.Settings, surveyed)
            );
            result.Replace(ResultKinds.Priors, Stages.Everything, source, state: priors);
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

    private static CataloguePriors Learn(IReadOnlyCollection<SurveyedComponent> components)
    {
        var evidence = components.Select(component => component.Evidence).OfType<PartEvidence>();
        var watched = components.Select(component => component.Watched).OfType<WatchedPart>();
        return CataloguePriors.Learn([.. evidence]) with { Alerts = CatalogueWatch.BarFor([.. watched]) };
    }

    private async Task<CataloguePriors?> StoredPriorsAsync(CancellationToken cancellation)
    {
        var stored = await store.ResultAsync(ResultKinds.Priors, Stages.Everything, cancellation);
        return ResultVersions.StateOf<CataloguePriors>(stored);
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
            return SurveyAfresh(fleet, component);
        }

        string[] names = [.. fleet.Components.Keys];
        return names.Zip(Workers.Map(names.Length, index => Of(names[index]), cancellation)).ToDictionary();
    }

    /// <summary>
    /// Every forecast waits for the survey, so one component must not stop it. That one only lends nothing to the
    /// priors. Its own refit or forecast then meets the fault, and shows it in the status. A store that
    /// does not answer in time is no fault of the component, so the whole survey is tried again.
    /// </summary>
    private SurveyedComponent SurveyAfresh(FleetSnapshot fleet, string component)
    {
        try
        {
            return surveyor.Survey(fleet, component);
        }
        catch (Exception fault) when (fault is not (OutOfMemoryException or OperationCanceledException))
        {
            logger.LeftOutOfSurvey(fault, component);
            return SurveyedComponent.Failed;
        }
    }
}
