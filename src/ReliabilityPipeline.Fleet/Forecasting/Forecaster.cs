using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>A forecast, and the whole distribution of the demand that it reports.</summary>
internal sealed record ForecastResult(ForecastReport Report, DemandDistribution Demand);

/// <summary>Runs the engines and puts a whole forecast together.</summary>
internal static class Forecaster
{
    /// <summary>Keeps a report small, however wide the demand is.</summary>
    private const int MaxBars = 80;

    /// <summary>The chance left out at each end of the histogram, whose bars would be too low to see.</summary>
    private const double HistogramTail = 5e-4;

    /// <summary>A forecast with a larger share at unobserved ages rests enough on a guess to say so.</summary>
    private const double UnobservedShareToWarn = 0.25;

    /// <summary>With fewer expected failures it does not matter at what ages they fall.</summary>
    private const double FailuresToWarn = 0.05;

    /// <summary>The simulator's steps over all runs, unless told how many runs: a few seconds of work.</summary>
    private const double DefaultSteps = 2e8;

    /// <summary>Fewer runs would leave too few in the tail to place a stock level.</summary>
    private const int MinDefaultRuns = 500;

    /// <summary>Noise falls only with the root of the runs, so a small fleet stops here.</summary>
    private const int MaxDefaultRuns = 20_000;

    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static ForecastResult Forecast(
        ModelEnsemble model,
        FleetState fleet,
        ForecastOptions options,
        CancellationToken cancellation = default
    )
    {
        var demand = DemandOverHorizon(model, fleet, options, cancellation);
        var unobservedShare = UnobservedShare.Of(model, fleet, options.Horizon);
        var levelIfWearOut = LevelIfWearOut(model, fleet, options, cancellation);
        var warnings = ModelWarnings(demand, unobservedShare, levelIfWearOut, options);

        var ahead = OutlookAndCost.None;
        try
        {
            ahead = OutlookBuilder.Build(model, fleet, options, demand, cancellation);
        }
        catch (InvalidInputException tooLarge) when (options.OutlookDays > options.Horizon)
        {
            warnings.Add($"There is no long-range outlook: {tooLarge.Message}.");
        }

        var report = new ForecastReport(DemandSummary.Of(demand, options.ServiceLevel))
        {
            ServiceLevel = options.ServiceLevel,
            HorizonDays = options.HorizonDays,
            Engine = options.Engine,
            AwaitingSpare = options.AwaitingSpare,
            Family = model.PlugIn.Spec.Family,
            PlugIn = PlugInSummary(model, fleet, options, cancellation),
            StockLevelIfWearOut = levelIfWearOut,
            UnobservedShare = unobservedShare,
            Lowest = demand.Quantile(0.001),
            Highest = demand.Quantile(0.999),
            Distribution = Histogram(demand),
            Outlook = ahead.Outlook,
            UsageCap = options.UsageCap,
            Cost = ahead.Cost,
            Preventive = Advice(model, fleet, options.Costs),
            Warnings = warnings,
        };
        return new ForecastResult(report, demand);
    }

    /// <summary>Unless told how many, as many runs as take a few seconds.</summary>
    internal static SimulatedRun[] Simulate(
        ModelEnsemble model,
        FleetState fleet,
        double[] days,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        var runs = options.Runs ?? DefaultRuns(model, fleet, days);
        return Simulator.Run(model, fleet, days, runs, options.Seed, cancellation: cancellation);
    }

    private static int DefaultRuns(ModelEnsemble model, FleetState fleet, double[] days)
    {
        var affordable = DefaultSteps / Simulator.StepsPerRun(model, fleet, days);
        return (int)Math.Clamp(affordable, MinDefaultRuns, MaxDefaultRuns);
    }

    /// <summary>By the chosen engine, with the parts that already await a spare.</summary>
    private static DemandDistribution DemandOverHorizon(
        ModelEnsemble model,
        FleetState fleet,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        if (options.Engine == Engine.Exact)
        {
            return ExactEngine.Demand(model, fleet, options.Horizon, cancellation).Plus(options.AwaitingSpare);
        }

        var runs = Simulate(model, fleet, [options.Horizon], options, cancellation);
        return Simulator.Demand(runs)[0].Plus(options.AwaitingSpare);
    }

    private static DemandSummary? PlugInSummary(
        ModelEnsemble model,
        FleetState fleet,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        var isFitted = double.IsFinite(model.OldestAgeSeen);
        if (!isFitted)
        {
            return null;
        }

        var demand = DemandOverHorizon(ModelEnsemble.Known(model.PlugIn), fleet, options, cancellation);
        return DemandSummary.Of(demand, options.ServiceLevel);
    }

    private static int? LevelIfWearOut(
        ModelEnsemble model,
        FleetState fleet,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        if (model.IfWearOut is not { } draws)
        {
            return null;
        }

        try
        {
            var demand = ExactEngine.Demand(model with { Draws = draws }, fleet, options.Horizon, cancellation);
            return options.AwaitingSpare + demand.Quantile(options.ServiceLevel);
        }
        catch (InvalidInputException)
        {
            // A side figure that is too large to compute must not take the forecast down with it.
            return null;
        }
    }

    private static List<string> ModelWarnings(
        DemandDistribution demand,
        double unobservedShare,
        int? levelIfWearOut,
        ForecastOptions options
    )
    {
        var warnings = new List<string>();
        var expectedFailures = demand.Mean - options.AwaitingSpare;
        if (unobservedShare > UnobservedShareToWarn && expectedFailures > FailuresToWarn)
        {
            warnings.Add(
                $"{unobservedShare:0%} of the expected failures fall at ages older than any in the data, "
                    + "where the model is a guess."
            );
        }

        if (levelIfWearOut > demand.Quantile(options.ServiceLevel))
        {
            warnings.Add(
                "If the part wears out (Weibull shape 2), which so few failures cannot rule out, "
                    + $"the stock level should be {levelIfWearOut}."
            );
        }

        return warnings;
    }

    /// <summary>Null unless a planned replacement has a price of its own.</summary>
    private static PreventiveAdvice? Advice(ModelEnsemble model, FleetState fleet, Costs? costs) =>
        costs is { Preventive: not null } ? PreventiveAdvice.Of(model, costs, fleet.ReplaceAtAge) : null;

    private static List<DemandBar> Histogram(DemandDistribution demand)
    {
        var first = demand.Quantile(HistogramTail);
        var last = demand.Quantile(1 - HistogramTail);
        var width = (last - first) / MaxBars + 1;

        var bars = new List<DemandBar>();
        for (var from = first; from <= last; from += width)
        {
            var to = from + width - 1;
            bars.Add(new DemandBar(from, to, demand.Cdf(to) - demand.Cdf(from - 1)));
        }

        return bars;
    }
}
