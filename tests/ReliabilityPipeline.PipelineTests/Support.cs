global using static ReliabilityPipeline.PipelineTests.Support;
global using static ReliabilityPipeline.TestBed.Messages;
global using ReliabilityPipeline.TestBed.Servers;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker.Ingestion;

[assembly: AssemblyFixture(typeof(TestServers))]

namespace ReliabilityPipeline.PipelineTests;

/// <summary>Fleets and workers that every pipeline test can use without naming this class.</summary>
internal static class Support
{
    /// <summary>The queues have fixed names, so tests on the shared broker take turns.</summary>
    public const string OneAtATimeOnTheBroker = "broker";

    public static CancellationToken Stop => TestContext.Current.CancellationToken;

    /// <summary>The records of 40 vehicles, each as a line of JSON. The first declares their one component.</summary>
    public static string[] Pumps { get; } = Messages.Fleet(40, Part("pump")).Lines();

    /// <summary>The number of claims among <see cref="Pumps"/>.</summary>
    public static int PumpClaims => Pumps.Count(line => line.Contains("warranty", StringComparison.Ordinal));

    /// <summary>A fleet whose pumps fail five times as often in its last months.</summary>
    public static string[] DriftingPumps(string name = "pump")
    {
        var change = Dates.Utc(2023, 9, 1);
        var pump = Part(name, 12_000) with { HazardFactor = (_, time) => time > change ? 5 : 1 };
        return Messages.Fleet(150, pump).Lines();
    }

    /// <summary>A running worker, in this process, that needs no server unless the settings name one.</summary>
    public static Task<WorkerInProcess> EmbeddedAsync(params string[] settings) =>
        new WorkerInProcess([.. QuickFits, .. settings]).StartAsync();

    /// <summary>As <see cref="EmbeddedAsync"/>, but in a process of its own, which costs seconds.</summary>
    public static Task<WorkerProcess> OwnProcessAsync(params string[] settings) => NewProcess(settings).StartAsync();

    /// <summary>It is not yet started.</summary>
    public static WorkerProcess NewProcess(params string[] settings) =>
        new([.. QuickFits, .. WorkerProcess.ShortLived, .. settings]);

    public static Submission Batch(params string[] records) => new(MessageParser.Parse(Body(records)), "test");

    /// <summary>
    /// The pipeline in this process, so that a test can replace its clock or a stage. It is not yet started.
    /// </summary>
    public static Task<LocalPipeline> InProcessAsync(
        SqlDialect dialect,
        string[] settings,
        Action<IServiceCollection>? customise = null
    )
    {
        string[] variables = [.. QuickFits, .. settings, "Logging__LogLevel__Default=None"];
        var arguments = variables.Select(variable => variable.Replace("__", ":", StringComparison.Ordinal));
        var configuration = new ConfigurationBuilder().AddCommandLine([.. arguments]).Build();
        return LocalPipeline.OpenAsync(CommandInProcess.SilentShell(), configuration, dialect, null, Stop, customise);
    }

    public static Task<Receipt> SubmitAsync(this LocalPipeline pipeline, IEnumerable<string> records) =>
        pipeline.Get<Ingestor>().SubmitMessageAsync(Body(records), "test", Stop);

    public static Task<Receipt> SubmitAsync(this LocalPipeline pipeline, FieldRecord record) =>
        pipeline.SubmitAsync([Text(record)]);

    /// <summary>Counts the failures in a lifetimes report.</summary>
    public static double FailuresIn(JsonElement report) =>
        report.Items("lifetimes").Sum(life => life.Number("event") * life.Number("count"));
}
