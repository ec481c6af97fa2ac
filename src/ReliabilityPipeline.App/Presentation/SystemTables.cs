using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics.Systems;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>A system's mission reliability in a sentence and a table.</summary>
internal static class SystemTables
{
    /// <summary>Above this, the digits after the nines are what matters.</summary>
    private const double NearCertainty = 0.99;

    public static string Headline(SystemReport system)
    {
        if (system.Refused is { } why)
        {
            return $"{system.System} is refused: {why}.";
        }

        var interval = $"90% interval {Chance(system.Lower)} to {Chance(system.Upper)}";
        return $"{system.System}, built from new parts, lasts {Number(system.MissionDays)} days "
            + $"with a chance of {Chance(system.Reliability)} ({interval}).";
    }

    public static TextTable Members(SystemReport system) =>
        new(
            "Members, most important first",
            ["Member", "Copies", "Mission usage", "Reliability", "Birnbaum", "Criticality"],
            system.Members.Select(MemberRow)
        );

    private static string Chance(double? chance) => chance > NearCertainty ? $"{chance:0.00##%}" : Percent(chance);

    private static string[] MemberRow(MemberImportance member) =>
        [
            member.Member,
            $"{member.Copies}",
            Number(member.Usage),
            Fixed(member.Reliability, 5),
            Fixed(member.Birnbaum, 4),
            Fixed(member.Criticality, 4),
        ];
}
