using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The expected spares over the horizon by what takes them. They sum to the expected demand.</summary>
/// <param name="ReplacedAlong">The other parts of a set, which go with the one that failed.</param>
/// <param name="NoFaultFound">Swaps in which no fault was found, and parts that failed as they were fitted.</param>
/// <param name="OpenCodes">For fault codes that are set now and may yet lead to a claim.</param>
public sealed record DemandBreakdown(
    double Failures,
    double ReplacedAlong,
    double PlannedSwaps,
    double NoFaultFound,
    int AwaitingSpare,
    double OpenCodes
)
{
    /// <summary>Spares taken with no vehicle named.</summary>
    public double Issues { get; init; }

    /// <summary>For the vehicles that a recall or campaign has still to reach.</summary>
    public double Campaigns { get; init; }

    /// <summary>Of a demand in which all that is not due already is failures.</summary>
    internal static DemandBreakdown OfFailures(double mean, ForecastOptions options)
    {
        var openCodes = options.OpenCodes.Sum();
        return new DemandBreakdown(
            Math.Max(0, mean - options.AwaitingSpare - openCodes),
            0,
            0,
            0,
            options.AwaitingSpare,
            openCodes
        );
    }
}

/// <summary>
/// Some demand in brief. It falls from <paramref name="Lowest"/> to <paramref name="Highest"/> with probability 99.8%.
/// </summary>
public sealed record DemandRange(double Mean, int StockLevel, int Lowest, int Highest)
{
    private const double Tail = 0.001;

    internal static DemandRange Of(DemandDistribution demand, double serviceLevel) =>
        new(demand.Mean, demand.Quantile(serviceLevel), demand.Quantile(Tail), demand.Quantile(1 - Tail));
}

/// <summary>The demand of vehicles while they are inside the warranty cover, and once they are past it.</summary>
public sealed record CoverSplit(DemandRange Inside, DemandRange Outside);

/// <summary>One method's share in the forecast.</summary>
public sealed record MethodWeight(ForecastMethod Method, double Weight);
