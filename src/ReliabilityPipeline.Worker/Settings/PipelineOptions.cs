using Microsoft.Extensions.Configuration;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.Worker.Settings;

/// <summary>
/// The <c>Pipeline</c> section of the configuration, which docs/reference/settings.md describes.
/// </summary>
/// <remarks>
/// The configuration enters <see cref="From"/>, and validated settings leave. Those that have a setter belong to the
/// store, and <see cref="StoredSettings"/> changes them while the pipeline runs, so do not keep copies.
/// </remarks>
public sealed record PipelineOptions
{
    public const string Section = "Pipeline";

    public static IReadOnlyList<string> AllRoles { get; } = ["ingest", "refit", "forecast", "alert", "schedule", "api"];

    public string Roles { get; init; } = "";

    public string Families { get; set; } = "";

    public string Phases { get; set; } = "";

    public int Bootstrap { get; set; } = SelectionOptions.DefaultBootstrap;

    public long Seed { get; set; } = 1;

    public HistoryOptions History { get; set; } = new();

    public DriftOptions Drift { get; set; } = new();

    public string Schedule { get; init; } = "0 2 * * *";

    public string TimeZone { get; init; } = "UTC";

    public double QuietSeconds { get; init; } = 0.3;

    public double UrgentWaitSeconds { get; init; } = 0.2;

    public double MaxWaitSeconds { get; init; } = 15;

    public int RecordsPerCleaning { get; init; } = Store.UsualRecordsPerCleaning;

    public double SweepSeconds { get; init; } = 1;

    public double LeaseSeconds { get; init; } = 12;

    public double StageTimeoutSeconds { get; init; } = 1800;

    public double BackfillHoldSeconds { get; init; } = 5;

    public double SilentFeedHours { get; set; } = 72;

    public int KeepVersions { get; init; } = 100;

    public double KeepEventsDays { get; init; } = 30;

    public int Prefetch { get; init; } = 1000;

    public double StallSeconds { get; init; } = 15;

    public string? BrokerCaFile { get; init; }

    public string? TakeBrokerFrom { get; init; }

    public IReadOnlyList<WebhookOptions> Webhooks { get; init; } = [];

    /// <summary>Those of the store's settings that the configuration gives, even if it gives the default.</summary>
    internal SettingValues Configured { get; private init; } = SettingValues.None;

    /// <exception cref="InvalidInputException">A setting is unknown or out of range.</exception>
    public static PipelineOptions From(IConfiguration configuration)
    {
        try
        {
            var section = configuration.GetSection(Section);
            var bound = section.Get<PipelineOptions>(binder => binder.ErrorOnUnknownConfiguration = true);

            var options = bound ?? new PipelineOptions();
            options.Validate();
            return options with { Configured = SettingValues.In(section) };
        }
        catch (Exception invalid) when (invalid is InvalidOperationException or InvalidInputException)
        {
            throw new InvalidInputException($"invalid {Section} setting: {PlainMessage(invalid)}", invalid);
        }
    }

    /// <summary>A worker that is given no roles has them all.</summary>
    internal bool HasRole(string role)
    {
        var roles = SplitList(Roles);
        return roles.Length == 0 || roles.Contains(role);
    }

    public SelectionOptions Selection()
    {
        var families = SplitList(Families);
        var phases = SplitList(Phases).Select(ParsePhases);
        return Fleet.Pipeline.RunSettings.Default.Selection with
        {
            Candidates = Statistics.Fitting.Families.Resolve(families, phases),
            Bootstrap = Bootstrap,
            Seed = Seed,
        };
    }

    public RunSettings RunSettings() => new(Selection(), Drift);

    /// <summary>The settings that results depend on. When it changes, everything is computed again.</summary>
    internal ResultSettings ResultSettings()
    {
        var candidates = Selection().Candidates.Select(family => family.Label);
        var release = typeof(PipelineOptions).Assembly.GetName().Version!.ToString(fieldCount: 3);
        return new ResultSettings([.. candidates], Bootstrap, Seed, History, Drift, release);
    }

