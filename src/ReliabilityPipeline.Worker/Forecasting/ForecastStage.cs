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
        var (fleet, batch, readAt) = await reader.LatestAsync(cancellation);
        var (history, known, outcome) = (
            fleet.History(claim.Key),
            await knowledge.ReadAsync(claim.Key, cancellation),
            new Outcome()
        );

        // A model on another scale is about to be replaced, and that refit will lead here again.
        if (known.Model is null || (history is not null && known.Model.Scale != history.Component.Scale))
        {
            return outcome;
        }

        var plan = history is null
            ? StockPlan.Unavailable("the component is no longer declared")
            : StockPlan.For(history, known.Knowledge, cancellation);
        plan = plan with { Warnings = [.. ModelWarnings(known, history), .. plan.Warnings] };
        var previous = await store.ResultAsync(ResultKinds.Forecast, claim.Key, cancellation);
        var bands = history is null
            ? []
            : StockAlerts.Extend(
                previous?.Workings is { } kept ? PipelineJson.Read<List<ForecastBand>>(kept) : [],
                history,
                plan,
                options.Drift.SettlingDays
            );
        outcome.Alerts = (
            claim.Key,
            fleet.AsOf,
            history is null ? [] : [.. Conditions(history, known, plan, bands, cancellation).OfType<AlertCondition>()]
        );

        var fingerprint = Fingerprint.Of(plan, fleet.AsOf, known.Model.Version, bands);
        if (previous?.Fingerprint == fingerprint && claim.Trigger is null)
        {
            return outcome;
        }

        var version = (previous?.Version ?? 0) + 1;
        var (level, isNews) = StockAnnouncement.Next(
            plan,
            history,
            claim.Key,
            known.Model.Version,
            version,
            previous is null ? null : PipelineJson.Read<StockUpdated>(previous.Summary)
        );
        if (isNews)
        {
            outcome.Events.Add((Topology.StockUpdated, level));
        }

        var document = history is null
            ? null
            : ForecastDocument.Of(plan, history, known, new Lineage(batch, options.ResultSettings()));
        outcome.Results.Add(
            new StoredResult
            {
                Kind = ResultKinds.Forecast,
                Subject = claim.Key,
                Version = version,
                Batch = batch,
                Fingerprint = fingerprint,
                ModelVersion = known.Model.Version,
                ComputedAt = readAt,
                Summary = PipelineJson.Write(level),
                Document = PipelineJson.Write(
                    document is null ? null : document with { Version = version, Trigger = claim.Trigger }
                ),
                Workings = PipelineJson.Write(bands),
            }
        );
        return outcome;
    }

    /// <summary>Doubts about the model that the forecast rests on.</summary>
    private static IEnumerable<string> ModelWarnings(StoredKnowledge known, ComponentHistory? history) =>
        history is null ? []
        : known.Wear?.Predictor is not null ? HistoryWarnings.Of(history)
        : history.Component.Thresholds is null ? known.Model!.Warnings
        :
        [
            .. known.Model!.Warnings,
            $"The forecast goes by age and not by wear: {known.Wear?.Obstacle ?? "there are no measurements"}.",
        ];

    private IEnumerable<AlertCondition?> Conditions(
        ComponentHistory history,
        StoredKnowledge known,
        StockPlan plan,
        List<ForecastBand> bands,
        CancellationToken cancellation
    )
    {
        var component = history.Component.Component;
        if (known.Drift?.Change is { } change)
        {
            yield return ModelAlerts.FailureRate(
                component,
                change,
                plan.Forecast?.StockLevel,
                plan.Forecast is null || known.Wear?.Predictor is not null
                    ? null
                    : StockPlan.LevelUnder(history, known.Ensemble!, cancellation)
            );
        }

        yield return known.Drift?.FamilyChanged;
        yield return ModelAlerts.NoFit(component, known.Model!);
        yield return known.Wear?.Risk;
        yield return StockAlerts.StockOutRisk(component, plan);
        yield return StockAlerts.DemandBand(history, bands, options.Drift.SettlingDays);
    }
}
