using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>A component's forecast, and what to do about it for the whole fleet and for each depot.</summary>
/// <param name="Forecast">Null when none can be given; <paramref name="Warnings"/> then says why.</param>
/// <param name="Action">Null without a stock record.</param>
public sealed record StockPlan(
    ForecastReport? Forecast,
    StockAction? Action,
    IReadOnlyList<DepotStock> Depots,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>Without a contract, the outlook reaches as far as a usual budget does.</summary>
    private const double DefaultOutlookYears = 3;

    /// <summary>The catalogue's terms as forecast options.</summary>
    public static ForecastOptions OptionsFor(ComponentHistory history)
    {
        var component = history.Component;
        return new ForecastOptions
        {
            HorizonDays = component.LeadTimeDays + component.ReviewDays,
            OutlookDays = (component.Contract?.Years ?? DefaultOutlookYears) * Days.PerYear,
            ServiceLevel = component.ServiceLevel,
            AwaitingSpare = history.Fitted.Sum(parts => parts.AwaitingSpare),
            OpenCodes = [.. history.OpenCodes.Select(code => code.Chance)],
            Costs = CostsOf(component),
            UsageCap = component.Contract?.UsageCap,
        };
    }

    /// <summary>Why this component can have no forecast, or null.</summary>
    public static string? Obstacle(ComponentHistory history, ModelEnsemble? model)
    {
        if (history.Fleet.SuccessorOf(history.Component.Component) is { } successor)
        {
            return $"it is superseded by {successor}, whose level covers both";
        }

        if (history.Vehicles == 0)
        {
            return "no vehicle in service or planned carries this component";
        }

        if (!history.Counter.HasRates)
        {
            return $"no vehicle has a usable '{history.Component.Scale}' reading, so future usage is unknown";
        }

        return model is null ? "no part has been watched for any time, and the component has no prior" : null;
    }

    /// <summary>What the pipeline publishes.</summary>
    /// <param name="hasOutlook">False leaves out the years ahead, which the level does not depend on.</param>
    public static StockPlan For(
        ComponentHistory history,
        Knowledge knowledge,
        bool hasOutlook = true,
        CancellationToken cancellation = default
    )
    {
        if (Obstacle(history, knowledge.Life) is { } obstacle)
        {
            return Unavailable(obstacle);
        }

        try
        {
            var options = OptionsFor(history);
            var basis = knowledge.Basis(history, cancellation);
            return For(history, basis, hasOutlook ? options : options with { OutlookDays = null }, cancellation);
        }
        catch (InvalidInputException impossible)
        {
            return Unavailable(impossible.Message);
        }
    }

    public static StockPlan Unavailable(string why) => new(null, null, [], [$"There is no stock level: {why}."]);

    /// <summary>The level that the life model fitted to the whole history would give, for comparison.</summary>
    public static int LevelUnder(ComponentHistory history, Knowledge knowledge, CancellationToken cancellation)
    {
        var options = OptionsFor(history);
        var demand = knowledge.BasisWithoutLayers(history).Engine(options, cancellation).OverHorizon();
        return options.WithSparesDue(demand).Quantile(options.ServiceLevel);
    }

    public static DateTime? StockOutTime(ComponentHistory history, StockAction? action) =>
        action?.StockOutDay is { } day ? Days.ToTime(history.Fleet.AsOfDay + day).Date : null;

    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    internal static StockPlan For(
        ComponentHistory history,
        ForecastBasis basis,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        var engine = basis.Engine(options, cancellation);
        var (report, demand) = Forecaster.Forecast(engine, basis.Model, basis.Fleet, options, cancellation);
        var forecast = report with { Effects = basis.Demand?.Effects ?? [], TrackRecord = basis.Demand?.TrackRecord };

        var shelves = new Shelves(history, forecast, options);
        var doubts = basis.Demand?.Doubts(forecast.StockLevel, basis.Fleet, options) ?? [];
        return new StockPlan(
            forecast,
            shelves.ActionForFleet(demand),
            shelves.ByDepot(engine, basis.Fleet),
            [.. doubts, .. forecast.Warnings, .. shelves.Warnings()]
        );
    }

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
