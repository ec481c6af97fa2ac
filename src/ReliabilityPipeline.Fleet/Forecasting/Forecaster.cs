using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>Runs the engines and puts a whole forecast together.</summary>
public static class Forecaster
{
    private const int Bars = 80;

    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static (ForecastReport Report, DemandDistribution Demand) Forecast(
        ModelEnsemble model,
        FleetState fleet,
        ForecastOptions options,
        CancellationToken cancellation = default
    )
    {
        var demand = Demand(model);
        var unobserved = UnobservedShare.Of(model, fleet, options.Horizon);
        var warnings = new List<string>();
        if (unobserved > 0.25 && demand.Mean - options.AwaitingSpare > 0.05)
        {
            warnings.Add(
                $"{unobserved:0%} of the expected failures fall at ages older than any in the data, where the model is a guess."
            );
        }

        var ifWearOut = LevelIfWearOut(model, fleet, options, cancellation);
        if (ifWearOut > demand.Quantile(options.ServiceLevel))
        {
            warnings.Add(
                $"If the part wears out (Weibull shape 2), which so few failures cannot rule out, the stock level should be {ifWearOut}."
            );
        }

        (Outlook? Outlook, CostSummary? Cost) ahead = default;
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
            PlugIn = double.IsFinite(model.OldestAgeSeen)
                ? DemandSummary.Of(Demand(ModelEnsemble.Known(model.PlugIn)), options.ServiceLevel)
                : null,
            StockLevelIfWearOut = ifWearOut,
            UnobservedShare = unobserved,
            Lowest = demand.Quantile(0.001),
            Highest = demand.Quantile(0.999),
            Distribution = Histogram(demand),
            Outlook = ahead.Outlook,
            UsageCap = options.UsageCap,
            Cost = ahead.Cost,
            Preventive = options.Costs is { Preventive: not null } costs
                ? PreventiveAdvice.Of(model, costs, fleet.ReplaceAtAge)
                : null,
            Warnings = warnings,
        };
        return (report, demand);

        DemandDistribution Demand(ModelEnsemble ensemble) =>
            (
                options.Engine == Engine.Exact
                    ? ExactEngine.Demand(ensemble, fleet, options.Horizon, cancellation)
                    : Simulator.Demand(Simulate(ensemble, fleet, [options.Horizon], options, cancellation))[0]
            ).Plus(options.AwaitingSpare);
    }

    /// <summary>Unless told how many, as many runs as take a few seconds, from 500 to 20,000.</summary>
    internal static SimulatedRun[] Simulate(
        ModelEnsemble model,
        FleetState fleet,
        double[] days,
        ForecastOptions options,
        CancellationToken cancellation
    ) =>
        Simulator.Run(
            model,
            fleet,
            days,
            options.Runs ?? (int)Math.Clamp(2e8 / Simulator.StepsPerRun(model, fleet, days), 500, 20_000),
            options.Seed,
            cancellation: cancellation
        );

    private static int? LevelIfWearOut(
        ModelEnsemble model,
        FleetState fleet,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        try
        {
            return model.IfWearOut is { } draws
                ? options.AwaitingSpare
                    + ExactEngine
                        .Demand(model with { Draws = draws }, fleet, options.Horizon, cancellation)
                        .Quantile(options.ServiceLevel)
                : null;
        }
        catch (InvalidInputException)
        {
            // A side figure that is too large to compute must not take the forecast down with it.
            return null;
        }
    }

    private static List<DemandBar> Histogram(DemandDistribution demand)
    {
        int first = demand.Quantile(5e-4),
            last = demand.Quantile(1 - 5e-4),
            width = (last - first) / Bars + 1;
        return
        [
            .. Enumerable
                .Range(0, (last - first) / width + 1)
                .Select(bar => first + bar * width)
                .Select(from => new DemandBar(
                    from,
                    from + width - 1,
                    demand.Cdf(from + width - 1) - demand.Cdf(from - 1)
                )),
        ];
    }
}
