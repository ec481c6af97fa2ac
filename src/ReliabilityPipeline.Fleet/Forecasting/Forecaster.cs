using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Convolution;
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

    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static ForecastResult Forecast(
        ModelEnsemble model,
        FleetState fleet,
        ForecastOptions options,
        CancellationToken cancellation = default
    ) => Forecast(new ConvolutionDemand(model, fleet, options, cancellation), model, fleet, options, cancellation);

    /// <param name="model">The life model, for the figures that stand beside the engine's; null if none.</param>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    internal static ForecastResult Forecast(
        IDemandEngine engine,
        ModelEnsemble? model,
        FleetState fleet,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        var plugIn = model is null ? null : PlugInSummary(engine, model, fleet, options, cancellation);
        var demand = options.UntilNextDelivery(engine.OverHorizon());
        var range = DemandRange.Of(demand, options.ServiceLevel);
        var unobservedShare = model is null ? 0 : UnobservedShare.Of(model, fleet, options.Horizon);
        var warnings = ModelWarnings(demand, unobservedShare, options);

        var ahead = OutlookAndCost.None;
        try
        {
            ahead = OutlookBuilder.Build(engine, fleet, options, demand);
        }
        catch (InvalidInputException tooLarge) when (options.HorizonDays is not null)
        {
            warnings.Add($"There is no long-range outlook: {tooLarge.Message}.");
        }

        var report = new ForecastReport(DemandSummary.Of(demand, options.ServiceLevel))
        {
            ServiceLevel = options.ServiceLevel,
            HorizonDays = options.HorizonDays,
            Engine = options.Engine,
            AwaitingSpare = options.AwaitingSpare,
            Family = model?.PlugIn.Spec.Family,
            PlugIn = plugIn,

            UnobservedShare = unobservedShare,
            Lowest = range.Lowest,
            Highest = range.Highest,
            Distribution = Histogram(demand),
            Outlook = ahead.Outlook,
            UsageCap = options.UsageCap,
            Cost = ahead.Cost,
            Preventive = model is null ? null : Advice(model, fleet, options.Costs),
            Warnings = warnings,
        };
        return new ForecastResult(engine.Explain(report), demand);
    }

    private static DemandSummary? PlugInSummary(
        IDemandEngine engine,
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

        var known = ModelEnsemble.Known(model.PlugIn);
        var isAsInThePapers = engine is ConvolutionDemand || options.Engine == Engine.Simulation;
        var demand = isAsInThePapers
            ? new ConvolutionDemand(known, fleet, options, cancellation).OverHorizon()
            : ConvolutionEngine.Roughly(known, fleet, options.Horizon, cancellation);
        return DemandSummary.Of(options.WithSparesDue(demand), options.ServiceLevel);
    }

    private static List<string> ModelWarnings(
        DemandDistribution demand,
        double unobservedShare,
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

        return warnings;
    }

    /// <summary>Null unless a planned replacement has a price of its own.</summary>
    private static PreventiveAdvice? Advice(ModelEnsemble model, FleetState fleet, Costs? costs) =>
        costs switch
        {
            not { Preventive: not null } => null,
            _ when fleet.KeepsAgeAtFailure => OverhaulAdvice.Of(model, costs, fleet.ReplaceAtAge),
            _ => PreventiveAdvice.Of(model, costs, fleet.ReplaceAtAge),
        };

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
