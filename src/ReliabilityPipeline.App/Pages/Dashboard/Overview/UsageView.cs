using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Worker.Monitoring;

namespace ReliabilityPipeline.App.Pages.Dashboard.Overview;

/// <summary>How the fleet is used.</summary>
public sealed record UsageView(string Summary, ProfilesView? Profiles)
{
    /// <summary>Null while there are no vehicles.</summary>
    internal static UsageView? Of(FleetDocument? fleet)
    {
        if (fleet is not { Vehicles: > 0 })
        {
            return null;
        }

        var summary = $"{Figures.Counted(fleet.Vehicles, "vehicle")}, as of {Figures.Date(fleet.AsOf)}.";
        return new UsageView(summary, ProfilesView.Of(fleet));
    }
}
