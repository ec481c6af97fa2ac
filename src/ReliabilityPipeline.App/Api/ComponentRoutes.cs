using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Running;
using static ReliabilityPipeline.App.Api.ApiRoutes;

namespace ReliabilityPipeline.App.Api;

internal sealed record VersionList(IReadOnlyList<ModelUpdated> Models, IReadOnlyList<StockUpdated> Forecasts);

internal static class ComponentRoutes
{
    private const string Missing =
        "The component is not declared, has no such result yet, or that version is no longer kept.";

    public static void Map(RouteGroupBuilder routes)
    {
        routes.ProducesProblem(404);
        routes
            .MapGet(
                "/model",
                async (string component, int? version, ResultReader results, CancellationToken cancellation) =>
                    Found(await results.ModelAsync(Unescaped(component), version, cancellation), Missing)
            )
            .WithSummary("The fitted models and their ranking.");
        routes
            .MapGet(
                "/forecast",
                async (string component, int? version, ResultReader results, CancellationToken cancellation) =>
                    Found(
                        await results.ForecastAsync(Unescaped(component), version, cancellation),
                        (await results.LevelsAsync(cancellation))
                            .Find(level => level.Component == Unescaped(component) && level.StockLevel is null)
                            ?.Warnings[^1]
                            ?? Missing
                    )
            )
            .WithSummary("The demand, stock and cost forecast.");
        routes
            .MapGet(
                "/drift",
                async (string component, int? version, ResultReader results, CancellationToken cancellation) =>
                    Found(await results.DriftAsync(Unescaped(component), version, cancellation), Missing)
            )
            .WithSummary("The drift chart, and any change in force.");
        routes
            .MapGet(
                "/wear",
                async (string component, int? version, ResultReader results, CancellationToken cancellation) =>
                    Found(await results.WearAsync(Unescaped(component), version, cancellation), Missing)
            )
            .WithSummary("The wear model, and the parts most at risk.");
        routes
            .MapGet("/versions", async (string component, ResultReader results, CancellationToken cancellation) =>
                new VersionList(
                    await results.VersionsAsync<ModelUpdated>(ResultKinds.Model, Unescaped(component), cancellation),
                    await results.VersionsAsync<StockUpdated>(ResultKinds.Forecast, Unescaped(component), cancellation)
                )
            )
            .WithSummary("The kept versions, newest first.");
        routes
            .MapGet(
                "/lifetimes",
                async (
                    string component,
                    int? version,
                    Store store,
                    FleetReader reader,
                    CancellationToken cancellation
                ) =>
                {
                    var source =
                        version is null ? await reader.LatestAsync(cancellation)
                        : await store.ResultAsync(ResultKinds.Model, Unescaped(component), cancellation, version)
                            is { } model
                            ? await reader.AtAsync(model.Batch, model.ComputedAt, cancellation)
                        : null;
                    return Found(
                        source?.Fleet.History(Unescaped(component)) is { } history ? LifetimesReport.Of(history) : null,
                        Missing
                    );
                }
            )
            .RequireRateLimiting(Hosting.WebHost.Costly)
            .WithSummary("The lifetimes and findings now, or behind a model version.");
        routes
            .MapPost(
                "/what-if",
                async (
                    string component,
                    HttpRequest request,
                    KnowledgeReader knowledge,
                    CancellationToken cancellation
                ) =>
                    Found(
                        await knowledge.WhatIfAsync(
                            Unescaped(component),
                            JsonFile.Parse<Scenario>((await BodyAsync(request, cancellation)).Span, "scenario"),
                            cancellation
                        ),
                        Missing
                    )
            )
            .Needs(Scope.Read)
            .RequireRateLimiting(Hosting.WebHost.Costly)
            .WithMetadata(new Microsoft.AspNetCore.Mvc.RequestSizeLimitAttribute(Limits.RecordBytes))
            .Takes<Scenario>("What to change; the rest stays as stored.")
            .WithSummary("Forecasts a scenario against the stored fleet, and stores nothing.");
        routes
            .MapPost(
                "/reforecast",
                async (string component, Recomputation recomputation, CancellationToken cancellation) =>
                    Started(await recomputation.ForecastAsync(Unescaped(component), cancellation))
            )
            .WithSummary("Forecasts this component again.");
    }
}
