using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Scheduling;
using static ReliabilityPipeline.App.Api.RequestsAndAnswers;

namespace ReliabilityPipeline.App.Api;

// The kept versions of a component's results.
internal sealed record VersionList(IReadOnlyList<ModelUpdated> Models, IReadOnlyList<StockUpdated> Forecasts);

/// <summary>The routes about one component.</summary>
internal static class ComponentRoutes
{
    private const string Missing =
        "The component is not declared, has no such result yet, or that version is no longer kept.";

    public static void Map(RouteGroupBuilder routes)
    {
        routes.ProducesProblem(StatusCodes.Status404NotFound);
        routes.MapGet("/model", ModelAsync).WithSummary("The fitted models and their ranking.");
        routes.MapGet("/forecast", ForecastAsync).WithSummary("The demand, stock and cost forecast.");
        routes.MapGet("/drift", DriftAsync).WithSummary("The drift chart, and any change in force.");
        routes.MapGet("/wear", WearAsync).WithSummary("The wear model, and the parts most at risk.");
        routes
            .MapGet("/versions", VersionsAsync)
            .WithSummary("The kept versions and a year of daily levels, newest first.");
        routes
            .MapGet("/lifetimes", LifetimesAsync)
            .RequireRateLimiting(RateLimits.Costly)
            .WithSummary("The lifetimes and findings now, or behind a model version.");
        routes
            .MapPost("/what-if", WhatIfAsync)
            .Needs(Scope.Read)
            .RequireRateLimiting(RateLimits.Costly)
            .WithMetadata(new RequestSizeLimitAttribute(Limits.RecordBytes))
            .Takes<Scenario>("What to change; the rest stays as stored.")
            .WithSummary("Forecasts a scenario against the stored fleet, and stores nothing.");
        routes.MapPost("/reforecast", ReforecastAsync).WithSummary("Forecasts this component again.");
    }

    private static async Task<Results<Ok<ModelDocument>, ProblemHttpResult>> ModelAsync(
        string component,
        int? version,
        ResultReader results,
        CancellationToken cancellation
    ) => Found(await results.ModelAsync(Unescaped(component), version, cancellation), Missing);

    private static async Task<Results<Ok<ForecastDocument>, ProblemHttpResult>> ForecastAsync(
        string component,
        int? version,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var name = Unescaped(component);
        var forecast = await results.ForecastAsync(name, version, cancellation);
        if (forecast is not null)
        {
            return TypedResults.Ok(forecast);
        }

        // A component that cannot be forecast says why in its last warning.
        var level = await results.LevelAsync(name, cancellation);
        return NotFound(level is { StockLevel: null } ? level.Warnings[^1] : Missing);
    }

    private static async Task<Results<Ok<DriftReport>, ProblemHttpResult>> DriftAsync(
        string component,
        int? version,
        ResultReader results,
        CancellationToken cancellation
    ) => Found(await results.DriftAsync(Unescaped(component), version, cancellation), Missing);

    private static async Task<Results<Ok<DegradationReport>, ProblemHttpResult>> WearAsync(
        string component,
        int? version,
        ResultReader results,
        CancellationToken cancellation
    ) => Found(await results.WearAsync(Unescaped(component), version, cancellation), Missing);

    private static async Task<VersionList> VersionsAsync(
        string component,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var name = Unescaped(component);
        var models = await results.VersionsAsync<ModelUpdated>(ResultKinds.Model, name, cancellation);
        var forecasts = await results.LevelHistoryAsync(name, cancellation);
        return new VersionList(models, forecasts);
    }

    private static async Task<Results<Ok<LifetimesReport>, ProblemHttpResult>> LifetimesAsync(
        string component,
        int? version,
        Store store,
        FleetReader reader,
        CancellationToken cancellation
    )
    {
        var name = Unescaped(component);
        var model = version is null ? null : await store.ResultAsync(ResultKinds.Model, name, cancellation, version);
        if (version is not null && model is null)
        {
            return NotFound(Missing);
        }

        var source = model is null
            ? await reader.LatestAsync(cancellation)
            : await reader.AtAsync(model.Batch, model.ComputedAt, cancellation);
        if (source.Fleet.History(name) is not { } history)
        {
            return NotFound(Missing);
        }

        return TypedResults.Ok(LifetimesReport.WithRepairs(history, cancellation));
    }

    private static async Task<Results<Ok<ForecastDocument>, ProblemHttpResult>> WhatIfAsync(
        string component,
        HttpRequest request,
        StoredModelsReader storedModels,
        CancellationToken cancellation
    )
    {
        var body = await BodyAsync(request, cancellation);
        var scenario = JsonFile.Parse<Scenario>(body.Span, "scenario");
        return Found(await storedModels.WhatIfAsync(Unescaped(component), scenario, cancellation), Missing);
    }

    private static async Task<Results<Accepted, ProblemHttpResult>> ReforecastAsync(
        string component,
        Recomputation recomputation,
        CancellationToken cancellation
    ) => Started(await recomputation.ForecastAsync(Unescaped(component), cancellation));
}
