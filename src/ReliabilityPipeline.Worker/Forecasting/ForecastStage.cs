using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Planning;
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
/// Checks a component for wear and drift, forecasts its demand, publishes its stock level, and settles its alerts.
/// </summary>
/// <remarks>
/// The fleet, the component's stored models and the priors enter. Its forecast and alert conditions leave, with a stock
/// event if a figure that a planner acts on has changed.
/// </remarks>
internal sealed class ForecastStage(
    FleetReader reader,
    FittedModelsReader knowledge,
    StageInputs inputs,
    PipelineOptions options
) : IStage
{
    public string Name => Stages.Forecast;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var component = lease.Key;
        var source = await reader.LatestAsync(cancellation);
        var history = source.Fleet.PooledHistory(component);
        var known = await knowledge.ReadAsync(component, cancellation);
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
            known.Knowledge.Priors!
        );
        AnsweredInputs.Note(result, Name, component, source, forecastInputs);

        var modelVersion = known.Model.Version;
        known = WithWearAndDrift(known, history, lease, source, result, cancellation);
        var plan = PlanStock(history, known, cancellation);
        if (plan.Past is { } past && past != known.Knowledge.Past)
        {
            result.Replace(ResultKinds.Track, component, source, new TrackWorkings(inputs.Settings, past));
        }

        result.Replace(
            ResultKinds.Position,
            component,
            source,
            history is null ? null : PositionBuilder.Of(history, plan)
        );

        var previous = known.Results.GetValueOrDefault(ResultKinds.Forecast);
        var bands = ExtendBands(previous, history, plan);
        var conditions = AlertConditions(history, known, plan, bands);
        result.Alerts = new AlertAssessment(component, source.Fleet.AsOf, conditions)
        {
            UnitCost = history?.Component.UnitCost,
        };

        var fingerprint = Fingerprint.Of(plan, source.Fleet.AsOf, modelVersion, bands);
        var needsNewVersion = previous?.Fingerprint != fingerprint || lease.Trigger is not null;
        if (!needsNewVersion)
        {
            return result;
        }

        var version = (previous?.Version ?? 0) + 1;
        var lastLevel = previous is null ? null : PipelineJson.Read<StockUpdated>(previous.Summary);
        var announcement = StockAnnouncement.Next(plan, history, component, modelVersion, version, lastLevel);
        if (announcement.IsNews)
        {
            result.Events.Add(new OutgoingEvent(Topology.StockUpdated, announcement.Level));
        }

        var document = Document(plan, history, known, source.Batch);
        if (document is not null)
        {
            document = document with { Version = version, Trigger = lease.Trigger };
        }

        result.Results.Add(
            new StoredResult
            {
                Kind = ResultKinds.Forecast,
                Subject = component,
                Version = version,
                Batch = source.Batch,
                Fingerprint = fingerprint,
                ModelVersion = modelVersion,
                ComputedAt = source.ReadAt,
                Summary = PipelineJson.Write(announcement.Level),
                Document = PipelineJson.Write(document),
                Workings = PipelineJson.Write(bands),
            }
        );
        return result;
    }

    /// <summary>Adds their reports to the result where they have changed.</summary>
    private StoredModels WithWearAndDrift(
        StoredModels known,
        ComponentHistory? history,
        Lease lease,
        FleetAt source,
        StageResult result,
        CancellationToken cancellation
    )
    {
        var reusesNothing = lease.Trigger?.StartsWith(Recomputation.RebuildTrigger, StringComparison.Ordinal) is true;
        var lastWear = known.Results.GetValueOrDefault(ResultKinds.Wear);
        var lastDrift = known.Results.GetValueOrDefault(ResultKinds.Drift);

        var wear = history is null
            ? null
            : WearCheck.Run(history, reusesNothing ? null : lastWear, options, cancellation);

        // A superseded number's parts are watched with its successor's, which would raise the same alerts.
        var isWatched = history is not null && source.Fleet.SuccessorOf(lease.Key) is null;
        var strengthNeeded = known.Knowledge.Priors!.AlertStrength;
        var drift = isWatched ? DriftCheck.Run(history!, known.Model!, options.Drift, strengthNeeded) : null;
        return known with
        {
            Knowledge = known.Knowledge with
            {
                Wear = wear?.Workings.Predictor,
                Past = reusesNothing ? null : known.Knowledge.Past,
            },
            Wear = wear?.Workings,
            WearVersion = result.AddIfChanged(
                ResultKinds.Wear,
                lease.Key,
                lastWear,
                source,
                wear?.Report,
                wear?.Workings
            ),
            Drift = drift?.Workings,
            DriftVersion = result.AddIfChanged(
                ResultKinds.Drift,
                lease.Key,
                lastDrift,
                source,
                drift?.Report,
                drift?.Workings
            ),
        };
    }

    private static StockAdvice PlanStock(ComponentHistory? history, StoredModels known, CancellationToken cancellation)
    {
        if (history is null)
        {
            return StockAdvice.Unavailable("the component is no longer declared");
        }

        var plan = StockAdvice.For(history, known.Knowledge, cancellation: cancellation);
        return plan with { Warnings = [.. ModelWarnings(history, known), .. RateWarnings(known), .. plan.Warnings] };
    }

    private static IEnumerable<string> RateWarnings(StoredModels known)
    {
        if (known.Drift?.Change is not { } change)
        {
            yield break;
        }

        var moved = change.Direction == DriftDirection.Up ? "risen" : "fallen";
        yield return $"The failure rate has {moved} since about {change.Since:yyyy-MM-dd}. "
            + "The forecast follows it as far as the records bear it out.";
    }

    /// <summary>Doubts about the model that the forecast rests on.</summary>
    private static IEnumerable<string> ModelWarnings(ComponentHistory history, StoredModels known)
    {
        if (StockAdvice.GoesByIssuesAlone(history, known.Knowledge.Life))
        {
            return [];
        }

        if (known.Knowledge.GoesByWear(history))
        {
            // The life model is not used, so only the doubts about the records apply.
            return HistoryWarnings.Of(history);
        }

        var warnings = known.Model!.Warnings;
        if (history.Component.Thresholds is null)
        {
            return warnings;
        }

        var obstacle = history switch
        {
            { IsRepairedMinimally: true } => "its repairs are minimal",
            { Component.ReplaceAtAge: not null } => "parts are swapped at a declared age",
            _ => known.Wear?.Obstacle ?? "there are no measurements",
        };
        return [.. warnings, $"The forecast goes by age and not by wear: {obstacle}."];
    }

    /// <summary>The bands of earlier forecasts, against which actual demand is checked, brought up to date.</summary>
    private List<ForecastBand> ExtendBands(StoredResult? previous, ComponentHistory? history, StockAdvice plan)
    {
        if (history is null)
        {
            return [];
        }

        var earlier = previous?.Workings is { } json ? PipelineJson.Read<List<ForecastBand>>(json) : [];
        return StockAlerts.Extend(earlier, history, plan, options.Drift.SettlingDays);
    }

    /// <summary>Everything that is wrong with the component, including what the earlier stages found.</summary>
    private List<AlertCondition> AlertConditions(
        ComponentHistory? history,
        StoredModels known,
        StockAdvice plan,
        List<ForecastBand> bands
    )
    {
        if (history is null)
        {
            return [];
        }

        var component = history.Component.Component;
        AlertCondition?[] conditions =
        [
            FailureRateChanged(history, known, plan),
            known.Drift?.FamilyChanged,
            ModelAlerts.NoFit(component, known.Model!),
            known.Wear?.Risk,
            StockAlerts.StockOutRisk(component, plan),
            StockAlerts.DemandBand(history, bands, options.Drift.SettlingDays),
        ];
        return [.. conditions.OfType<AlertCondition>()];
    }

    /// <summary>The change that the drift test found, with its effect on the stock level.</summary>
    private static AlertCondition? FailureRateChanged(ComponentHistory history, StoredModels known, StockAdvice plan)
    {
        if ((known.Drift?.Change ?? known.Drift?.Suspected) is not { } change)
        {
            return null;
        }

        var effect = RateEffect.Of(change, plan, history.Component.UnitCost);
        var condition = ModelAlerts.FailureRate(history.Component.Component, change, effect);
        return condition with { OnlyKeepsOpen = known.Drift!.Change is null };
    }

    private ForecastDocument? Document(StockAdvice plan, ComponentHistory? history, StoredModels known, long batch)
    {
        if (history is null)
        {
            return null;
        }

        var lineage = new Lineage(batch, options.ResultSettings());
        return ForecastDocument.Of(plan, history, known, lineage);
    }
}
