using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Inputs;
using ReliabilityPipeline.Worker.Scheduling;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>
/// Loads a component's stored models, runs the rest of its <see cref="ComponentRun"/>, and saves what has changed: wear,
/// drift, the stock level with its event, and the alerts.
/// </summary>
/// <remarks>
/// The fleet, the component's stored models and the priors enter. Its forecast and alert conditions leave, with a stock
/// event if a figure that a planner acts on has changed.
/// </remarks>
internal sealed class ForecastStage(
    FleetReader reader,
    HeavyParts heavyParts,
    StoredModelsReader storedModels,
    StageInputs inputs,
    PipelineOptions options
) : IStage
{
    public string Name => Stages.Forecast;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var component = lease.Key;
        var source = await reader.LatestAsync(cancellation);
        using var turn = heavyParts.Enter(source.Fleet, component, cancellation);
        var history = source.Fleet.PooledHistory(component);
        var known = await storedModels.ReadAsync(component, cancellation);
        if (known.AwaitsRefitFor(history) || !known.IsCurrentUnder(inputs.Settings))
        {
            // That refit or survey will lead here again.
            return StageResult.Nothing;
        }

        var result = new StageResult();
        var forecastInputs = inputs.OfForecast(
            source.Fleet,
            component,
            InputDigests.Of(source.Fleet, component),
            known.Priors!
        );
        AnsweredInputs.Note(result, Name, component, source, forecastInputs);

        var modelVersion = known.Model.Version;
        var isRebuild = lease.Trigger?.StartsWith(Recomputation.RebuildTrigger, StringComparison.Ordinal) is true;
        known = isRebuild ? known with { Wear = null, Past = null } : known;

        var run = history is null ? null : known.RunOn(history, options.RunSettings(), cancellation);
        known = WithWearAndDrift(known, run, component, source, result);
        var advice = run?.Published ?? StockAdvice.Unavailable("the component is no longer declared");
        if (advice.Past is { } past && past != known.Past)
        {
            result.Replace(ResultKinds.Track, component, source, new TrackState(inputs.Settings, past));
        }

        var position = advice.Answer.Position;
        var awaitsAim = await AwaitsAimAsync(position, known, cancellation);
        result.Replace(ResultKinds.Position, component, source, position, awaitsAim ? AimAnswer.Awaited : "");
        if (source.Fleet.Supply.Aim is not null)
        {
            result.Next.Add(new NextWork(Stages.Aim, Stages.Everything));
        }

        if (awaitsAim)
        {
            return result;
        }

        var previous = known.Results.GetValueOrDefault(ResultKinds.Forecast);
        var asOf = (history?.Fleet ?? source.Fleet).AsOfFor(component);
        var bands = ExtendBands(previous, history, advice);

        result.Alerts = new AlertAssessment(component, asOf, run?.Alerts(bands) ?? [])
        {
            UnitCost = history?.Component.UnitCost,
        };

        var fingerprint = Fingerprint.Of(advice, asOf, modelVersion, bands);
        var versions = new ForecastVersions(previous, history?.AsOf);
        var isAskedFor = lease.Trigger is not null;
        if (versions.IsUnchanged(fingerprint) && !isAskedFor)
        {
            return result;
        }

        var (level, isNews) = StockAnnouncement.Next(
            advice,
            history,
            component,
            modelVersion,
            versions.NextNumber,
            versions.LastLevel
        );
        if (isNews)
        {
            result.Events.Add(new OutgoingEvent(Topology.StockUpdated, level));
        }
        else if (!isAskedFor)
        {
            level = level with { ForecastVersion = versions.NumberOfDraft };
            fingerprint = versions.OfDraft(fingerprint);
        }

        if (versions.EndedDay() is { } dailyLevel)
        {
            result.Results.Add(dailyLevel);
        }

        var document = Document(advice, history, known, source.Batch);
        if (document is not null)
        {
            document = document with { Version = level.ForecastVersion, Trigger = lease.Trigger };
        }

        result.Results.Add(
            new StoredResult
            {
                Kind = ResultKinds.Forecast,
                Subject = component,
                Version = level.ForecastVersion,
                Batch = source.Batch,
                Fingerprint = fingerprint,
                ModelVersion = modelVersion,
                ComputedAt = source.ReadAt,
                Summary = PipelineJson.Write(level),
                Document = PipelineJson.Write(document),
                Workings = PipelineJson.Write(bands),
            }
        );
        return result;
    }

    /// <summary>
    /// An order from the aim's last levels might be taken back a moment later, so a changed position is published only
    /// once the aim has answered. It waits for one answer and no more, or a steady stream of records would starve it.
    /// </summary>
    private async Task<bool> AwaitsAimAsync(PartPosition? position, StoredModels known, CancellationToken cancellation)
    {
        if (AimAnswer.QuestionOf(position) is not { } question || known.Aim?.Question == question)
        {
            return false;
        }

        return known.Aim is null
            || known.Aim.Question != await storedModels.AwaitedQuestionAsync(position!.Terms.Component, cancellation);
    }

    /// <summary>Adds their reports to the result where they have changed.</summary>
    private static StoredModels WithWearAndDrift(
        StoredModels known,
        ComponentRun? run,
        string component,
        FleetAt source,
        StageResult result
    )
    {
        int? VersionOf(string kind, object? report, object? state = null) =>
            result.AddIfChanged(kind, component, known.Results.GetValueOrDefault(kind), source, report, state);

        var wearState = run?.Wear is { } wear
            ? new WearState(wear.Input, wear.Analysis?.Predictor, wear.Obstacle)
            : null;
        return known with
        {
            WearVersion = VersionOf(ResultKinds.Wear, run?.WearCheck?.Report, wearState),
            DriftVersion = VersionOf(ResultKinds.Drift, run?.Drift?.Report),
        };
    }

    /// <summary>The bands of earlier forecasts, against which actual demand is checked, brought up to date.</summary>
    private List<ForecastBand> ExtendBands(StoredResult? previous, ComponentHistory? history, StockAdvice advice)
    {
        if (history is null)
        {
            return [];
        }

        var earlier = ResultVersions.StateOf<List<ForecastBand>>(previous) ?? [];
        return StockAlerts.Extend(earlier, history, advice, options.Drift.SettlingDays);
    }

    private ForecastDocument? Document(StockAdvice advice, ComponentHistory? history, StoredModels known, long batch)
    {
        if (history is null)
        {
            return null;
        }

        var lineage = new Lineage(batch, options.ResultSettings());
        return ForecastDocument.Of(advice, history, known, lineage);
    }
}
