using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Fleet.Warranty;

namespace ReliabilityPipeline.App.Pages.Navigation;

/// <summary>Addresses that name something. A name goes in the query, where it cannot be mistaken for a path.</summary>
/// <remarks>Names and filters enter, and addresses leave that are escaped and start at this service's root.</remarks>
internal static class Links
{
    public static string Component(string name) => $"/component?name={Uri.EscapeDataString(name)}";

    public static string WhatIf(string component) => $"/what-if?name={Uri.EscapeDataString(component)}";

    public static string Warranty(string component) => $"/warranty?component={Uri.EscapeDataString(component)}";

    public static string Recall(string component, DateOnly builtFrom, DateOnly builtTo) =>
        $"{Warranty(component)}&recall=true&builtFrom={builtFrom:O}&builtTo={builtTo:O}";

    public static string WarrantyExport(WarrantyQuery query) =>
        "/api/v1/warranty/export"
        + Query(
            offset: 0,
            new("component", query.Component),
            new("by", query.By),
            new("coverMonths", $"{query.CoverMonths}"),
            new("coverUsage", $"{query.CoverUsage}"),
            new("recall", query.Recall is null ? null : "true"),
            new("builtFrom", $"{query.Recall?.BuiltFrom:yyyy-MM-dd}"),
            new("builtTo", $"{query.Recall?.BuiltTo:yyyy-MM-dd}"),
            new("models", string.Join(',', query.Recall?.Models ?? [])),
            new("recallCost", $"{query.Recall?.CostEach}")
        );

    public static string Terms(string component) => $"/terms?name={Uri.EscapeDataString(component)}";

    public static string Vehicle(string name) => $"/vehicle?name={Uri.EscapeDataString(name)}";

    public static string Vehicles(string? search, int offset) =>
        "/vehicles" + Query(offset, new QueryParameter("search", search));

    public static string Alert(Guid alert, int offset = 0) => $"/alerts/{alert}" + Query(offset);

    public static string AlertVehicles(Guid alert, string format) =>
        $"/api/v1/alerts/{alert}/vehicles/export?format={format}";

    public static string UndoAccept(Guid alert) => $"/alerts/{alert}/undo-accept";

    public static string Acknowledge(Guid alert) => $"/alerts/{alert}/acknowledge";

    public static string Accept(Guid alert) => $"/alerts/{alert}/accept";

    public static string Overview(StockQuery query, int offset = 0) =>
        "/" + Query(offset, new("search", query.Search), new("show", query.Show), new("sort", query.Sort));

    public static string Alerts(string? kind, int offset = 0) => "/alerts" + AlertsQuery(kind, offset);

    public static string AlertsQuery(string? kind, int offset) => Query(offset, new QueryParameter("kind", kind));

    public static string Problems(string? component, int offset) =>
        "/problems" + Query(offset, new QueryParameter("component", component));

    public static string Override(string component) => $"/override?name={Uri.EscapeDataString(component)}";

    public static string Orders(string? search, string? show, int offset = 0) =>
        "/orders" + Query(offset, new("search", search), new("show", show));

    public static string Placed(string id) => $"/placed?id={Uri.EscapeDataString(id)}";

    public static string PlacedExport(string id, string? number, string format) =>
        $"/api/v1/placed-plans/{Uri.EscapeDataString(id)}/export"
        + Query(offset: 0, new("number", number), new("format", format));

    /// <summary>The page takes its targets in per cent.</summary>
    public static string Plan(PlanRequest request)
    {
        static string Percent(double? share) => $"{100 * share:G15}";

        var aim = request.Aim;
        return "/plan"
            + Query(
                offset: 0,
                [
                    new("budget", $"{aim.Budget}"),
                    new("fillRate", Percent(aim.FillRate)),
                    new("availability", Percent(aim.Availability)),
                    .. Edits(request),
                ]
            );
    }

    /// <summary>With the plan's id, so that the file is of the plan on the screen or is refused.</summary>
    public static string PlanExport(PlanRequest request, string list, string format)
    {
        var aim = request.Aim;
        return "/api/v1/plan/export"
            + Query(
                offset: 0,
                [
                    new("budget", $"{aim.Budget}"),
                    new("fillRate", $"{aim.FillRate}"),
                    new("availability", $"{aim.Availability}"),
                    .. Edits(request),
                    new("id", request.Id),
                    new("list", list),
                    new("format", format),
                ]
            );
    }

    public static string Trail(string? component, string? actor = null, int offset = 0) =>
        "/trail" + Query(offset, new("component", component), new("actor", actor));

    public static string Imports(int offset) => "/imports" + Query(offset);

    private static IEnumerable<QueryParameter> Edits(PlanRequest request) =>
        request.EditTexts.Select(edit => new QueryParameter("set", edit));

    /// <summary>Leaves out what is blank, and the offset of a first page.</summary>
    private static string Query(int offset, params QueryParameter[] parameters)
    {
        var query = QueryString.Empty;
        foreach (var (name, value) in parameters)
        {
            if (!string.IsNullOrEmpty(value))
            {
                query = query.Add(name, value);
            }
        }

        return (offset > 0 ? query.Add("offset", $"{offset}") : query).ToUriComponent();
    }

    private sealed record QueryParameter(string Name, string? Value);
}
