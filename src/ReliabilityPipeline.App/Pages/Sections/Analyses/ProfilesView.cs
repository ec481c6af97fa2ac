using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Worker.Monitoring;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>The kinds of month that the fleet's vehicles have.</summary>
public sealed record ProfilesView(string Headline, TableView Averages)
{
    /// <summary>Null while the readings are too sparse to give profiles.</summary>
    internal static ProfilesView? Of(FleetDocument fleet) =>
        fleet.Profiles.Count == 0 ? null : new ProfilesView(InWords(fleet), TableView.Of(AveragesOf(fleet)));

    private static string InWords(FleetDocument fleet)
    {
        if (fleet.Profiles.Count == 1)
        {
            return "All months are alike.";
        }

        var intensive = fleet.Profiles[^1];
        return $"{Figures.Percent(intensive.Share)} of vehicle-months are intensive, "
            + $"and an intensive month is followed by another {Figures.Percent(intensive.Persistence)} of the time.";
    }

    private static TextTable AveragesOf(FleetDocument fleet)
    {
        var rows = new List<string[]>();
        foreach (var profile in fleet.Profiles)
        {
            var means = profile.MeanPerMonth.Values.Select(mean => Figures.Number(mean));
            rows.Add([profile.Name, Figures.Percent(profile.Share), Figures.Percent(profile.Persistence), .. means]);
        }

        var counters = fleet.Profiles[0].MeanPerMonth.Keys;
        string[] headings = ["Profile", "Share of months", "Same next month", .. counters];
        return new TextTable("Average usage in a month", headings, rows);
    }
}
