using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>A component's forecast, and what to do about it for the whole fleet and for each depot.</summary>
/// <param name="Forecast">Null when none can be given; <paramref name="Warnings"/> then says why.</param>
/// <param name="Action">Null without a stock record.</param>
public sealed record StockAdvice(
    ForecastReport? Forecast,
    StockAction? Action,
    IReadOnlyList<DepotStock> Depots,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>Without a contract, the outlook reaches as far as a usual budget does.</summary>
    private const double DefaultOutlookYears = 3;

    /// <summary>To hand to the next forecast.</summary>
    [JsonIgnore]
    public PastPerformance? Past { get; init; }

    /// <summary>Null without a forecast.</summary>
    internal ComponentDemand? Demand { get; init; }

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

    /// <summary>Why this component can have no forecast from its vehicles, or null.</summary>
    public static string? Obstacle(ComponentHistory history, ModelEnsemble? model)
    {
        if (history.Fleet.SuccessorOf(history.Component.Component) is { } successor)
        {
            return $"it is superseded by {successor}, whose level covers both";
        }

        if (model is not null && UnitsInField.Of(history) is not null)
        {
            return null;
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

    /// <summary>
    /// Whether a part's issues are its whole demand. Without a claim or a code, they are how its failures are recorded.
    /// </summary>
    public static bool GoesByIssuesAlone(ComponentHistory history, ModelEnsemble? model)
    {
        var hasIssuePrior = IssuePriors.For(history.Fleet, history.Component.Component) is not null;
        return hasIssuePrior && (!HasClaimsOrCodes(history) || Obstacle(history, model) is not null);
    }

    /// <summary>What the pipeline publishes.</summary>
    /// <param name="hasOutlook">False leaves out the years ahead, which the level does not depend on.</param>
    public static StockAdvice For(
        ComponentHistory history,
        FittedModels knowledge,
        bool hasOutlook = true,
        CancellationToken cancellation = default
    )
    {
        var goesByIssuesAlone = GoesByIssuesAlone(history, knowledge.Life);
        if (!goesByIssuesAlone && Obstacle(history, knowledge.Life) is { } obstacle)
        {
            return Unavailable(obstacle);
        }

        try
        {
            var usual = OptionsFor(history);
            var options = hasOutlook ? usual : usual with { OutlookDays = null };
            return goesByIssuesAlone
                ? FromIssues(history, knowledge.Life, options, cancellation)
                : For(history, knowledge.Basis(history, cancellation), options, cancellation);
        }
        catch (InvalidInputException impossible)
        {
            return Unavailable(impossible.Message);
        }
    }

    public static StockAdvice Unavailable(string why) => new(null, null, [], [$"There is no stock level: {why}."]);

    public static DateTime? StockOutTime(ComponentHistory history, StockAction? action) =>
        action?.StockOutDay is { } day ? Days.ToTime(history.Fleet.AsOfDay + day).Date : null;

    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    internal static StockAdvice For(
        ComponentHistory history,
        ForecastInput basis,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        var vehicles = basis.Engine(options, cancellation);
        var issues = IssueForecast.Of(history.Fleet, history.Component.Component);
        var engine = issues is null ? vehicles : new DemandWithIssues(vehicles, issues, options);
        var (report, demand) = Forecaster.Forecast(engine, basis.Model, basis.Fleet, options, cancellation);

        // The vehicles' track record and past pace say nothing of a level that covers issues too.
        var trackRecord = issues is null ? basis.Demand?.Past?.Record : null;
        var levelOfVehicles = issues is null ? report.StockLevel : LevelOf(vehicles, options);
        var forecast = report with { Effects = basis.Demand?.Effects ?? [], TrackRecord = trackRecord };

        var shelves = new Shelves(history, forecast, options);
        var depots = ComponentDemand.ByDepot(history, engine, basis.Fleet, issues, options);
        var doubts = basis.Demand?.Doubts(levelOfVehicles, basis.Fleet, options) ?? [];
        return new StockAdvice(
            forecast,
            shelves.ActionForFleet(demand),
            shelves.ByDepot(depots),
            [.. doubts, .. issues?.Warnings() ?? [], .. forecast.Warnings, .. shelves.Warnings()]
        )
        {
            Past = basis.Demand?.Past,
            Demand = new ComponentDemand(engine, basis.Fleet, demand, depots),
        };
    }

    /// <summary>For a part that <see cref="GoesByIssuesAlone"/>.</summary>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    internal static StockAdvice FromIssues(
        ComponentHistory history,
        ModelEnsemble? model,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        var issues = IssueForecast.Of(history.Fleet, history.Component.Component)!;
        var engine = new DemandWithIssues(vehicles: null, issues, options);
        var noVehicles = new FleetState(UsageProcess.Steady, []);
        var (report, demand) = Forecaster.Forecast(engine, model: null, noVehicles, options, cancellation);
        var forecast = report with
        {
            Engine = Engine.Exact,
            TrackRecord = issues.TrackRecord(options.Horizon, options.ServiceLevel),
        };

        var shelves = new Shelves(history, forecast, options);
        List<string> warnings = [.. issues.Warnings(), .. forecast.Warnings, .. shelves.Warnings()];
        if (history.Vehicles > 0 && HasClaimsOrCodes(history))
        {
            warnings.Insert(0, $"The level covers the issues and not the claims: {Obstacle(history, model)}.");
        }

        var depots = ComponentDemand.ByDepot(history, engine, noVehicles, issues, options);
        return new StockAdvice(forecast, shelves.ActionForFleet(demand), shelves.ByDepot(depots), warnings)
        {
            Demand = new ComponentDemand(engine, noVehicles, demand, depots),
        };
    }

    private static bool HasClaimsOrCodes(ComponentHistory history) =>
        history.Removals.Count > 0 || history.OpenCodes.Count > 0;

    private static int LevelOf(IDemandEngine engine, ForecastOptions options) =>
        options.WithSparesDue(engine.OverHorizon()).Quantile(options.ServiceLevel);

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
