using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http.Timeouts;
using Microsoft.AspNetCore.RateLimiting;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using ReliabilityPipeline.App.Api;
using ReliabilityPipeline.App.Pages;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.App.Hosting;

/// <summary>The worker with its API and dashboard.</summary>
internal static class WebHost
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    /// <summary>The rate-limit policy of requests that compute: what-ifs, and reading whole histories.</summary>
    public const string Costly = "costly";

    public static WebApplication Build(IConfiguration settings, SqlDialect dialect, string? broker)
    {
        var (urls, access) = (settings["urls"] ?? DefaultUrl, AccessOptions.From(settings));
        access.RequireKeysBeyondLoopback(
            urls.Split(';')
                .Concat(
                    settings.GetSection("Kestrel:Endpoints").GetChildren().Select(endpoint => endpoint["Url"] ?? "")
                )
        );
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.Configuration.AddConfiguration(settings);
        builder
            .WebHost.UseKestrel(kestrel =>
            {
                kestrel.Configure(settings.GetSection("Kestrel"));
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, Files.Limits.BodyBytes);
            })
            .UseUrls(urls);
        Settings.AddLogging(builder.Logging, settings, forPeople: false);
        builder
            .Services.AddPipeline(PipelineOptions.From(settings), dialect, broker)
            .AddSingleton<ResultReader>()
            .AddSingleton<StoreGauges>()
            .AddSingleton(access);
        builder
            .Services.AddRouting()
            .AddProblemDetails()
            .AddExceptionHandler<Problems>()
            .AddOpenApi(ApiDescription.Configure);
        builder.Services.ConfigureHttpJsonOptions(json => PipelineJson.Configure(json.SerializerOptions));
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.AddRequestTimeouts(timeouts =>
            timeouts.DefaultPolicy = new RequestTimeoutPolicy
            {
                Timeout = TimeSpan.FromSeconds(access.RequestSeconds),
                TimeoutStatusCode = 503,
                WriteTimeoutResponse = Problems.WriteTimeoutAsync,
            }
        );
        builder.Services.AddRateLimiter(limiter => AddLimits(limiter, access));
        AddTelemetry(builder.Services, settings);

        var app = builder.Build();
        app.UseExceptionHandler()
            .UseStatusCodePages()
            .UseRouting()
            .UseRateLimiter()
            .UseMiddleware<AccessGuard>()
            .UseRequestTimeouts();
        app.MapHealthChecks("/health/live", new HealthCheckOptions { Predicate = _ => false }).Needs(Scope.Anyone);
        app.MapHealthChecks(
                "/health/ready",
                new HealthCheckOptions
                {
                    ResultStatusCodes = { [Microsoft.Extensions.Diagnostics.HealthChecks.HealthStatus.Degraded] = 503 },
                }
            )
            .Needs(Scope.Anyone);
        app.MapPrometheusScrapingEndpoint();
        app.MapOpenApi();
        app.MapApi();
        app.MapDashboard();
        app.Services.GetRequiredService<StoreGauges>();
        return app;
    }

    private static void AddLimits(RateLimiterOptions limiter, AccessOptions access)
    {
        limiter.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
        limiter.OnRejected = (rejected, _) =>
        {
            rejected.HttpContext.Response.Headers.RetryAfter = "1";
            return ValueTask.CompletedTask;
        };
        limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
            RateLimitPartition.GetTokenBucketLimiter(
                $"{context.Connection.RemoteIpAddress}",
                _ => new TokenBucketRateLimiterOptions
                {
                    TokenLimit = 5 * access.RequestsPerSecond,
                    TokensPerPeriod = access.RequestsPerSecond,
                    ReplenishmentPeriod = TimeSpan.FromSeconds(1),
                }
            )
        );
        limiter.AddConcurrencyLimiter(Costly, costly => (costly.PermitLimit, costly.QueueLimit) = (2, 8));
    }

    /// <summary>Metrics are served for Prometheus. Traces leave the process only if a collector is configured.</summary>
    private static void AddTelemetry(IServiceCollection services, IConfiguration settings)
    {
        var telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(Telemetry.Name))
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "System.Runtime").AddPrometheusExporter());
        if (!string.IsNullOrEmpty(settings["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            telemetry.WithTracing(traces => traces.AddSource(Telemetry.Name, "Microsoft.AspNetCore").AddOtlpExporter());
        }
    }
}
