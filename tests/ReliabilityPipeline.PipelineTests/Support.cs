global using static ReliabilityPipeline.PipelineTests.Support;
global using static ReliabilityPipeline.TestBed.Messages;
global using ReliabilityPipeline.TestBed.Servers;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker.Ingestion;

[assembly: AssemblyFixture(typeof(TestServers))]

namespace ReliabilityPipeline.PipelineTests;

internal static class Support
{
    /// <summary>The queues have fixed names, so tests on the shared broker take turns.</summary>
    public const string OneAtATimeOnTheBroker = "broker";

    public static CancellationToken Stop => TestContext.Current.CancellationToken;

    public static string[] Pumps { get; } = Messages.Fleet(40, Part("pump")).Lines();

    /// <summary>A fleet whose pumps fail five times as often in its last months.</summary>
    public static string[] DriftingPumps(string name = "pump") =>
        Messages
            .Fleet(150, Part(name, 12_000) with { HazardFactor = (_, time) => time > Dates.Utc(2023, 9, 1) ? 5 : 1 })
            .Lines();

    public static Task<WorkerProcess> EmbeddedAsync(params string[] settings) =>
        new WorkerProcess([.. QuickFits, .. settings]).StartAsync();

    public static Submission Batch(params string[] records) =>
        new(MessageParser.Parse(Body(records.Select(Quoted))), "test");

    /// <summary>The pipeline in this process, so that a test can replace its clock or a stage. It is not yet started.</summary>
    public static Task<LocalPipeline> InProcessAsync(
        SqlDialect dialect,
        string[] settings,
        Action<IServiceCollection>? customise = null
    ) =>
        LocalPipeline.OpenAsync(
            new ConfigurationBuilder()
                .AddCommandLine([
                    .. QuickFits
                        .Concat(settings)
                        .Append("Logging:LogLevel:Default=None")
                        .Select(setting => setting.Replace("__", ":", StringComparison.Ordinal)),
                ])
                .Build(),
            dialect,
            null,
            Stop,
            customise
        );

    public static Task<Receipt> SubmitAsync(this LocalPipeline pipeline, IEnumerable<string> records) =>
        pipeline.Get<Ingestor>().SubmitMessageAsync(Body(records), "test", Stop);
}

/// <summary>The real time, moved by as much as a test likes.</summary>
internal sealed class ShiftedClock : TimeProvider
{
    public TimeSpan Shift { get; set; }

    public override DateTimeOffset GetUtcNow() => System.GetUtcNow() + Shift;
}