    /// <summary>The cause, without the binder's mention of its own options, which means nothing to a user.</summary>
    private static string PlainMessage(Exception invalid)
    {
        const string BinderPreamble = "'ErrorOnUnknownConfiguration' was set on the provided BinderOptions, but the";

        var cause = invalid.InnerException as InvalidOperationException ?? invalid;
        return cause.Message.Replace(BinderPreamble, "the", StringComparison.Ordinal);
    }

    private static int ParsePhases(string text)
    {
        if (!int.TryParse(text, out var phases))
        {
            throw new InvalidInputException($"Phases holds '{text}', which is not a whole number");
        }

        return phases;
    }

    private static string[] SplitList(string text) =>
        text.ToLowerInvariant().Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);

    private static void Within(string name, double value, double least, double most) =>
        InvalidInputException.ThrowUnless(
            value >= least && value <= most,
            $"{name} is {value}, but must be between {least} and {most}"
        );

    private void Validate()
    {
        ValidateRoles();
        Selection().Validate();
        ValidateRanges();
        InvalidInputException.ThrowUnless(
            BrokerCaFile is null || File.Exists(BrokerCaFile),
            $"BrokerCaFile '{BrokerCaFile}' does not exist"
        );
        _ = CronSchedule.ParseAll(Schedule, TimeZone);
        ValidateWebhooks();
    }

    private void ValidateRoles()
    {
        if (SplitList(Roles).Except(AllRoles).FirstOrDefault() is { } role)
        {
            throw new InvalidInputException(
                $"the role '{role}' is unknown; the roles are {string.Join(", ", AllRoles)}"
            );
        }
    }

    private void ValidateRanges()
    {
        Within("History:MatchWindowDays", History.MatchWindowDays, 0, 3650);
        Within("History:UsageProfiles", History.UsageProfiles, 1, 8);
        Within("History:VehiclesHeld", History.VehiclesHeld, 50, 10_000_000);
        foreach (var (counter, rate) in History.MaxRatePerDay)
        {
            Within($"History:MaxRatePerDay:{counter}", rate, 1e-9, 1e15);
        }

        Within("Drift:BaselineFailures", Drift.BaselineFailures, 10, 100_000);
        Within("Drift:Threshold", Drift.Threshold, 2, 100);
        Within("Drift:SettlingDays", Drift.SettlingDays, 0, 3650);

        Within(nameof(QuietSeconds), QuietSeconds, 0, 3600);
        Within(nameof(UrgentWaitSeconds), UrgentWaitSeconds, 0, 86_400);
        Within(nameof(MaxWaitSeconds), MaxWaitSeconds, 0, 86_400);
        Within(nameof(RecordsPerCleaning), RecordsPerCleaning, 1, 1e7);
        Within(nameof(SweepSeconds), SweepSeconds, 0.05, 3600);
        Within(nameof(LeaseSeconds), LeaseSeconds, 1, 3600);
        Within(nameof(StageTimeoutSeconds), StageTimeoutSeconds, 0.1, 86_400);
        Within(nameof(BackfillHoldSeconds), BackfillHoldSeconds, 0, 60);
        Within(nameof(SilentFeedHours), SilentFeedHours, 0, 100_000);

        Within(nameof(KeepVersions), KeepVersions, 1, 1e9);
        Within(nameof(KeepEventsDays), KeepEventsDays, 0, 36_500);
        Within(nameof(Prefetch), Prefetch, 1, 65_535);
        Within(nameof(StallSeconds), StallSeconds, 1, 86_400);
    }

    private void ValidateWebhooks()
    {
        foreach (var webhook in Webhooks)
        {
            webhook.Validate();
        }

        var destinations = Webhooks.DistinctBy(webhook => webhook.Destination).Count();
        InvalidInputException.ThrowUnless(destinations == Webhooks.Count, "each webhook needs a Name of its own");
    }
}
