using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>Forecasts a component's demand, publishes its stock level, and settles its alerts.</summary>
internal sealed class ForecastStage(Store store, FleetReader reader, KnowledgeReader knowledge, PipelineOptions options)
    : IStage
{
    public string Name => Stages.Forecast;

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var component = claim.Key;
        var source = await reader.LatestAsync(cancellation);
        var history = source.Fleet.History(component);
        var known = await knowledge.ReadAsync(component, cancellation);
        if (known.AwaitsRefitFor(history))
        {
            // That refit will lead here again.
            return Outcome.Nothing;
        }

        var plan = PlanStock(history, known, cancellation);
        var previous = await store.ResultAsync(ResultKinds.Forecast, component, cancellation);
        var bands = ExtendBands(previous, history, plan);
        var conditions = AlertConditions(history, known, plan, bands, cancellation);
        var outcome = new Outcome { Alerts = new AlertAssessment(component, source.Fleet.AsOf, conditions) };

        var fingerprint = Fingerprint.Of(plan, source.Fleet.AsOf, known.Model.Version, bands);
        var needsNewVersion = previous?.Fingerprint != fingerprint || claim.Trigger is not null;
        if (!needsNewVersion)
        {
            return outcome;
        }

        var version = (previous?.Version ?? 0) + 1;
        var lastLevel = previous is null ? null : PipelineJson.Read<StockUpdated>(previous.Summary);
        var announcement = StockAnnouncement.Next(plan, history, component, known.Model.Version, version, lastLevel);
        if (announcement.IsNews)
        {
            outcome.Events.Add(new OutgoingEvent(Topology.StockUpdated, announcement.Level));
        }

        var document = Document(plan, history, known, source.Batch);
        if (document is not null)
        {
            document = document with { Version = version, Trigger = claim.Trigger };
        }

        outcome.Results.Add(
            new StoredResult
            {
                Kind = ResultKinds.Forecast,
                Subject = component,
                Version = version,
                Batch = source.Batch,
                Fingerprint = fingerprint,
                ModelVersion = known.Model.Version,
                ComputedAt = source.ReadAt,
                Summary = PipelineJson.Write(announcement.Level),
                Document = PipelineJson.Write(document),
                Workings = PipelineJson.Write(bands),
            }
        );
        return outcome;
    }

    private static StockPlan PlanStock(ComponentHistory? history, StoredKnowledge known, CancellationToken cancellation)
    {
        if (history is null)
        {
            return StockPlan.Unavailable("the component is no longer declared");
        }

        var plan = StockPlan.For(history, known.Knowledge, cancellation: cancellation);
        return plan with { Warnings = [.. ModelWarnings(history, known), .. plan.Warnings] };
    }

    /// <summary>Doubts about the model that the forecast rests on.</summary>
    private static IEnumerable<string> ModelWarnings(ComponentHistory history, StoredKnowledge known)
    {
        if (StockPlan.GoesByIssuesAlone(history, known.Knowledge.Life))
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

        var obstacle = history.Component.ReplaceAtAge is null
            ? known.Wear?.Obstacle ?? "there are no measurements"
            : "parts are swapped at a declared age";
        return [.. warnings, $"The forecast goes by age and not by wear: {obstacle}."];
    }

    /// <summary>The bands of earlier forecasts, against which actual demand is checked, brought up to date.</summary>
    private List<ForecastBand> ExtendBands(StoredResult? previous, ComponentHistory? history, StockPlan plan)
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
        StoredKnowledge known,
        StockPlan plan,
        List<ForecastBand> bands,
        CancellationToken cancellation
    )
    {
        if (history is null)
        {
            return [];
        }

        var component = history.Component.Component;
        AlertCondition?[] conditions =
        [
            FailureRateChanged(history, known, plan, cancellation),
            known.Drift?.FamilyChanged,
            ModelAlerts.NoFit(component, known.Model!),
            known.Wear?.Risk,
            StockAlerts.StockOutRisk(component, plan),
            StockAlerts.DemandBand(history, bands, options.Drift.SettlingDays),
        ];
        return [.. conditions.OfType<AlertCondition>()];
    }

    /// <summary>The change that the drift stage found, with its effect on the stock level.</summary>
    private static AlertCondition? FailureRateChanged(
        ComponentHistory history,
        StoredKnowledge known,
        StockPlan plan,
        CancellationToken cancellation
    )
    {
        if (known.Drift?.Change is not { } change)
        {
            return null;
        }

        var forecastsByAge = plan.Forecast?.Family is not null && !known.Knowledge.GoesByWear(history);
        int? levelUnderModel = forecastsByAge ? StockPlan.LevelUnder(history, known.Knowledge, cancellation) : null;
        return ModelAlerts.FailureRate(history.Component.Component, change, plan.Forecast?.StockLevel, levelUnderModel);
    }

    private ForecastDocument? Document(StockPlan plan, ComponentHistory? history, StoredKnowledge known, long batch)
    {
        if (history is null)
        {
            return null;
        }

        var lineage = new Lineage(batch, options.ResultSettings());
        return ForecastDocument.Of(plan, history, known, lineage);
    }
}
