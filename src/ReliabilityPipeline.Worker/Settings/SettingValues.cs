using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Configuration;
using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.Worker.Settings;

/// <summary>
/// Some of the settings that belong to a store, as text under keys such as <c>Drift:Threshold</c>. Those that nobody
/// has set are left out, so that they follow the defaults of each release.
/// </summary>
internal sealed class SettingValues
{
    private static readonly string[] Names =
    [
        nameof(PipelineOptions.Families),
        nameof(PipelineOptions.Phases),
        nameof(PipelineOptions.Bootstrap),
        nameof(PipelineOptions.Seed),
        nameof(PipelineOptions.History),
        nameof(PipelineOptions.Drift),
        nameof(PipelineOptions.SilentFeedHours),
    ];

    private readonly ImmutableSortedDictionary<string, string?> _values;

    private SettingValues(IEnumerable<KeyValuePair<string, string?>> values) =>
        _values = ImmutableSortedDictionary.Create<string, string?>(StringComparer.OrdinalIgnoreCase).SetItems(values);

    public static SettingValues None { get; } = new([]);

    public static SettingValues In(IConfigurationSection pipeline)
    {
        var values = pipeline.AsEnumerable(makePathsRelative: true).Where(setting => setting.Value is not null);
        return new(
            values.Where(setting => Names.Contains(setting.Key.Split(':')[0], StringComparer.OrdinalIgnoreCase))
        );
    }

    /// <summary>What the options were given, whether by a configuration or in code.</summary>
    public static SettingValues StatedIn(PipelineOptions options)
    {
        var unusual = new SettingValues(Flatten(options).Except(Flatten(new PipelineOptions())));
        return unusual.Then(options.Configured);
    }

    public static SettingValues FromJson(string? json) =>
        json is null ? None : new(PipelineJson.Read<Dictionary<string, string?>>(json));

    public string ToJson() => PipelineJson.Write(_values);

    /// <summary>The later values win.</summary>
    public SettingValues Then(SettingValues later) => new(_values.SetItems(later._values));

    /// <summary>Those whose value the others do not have too.</summary>
    public SettingValues Except(SettingValues others) =>
        new(_values.Where(setting => !others._values.Contains(setting)));

    /// <summary>Whether the two come to the same, once the defaults are filled in.</summary>
    public bool Means(SettingValues other) => Flatten(Bind()).ToHashSet().SetEquals(Flatten(other.Bind()));

    /// <summary>Sets all the store's settings in the options, those that are left out to their defaults.</summary>
    public void ApplyTo(PipelineOptions options)
    {
        var bound = Bind();
        foreach (var property in Names.Select(name => typeof(PipelineOptions).GetProperty(name)!))
        {
            property.SetValue(options, property.GetValue(bound));
        }
    }

    public override string ToString() => string.Join(", ", _values.Select(setting => $"{setting.Key}={setting.Value}"));

    private static IEnumerable<KeyValuePair<string, string?>> Flatten(PipelineOptions options)
    {
        var all = JsonSerializer.SerializeToNode(options with { Webhooks = [] })!;
        return Names.SelectMany(name => Flatten(name, all[name]));
    }

    private static IEnumerable<KeyValuePair<string, string?>> Flatten(string key, JsonNode? value) =>
        value is JsonObject section
            ? section.SelectMany(child => Flatten($"{key}:{child.Key}", child.Value))
            : [new(key, value?.ToString())];

    private PipelineOptions Bind()
    {
        var configuration = new ConfigurationBuilder().AddInMemoryCollection(_values).Build();
        return configuration.Get<PipelineOptions>() ?? new PipelineOptions();
    }
}
