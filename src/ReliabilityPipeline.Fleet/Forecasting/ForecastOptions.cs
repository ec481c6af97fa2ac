using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Convolution;
using ReliabilityPipeline.Fleet.Engines.Simulation;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Supplies;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>How demand is computed: by <see cref="ConvolutionEngine"/> or by <see cref="Simulator"/>.</summary>
public enum Engine
{
    Exact,
    Simulation,
}

/// <summary>What replacing a part costs.</summary>
/// <param name="Unit">The price of a part.</param>
/// <param name="Labour">The cost of fitting one after a failure.</param>
/// <param name="Preventive">The whole cost of a planned replacement; the same as a failure's when null.</param>
/// <param name="DiscountRate">Per year.</param>
public sealed record Costs(double Unit = 0, double Labour = 0, double? Preventive = null, double DiscountRate = 0)
{
    internal double OfFailure => Unit + Labour;

    internal double OfPlanned => Preventive ?? OfFailure;

    /// <summary>What a cost of 1, so many days from now, is worth today.</summary>
    internal double Discount(double day) => Math.Pow(1 + DiscountRate, -day / Days.PerYear);
}

/// <summary>What a forecast is asked for, and how it is to be computed.</summary>
public sealed record ForecastOptions
{
    /// <summary>The longest horizon or outlook; it bounds the number of months to compute.</summary>
    public const double MaxYears = 30;

    /// <summary>Without a contract, the outlook reaches as far as a usual budget does.</summary>
    private const double DefaultOutlookYears = 3;

    /// <summary>The simulator's steps over all runs, unless told how many runs: a few seconds of work.</summary>
    private const double DefaultSteps = 2e8;

    /// <summary>Fewer runs would leave too few in the tail to place a stock level.</summary>
    private const int MinDefaultRuns = 500;

    /// <summary>Noise falls only with the root of the runs, so a small fleet stops here.</summary>
    private const int MaxDefaultRuns = 20_000;

    /// <summary>Null when the parts' usage is given outright, with no time attached.</summary>
    public required double? HorizonDays { get; init; }

    /// <summary>How far the monthly outlook and the cost reach; as far as the horizon when null.</summary>
    public double? OutlookDays { get; init; }

    public double ServiceLevel { get; init; } = 0.95;

    /// <summary>Parts that have failed and await a spare: demand already.</summary>
    public int AwaitingSpare { get; init; }

    public Engine Engine { get; init; }

    /// <summary>Of the simulator; as many as take a few seconds when null.</summary>
    public int? Runs { get; init; }

    public long Seed { get; init; } = 1;

    public Costs? Costs { get; init; }

    /// <summary>The contract's limit on average usage per vehicle and year.</summary>
    public double? UsageCap { get; init; }

    /// <summary>The horizon in days. Usage that is given outright is taken to pass in one day.</summary>
    internal double Horizon => HorizonDays ?? 1;

    /// <summary>For each fault code that is set, the chance that it takes a spare within the horizon.</summary>
    internal IReadOnlyList<double> OpenCodes { get; init; } = [];

    /// <summary>The part of the horizon that an order takes. Null where no component gives one.</summary>
    internal LeadTime? LeadTime { get; init; }

    /// <summary>The catalogue's terms as forecast options.</summary>
    public static ForecastOptions For(ComponentHistory history)
    {
        var component = history.Component;
        var leadTime = LeadTime.Of(history);
        return new ForecastOptions
        {
            LeadTime = leadTime,
            HorizonDays = leadTime.Days + component.ReviewDays,
            OutlookDays = (component.Contract?.Years ?? DefaultOutlookYears) * Days.PerYear,
            ServiceLevel = component.ServiceLevel,
            AwaitingSpare = history.Fitted.Sum(parts => parts.AwaitingSpare),
            OpenCodes = [.. history.OpenCodes.Select(code => code.Chance)],
            Costs = CostsOf(component),
            UsageCap = component.Contract?.UsageCap,
        };
    }

    /// <summary>The standard deviation of the lead time, as a share of the horizon.</summary>
    internal double HorizonSpread => (LeadTime?.Sd ?? 0) / Horizon;

    /// <summary>The demand until the next order has come, which is sooner or later as lead times vary.</summary>
    internal DemandDistribution UntilNextDelivery(DemandDistribution overHorizon) =>
        WithSparesDue(UncertainSpan.Widen(overHorizon, HorizonSpread));

    /// <summary>Adds the parts that await a spare, and those whose open codes will lead to one.</summary>
    internal DemandDistribution WithSparesDue(DemandDistribution coming)
    {
        var withAwaiting = coming.Plus(AwaitingSpare);
        var variance = OpenCodes.Sum(chance => chance * (1 - chance));
        return OpenCodes.Count == 0 ? withAwaiting : withAwaiting.Plus(CountDistribution.Of(OpenCodes.Sum(), variance));
    }

    /// <summary>Unless told how many, as many simulated runs as take a few seconds.</summary>
    internal int RunsCosting(double stepsPerRun) =>
        Runs ?? (int)Math.Clamp(DefaultSteps / stepsPerRun, MinDefaultRuns, MaxDefaultRuns);

    private static Costs? CostsOf(ComponentRecord component)
    {
        if (component is { UnitCost: null, LabourCost: null })
        {
            return null;
        }

        var discountRate = component.Contract?.DiscountRate ?? 0;
        return new Costs(component.UnitCost ?? 0, component.LabourCost ?? 0, component.PreventiveCost, discountRate);
    }
}
