using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Fleet.Scenarios;

/// <summary>
/// A what-if. From a file it describes a fleet; against the stored fleet, whatever it leaves out stays as it is.
/// </summary>
public sealed record Scenario
{
    public string? Name { get; init; }

    public string? Description { get; init; }

    public ModelSpec? Model { get; init; }

    /// <summary>A lifetime file to fit, relative to the scenario file.</summary>
    public string? Lifetimes { get; init; }

    public IReadOnlyList<string>? Families { get; init; }

    public IReadOnlyList<int>? Phases { get; init; }

    public double? MaxLife { get; init; }

    public int? Bootstrap { get; init; }

    public LifePrior? Prior { get; init; }

    /// <summary>False takes the selected model as exact.</summary>
    public bool Uncertainty { get; init; } = true;

    public IReadOnlyList<ScenarioParts>? Parts { get; init; }

    public ScenarioUsage? Usage { get; init; }

    public IReadOnlyList<ScenarioVehicles>? Vehicles { get; init; }

    public IReadOnlyList<ScenarioDelivery>? Deliveries { get; init; }

    public int? PerVehicle { get; init; }

    /// <summary>The share of months in the last, most intensive, profile.</summary>
    public double? IntensiveShare { get; init; }

    /// <summary>Multiplies every vehicle's usage from now on.</summary>
    public double? UsageFactor { get; init; }

    public double? HorizonDays { get; init; }

    public double? HorizonYears { get; init; }

    public double? ServiceLevel { get; init; }

    public double? ReplaceAtAge { get; init; }

    /// <summary>False counts first failures only.</summary>
    public bool Renewals { get; init; } = true;

    /// <summary>What repairs do from now on.</summary>
    public RepairEffect? Repair { get; init; }

    public Costs? Costs { get; init; }

    public double? UsageCap { get; init; }

    public Engine Engine { get; init; }

    public int? Runs { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>Whether it gives a life model, or says how to fit one, in place of the stored fleet's.</summary>
    [JsonIgnore]
    public bool HasOwnModel =>
        this is not { Model: null, Families: null, Phases: null, MaxLife: null, Bootstrap: null, Prior: null };
}

/// <summary>Parts of one age that will each run <paramref name="Usage"/> further.</summary>
public sealed record ScenarioParts([property: JsonRequired] double Usage, long Count = 1, double Age = 0);

/// <summary>How the vehicles are used: month by month, each in one of a few profiles.</summary>
/// <param name="Persistence">
/// The chance that a month keeps the last month's profile, and does not draw one afresh.
/// </param>
/// <param name="LevelVariation">How vehicles differ from each other for good, as a coefficient of variation.</param>
public sealed record ScenarioUsage(
    [property: JsonRequired] IReadOnlyList<ScenarioProfile> Profiles,
    double Persistence = 0,
    double LevelVariation = 0
);

/// <summary>One kind of month, with its mean usage and its share of all months.</summary>
/// <param name="Variation">Month to month within the profile, as a coefficient of variation.</param>
public sealed record ScenarioProfile(
    [property: JsonRequired] double PerMonth,
    double Share = 1,
    double Variation = 0,
    string? Name = null
);

/// <summary>Vehicles already in service, whose parts have this age.</summary>
/// <param name="Level">Their usage as a multiple of the profiles'.</param>
/// <param name="ServiceYears">From now until they retire.</param>
public sealed record ScenarioVehicles(
    [property: JsonRequired] long Count,
    double Age = 0,
    double Level = 1,
    double? ServiceYears = null
);

/// <summary>
/// New vehicles, spread evenly over <paramref name="OverYears"/> from <paramref name="AfterYears"/> from now.
/// </summary>
/// <param name="ServiceYears">From each one's delivery until it retires.</param>
public sealed record ScenarioDelivery(
    [property: JsonRequired] long Count,
    double AfterYears = 0,
    double OverYears = 0,
    double? ServiceYears = null,
    string? Depot = null
);
