using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Systems;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>A system's mission reliability, or why it has none.</summary>
public sealed record SystemView(
    string Name,
    string Headline,
    string HeadlineStyle,
    IReadOnlyList<string> Warnings,
    string? Advice,
    TableView Members
)
{
    internal static SystemView Of(SystemReport system) =>
        new(
            system.System,
            SystemTables.Headline(system),
            HeadlineStyle: system.Refused is null ? "lead" : "notice critical",
            system.Warnings,
            Advice: system.Members.Count > 0 ? $"Improving {system.Members[0].Member} would help most." : null,
            TableView.Of(SystemTables.Members(system))
        );
}
