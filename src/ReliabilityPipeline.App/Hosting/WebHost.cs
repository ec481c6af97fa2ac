using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Api;
using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Dashboard;
using ReliabilityPipeline.App.Pages.Dashboard.People;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Hosting;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Status;

namespace ReliabilityPipeline.App.Hosting;

/// <summary>The worker with its API and dashboard.</summary>
/// <remarks>
/// Settings, a store and a broker enter, and an application leaves that has not started and has not migrated the store.
/// Settings that would listen beyond loopback without keys are refused before anything is built.
/// </remarks>
internal static class WebHost
{
    public static WebApplication Build(Shell shell, IConfiguration settings, SqlDialect dialect, string? broker)
    {
        var urls = settings["urls"] ?? Loopback.DefaultUrl;
        var access = AccessOptions.From(settings);
        access.RequireKeysBeyondLoopback(ListeningAddresses(settings, urls));

        var options = new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory };
        var builder = WebApplication.CreateEmptyBuilder(options);
        builder.Configuration.AddConfiguration(settings);
        UseKestrel(builder.WebHost, settings, urls);
        ConsoleLogs.AddTo(builder.Logging, settings, forPeople: shell.ErrorsGoToTerminal);

        builder.Services.AddPipeline(PipelineOptions.From(settings), dialect, broker);
        if (!string.IsNullOrEmpty(broker))
        {
            BrokerMonitoring.AddTo(builder.Services);
        }

        builder.Services.AddSingleton<ResultReader>();
        builder.Services.AddSingleton<AlertReader>();
        builder.Services.AddScoped<OrderDesk>();
        builder.Services.AddSingleton<AimAdvisor>();
        builder.Services.AddSingleton<StoreGauges>();
        AddHttp(builder.Services, access);
        AddTelemetry(builder.Services, settings);
        shell.AdaptHost?.Invoke(builder.Services);

        var app = builder.Build();
        UseMiddleware(app);
        MapRoutes(app);

        // Nothing depends on the gauges, and they report only once they are made.
        app.Services.GetRequiredService<StoreGauges>();
        app.Services.GetService<BrokerMonitoring>();
        return app;
    }

    private static IEnumerable<string> ListeningAddresses(IConfiguration settings, string urls)
    {
        var endpoints = settings.GetSection("Kestrel:Endpoints").GetChildren();
        return urls.Split(';').Concat(endpoints.Select(endpoint => endpoint["Url"] ?? ""));
    }

    private static void UseKestrel(IWebHostBuilder host, IConfiguration settings, string urls)
    {
        host.UseKestrel(kestrel =>
        {
            kestrel.Configure(settings.GetSection("Kestrel"));
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = Limits.BodyBytes;
        });
        host.UseUrls(urls);
    }

    private static void AddHttp(IServiceCollection services, AccessOptions access)
    {
        services.AddAccessControl(access);
        services.AddRouting();
        // Writers are asked in their order, and the one for JSON takes everything.
        services.AddSingleton<IProblemDetailsWriter, ProblemPageWriter>();
        services.AddProblemDetails();
        services.AddExceptionHandler<ProblemAnswers>();
        services.AddOpenApi(ApiDescription.Configure);
        services.ConfigureHttpJsonOptions(json => PipelineJson.Configure(json.SerializerOptions));
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);

        services.AddRequestTimeouts(timeouts => Timeouts.Configure(timeouts, access));
        services.AddRateLimiter(limiter => RateLimits.Configure(limiter, access));
    }

    /// <summary>Metrics are served for Prometheus. Traces leave the process only if a collector is set.</summary>
    private static void AddTelemetry(IServiceCollection services, IConfiguration settings)
    {
        var telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(Telemetry.Name))
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "System.Runtime").AddPrometheusExporter());

        var hasCollector = !string.IsNullOrEmpty(settings["OTEL_EXPORTER_OTLP_ENDPOINT"]);
        if (hasCollector)
        {
            telemetry.WithTracing(traces => traces.AddSource(Telemetry.Name, "Microsoft.AspNetCore").AddOtlpExporter());
        }
    }

    /// <summary>Routing comes before the limits and the policies, which read what the endpoint asks of them.</summary>
    private static void UseMiddleware(WebApplication app)
    {
        app.UseExceptionHandler();
        app.UseStatusCodePages();
        app.UseRouting();
        app.UseRateLimiter();
        app.UseAccessControl();
        app.UseRequestTimeouts();
    }

    private static void MapRoutes(WebApplication app)
    {
        var withoutChecks = new HealthCheckOptions { Predicate = _ => false };
        app.MapHealthChecks("/health/live", withoutChecks).NeedsNoKey();

        var onlyIfHealthy = new HealthCheckOptions();
        onlyIfHealthy.ResultStatusCodes[HealthStatus.Degraded] = StatusCodes.Status503ServiceUnavailable;
        app.MapHealthChecks("/health/ready", onlyIfHealthy).NeedsNoKey();

        app.MapPrometheusScrapingEndpoint();
        app.MapOpenApi();
        app.MapApi();
        app.MapDashboard();
    }
}
