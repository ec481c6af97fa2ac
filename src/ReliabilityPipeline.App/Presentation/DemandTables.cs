using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>What a forecast is made of, in a planner's words. A table that does not apply has no rows.</summary>
internal static class DemandTables
{
    public static TextTable Causes(ForecastReport forecast)
    {
        var causes = CausesOf(forecast.Breakdown).FindAll(cause => cause.Spares > 0);
        var total = new DemandCause("In all", causes.Sum(cause => cause.Spares));
        if (causes.Count > 1)
        {
            causes.Add(total);
        }

        return new TextTable(
            "What takes the spares",
            ["Cause", "Expected", "Share"],
            causes.Select(cause => new[] { cause.Name, Fixed(cause.Spares), Percent(cause.Spares / total.Spares) })
        );
    }

    public static TextTable Cover(ForecastReport forecast)
    {
        string[][] rows = forecast.Cover is { } cover
            ? [CoverRow("Inside cover", cover.Inside), CoverRow("Outside cover", cover.Outside)]
            : [];
        return new TextTable("Inside and outside the warranty cover", ["Vehicles", "Expected", "Hold"], rows);
    }

    /// <summary>Null unless the component has a cover.</summary>
    public static string? CoverRemark(ForecastReport forecast) =>
        forecast.Cover is null
            ? null
            : $"The level of {Number(forecast.StockLevel)} serves both; each row gives the level for that demand "
                + "alone. No claims come from outside the cover, so the demand there is an estimate that the records "
                + "cannot check."
                + (forecast.Breakdown?.Issues > 0 ? " Issues name no vehicle, and are in neither row." : "");

    public static bool GoesByIssuesAlone(ForecastReport forecast) =>
        forecast.Methods.Any(method => method.Method == ForecastMethod.Issues);

    /// <summary>Stands in for the findings where there are none.</summary>
    public static string NothingFound(ForecastReport forecast)
    {
        if (GoesByIssuesAlone(forecast))
        {
            return "This forecast goes by issues. It follows their trend and season, and singles out no lot.";
        }

        var hasLayers = forecast.Methods.Any(method => method.Method == ForecastMethod.LayeredHazard);
        return hasLayers
            ? "Apart from age, nothing stands out clearly, such as a bad lot or a season."
            : "This forecast goes by age or wear, and singles out no lot, depot or season.";
    }

    public static TextTable Methods(ForecastReport forecast)
    {
        var heaviestFirst = forecast
            .Methods.Where(method => method.Weight > 0)
            .OrderByDescending(method => method.Weight);
        return new TextTable(
            GoesByIssuesAlone(forecast) ? "How the demand is forecast" : "How the failures are forecast",
            ["Going by", "Weight"],
            heaviestFirst.Select(method => new[] { InWords(method.Method), Percent(method.Weight) })
        );
    }

    /// <summary>Why these methods, and how recent demand earns its say. Null for a forecast that does not tell.</summary>
    public static string? MethodsRemark(ForecastReport forecast)
    {
        var why = forecast.MethodReason is { } reason ? $"It is forecast this way because {reason}." : null;
        var weighsPace = forecast.Methods.Any(method => method.Method == ForecastMethod.RecentDemand);
        return weighsPace
            ? $"{why} The recent pace gains weight when it would have forecast past periods better, and loses it when not.".TrimStart()
            : why;
    }

    private static List<DemandCause> CausesOf(DemandBreakdown? breakdown)
    {
        if (breakdown is null)
        {
            return [];
        }

        return
        [
            new("Failures", breakdown.Failures),
            new("Parts replaced along with a failed one", breakdown.ReplacedAlong),
            new("Planned swaps", breakdown.PlannedSwaps),
            new("Recalls and campaigns", breakdown.Campaigns),
            new("Swaps with no fault found, and parts dead on fitting", breakdown.NoFaultFound),
            new("Parts already awaiting a spare", breakdown.AwaitingSpare),
            new("Open fault codes that may lead to a claim", breakdown.OpenCodes),
            new("Issues with no vehicle named", breakdown.Issues),
        ];
    }

    private static string[] CoverRow(string vehicles, DemandRange demand) =>
        [vehicles, Fixed(demand.Mean), Number(demand.StockLevel)];

    private static string InWords(ForecastMethod method) =>
        method switch
        {
            ForecastMethod.LifeModel => "Each part's age or wear, and how long such parts last",
            ForecastMethod.LayeredHazard => "Age, with the differences between vehicles, parts and times",
            ForecastMethod.RecentDemand => "The pace of failures in recent periods",
            ForecastMethod.Issues => "The part's issues, the recent ones most, and those of other parts",
            _ => throw new ArgumentOutOfRangeException(nameof(method), method, null),
        };

    /// <summary>One reason for which spares leave the shelf, and how many are expected to.</summary>
    private sealed record DemandCause(string Name, double Spares);
}
