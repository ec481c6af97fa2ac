using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Pages.Dashboard.Alerts;
using ReliabilityPipeline.App.Pages.Dashboard.Components;
using ReliabilityPipeline.App.Pages.Dashboard.Imports;
using ReliabilityPipeline.App.Pages.Dashboard.Orders;
using ReliabilityPipeline.App.Pages.Dashboard.Overview;
using ReliabilityPipeline.App.Pages.Dashboard.People;
using ReliabilityPipeline.App.Pages.Dashboard.Plan;
using ReliabilityPipeline.App.Pages.Dashboard.Problems;
using ReliabilityPipeline.App.Pages.Dashboard.Vehicles;
using ReliabilityPipeline.App.Pages.Dashboard.Warranty;
using ReliabilityPipeline.App.Pages.Dashboard.WhatIf;
using ReliabilityPipeline.App.Pages.Rendering;

namespace ReliabilityPipeline.App.Pages.Dashboard;

/// <summary>The dashboard's addresses.</summary>
/// <remarks>
/// Requests that were let in enter, and pages or redirects leave. Each folder below maps its own addresses, and none
/// uses another. A handler builds a view model, and names the page that draws it.
/// </remarks>
internal static class DashboardRoutes
{
    public static void MapDashboard(this WebApplication app)
    {
        var pages = app.MapGroup("").ExcludeFromDescription();

        // The page of a refusal needs them too.
        var assets = pages.MapGroup("").AllowAnonymous();
        assets.MapGet("/site.css", () => Results.Content(EmbeddedAssets.Styles, "text/css; charset=utf-8"));
        assets.MapGet("/site.js", () => Results.Content(EmbeddedAssets.Script, "text/javascript; charset=utf-8"));

        OverviewPages.Map(pages);
        ComponentPages.Map(pages);
        PlanPages.Map(pages);
        OrderPages.Map(pages);
        AlertPages.Map(pages);
        WarrantyPages.Map(pages);
        WhatIfPages.Map(pages);
        VehiclePages.Map(pages);
        ProblemPages.Map(pages);
        ImportPages.Map(pages);
        PeoplePages.Map(pages, app.Services.GetRequiredService<AccessOptions>());
    }
}
