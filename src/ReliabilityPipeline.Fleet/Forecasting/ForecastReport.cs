using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Replay;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>A demand distribution in figures.</summary>
public record DemandSummary
{
    public required double Mean { get; init; }

    public required double Sd { get; init; }

    /// <summary>The stock level by service level.</summary>
    public required IReadOnlyDictionary<string, int> Stock { get; init; }

    /// <summary>The chance that each of those levels is enough.</summary>
    public required IReadOnlyDictionary<string, double> ProbabilityAtStock { get; init; }

    /// <summary>At the required service level.</summary>
    public required int StockLevel { get; init; }

    internal static DemandSummary Of(DemandDistribution demand, double serviceLevel)
    {
        var stock = Levels(serviceLevel, demand.Quantile);
        return new DemandSummary
        {
            Mean = demand.Mean,
            Sd = Math.Sqrt(demand.Variance),
            Stock = stock,
            ProbabilityAtStock = stock.ToDictionary(pair => pair.Key, pair => demand.Cdf(pair.Value)),
            StockLevel = demand.Quantile(serviceLevel),
        };
    }

    /// <summary>A value at each customary service level and at the required one, in rising order.</summary>
    internal static Dictionary<string, T> Levels<T>(double serviceLevel, Func<double, T> valueAt)
    {
        double[] levels = [0.5, 0.9, 0.95, 0.99, serviceLevel];
        var rising = levels.Distinct().Order();
        return rising.ToDictionary(level => level.ToString(CultureInfo.InvariantCulture), valueAt);
    }
}

/// <summary>The demand over the horizon, with parameter and model uncertainty carried.</summary>
public record ForecastReport : DemandSummary
{
    public ForecastReport() { }

    [SetsRequiredMembers]
    internal ForecastReport(DemandSummary demand)
        : base(demand) { }

    public double ServiceLevel { get; init; }

    public double? HorizonDays { get; init; }

    public Engine Engine { get; init; }

    public int AwaitingSpare { get; init; }

    /// <summary>The selected family, or the one given.</summary>
    public string? Family { get; init; }

    /// <summary>The same forecast with the selected model taken as exact. Null when the model was given.</summary>
    public DemandSummary? PlugIn { get; init; }

    /// <summary>The share of expected failures that fall at ages older than any in the data.</summary>
    public double UnobservedShare { get; init; }

    /// <summary>Demand falls between this and <see cref="Highest"/> with probability 99.8%.</summary>
    public int Lowest { get; init; }

    public int Highest { get; init; }

    public IReadOnlyList<DemandBar> Distribution { get; init; } = [];

    public Outlook? Outlook { get; init; }

    public double? UsageCap { get; init; }

    public CostSummary? Cost { get; init; }

    public PreventiveAdvice? Preventive { get; init; }

    /// <summary>What takes the spares. Null where the life model says it all, as in a scenario file.</summary>
    public DemandBreakdown? Breakdown { get; init; }

    /// <summary>Null unless the component has a <c>coverage</c>.</summary>
    public CoverSplit? Cover { get; init; }

    /// <summary>The part's recalls and campaigns, the newest first.</summary>
    public IReadOnlyList<CampaignProgress> Campaigns { get; init; } = [];

    /// <summary>What the failure rate was found to depend on, apart from age.</summary>
    public IReadOnlyList<HazardEffect> Effects { get; init; } = [];

    /// <summary>Why the forecast goes by the methods that it does. Null in a scenario file.</summary>
    public string? MethodReason { get; init; }

    /// <summary>The methods that the forecast mixes.</summary>
    public IReadOnlyList<MethodWeight> Methods { get; init; } = [];

    /// <summary>
    /// Null where the past cannot be replayed: too short a history, measured wear, a given model,
    /// or claims and issues together.
    /// </summary>
    public TrackRecord? TrackRecord { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The chance that demand is between <paramref name="From"/> and <paramref name="To"/>, inclusive.</summary>
public sealed record DemandBar(int From, int To, double Probability);

/// <summary>Parts and labour over the outlook, discounted to today.</summary>
public sealed record CostSummary(double Mean, IReadOnlyDictionary<string, double> Quantiles);

/// <summary>The demand ahead, by month and by year.</summary>
public sealed record Outlook(IReadOnlyList<OutlookMonth> Months, IReadOnlyList<OutlookYear> Years);

/// <summary>Cumulative demand, with a 90% prediction band and the stock for the required service level.</summary>
public sealed record OutlookMonth(int Month, double Day, double Mean, int Lower, int Median, int Upper, int StockLevel)
{
    public double Sd { get; init; }
}

/// <summary>One year of an outlook. The last may be short.</summary>
/// <param name="Expected">The demand within this year; <paramref name="Cumulative"/> is since today.</param>
/// <param name="Vehicles">The average number in service.</param>
/// <param name="AverageUsage">Per vehicle and full year.</param>
/// <param name="Cost">Expected within this year, discounted.</param>
public sealed record OutlookYear(
    int Year,
    double Expected,
    OutlookMonth Cumulative,
    double Vehicles,
    double? AverageUsage,
    double? ChanceOverCap,
    double? Cost
);
